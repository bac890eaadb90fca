import { toHex } from '../image/colour.ts';
import type { Raster } from '../image/raster.ts';
import { greyLevels } from './grey.ts';

export interface Swatch {
  r: number;
  g: number;
  b: number;
  hex: string;
}

/** Out of 255. */
const MAX_TRANSPARENT_ALPHA = 10;

const isTransparent = ({ data, channels }: Raster, at: number) =>
  channels === 4 && data[at + 3]! <= MAX_TRANSPARENT_ALPHA;

/** The most frequent exact colours among the visible pixels, most frequent first. */
export function commonColours(sample: Raster, count: number): Swatch[] {
  const tally = new Map<number, number>();
  for (let at = 0; at < sample.data.length; at += sample.channels) {
    if (isTransparent(sample, at)) continue;
    const colour = sample.data.readUIntBE(at, 3);
    tally.set(colour, (tally.get(colour) ?? 0) + 1);
  }
  return [...tally]
    .sort(([, a], [, b]) => b - a)
    .slice(0, count)
    .map(([colour]) => {
      const rgb = { r: colour >> 16, g: (colour >> 8) & 0xff, b: colour & 0xff };
      return { ...rgb, hex: toHex(rgb) };
    });
}

export function transparentShare(sample: Raster): number {
  let transparent = 0;
  for (let at = 0; at < sample.data.length; at += sample.channels)
    if (isTransparent(sample, at)) transparent++;
  return transparent / (sample.width * sample.height);
}

/** The mean square of the four-neighbour Laplacian. */
export function sharpnessOf(sample: Raster): number {
  const { width, height } = sample;
  if (width < 3 || height < 3) return 0;
  const levels = greyLevels(sample);
  let total = 0;
  for (let row = 1; row < height - 1; row++) {
    for (let at = row * width + 1; at < (row + 1) * width - 1; at++) {
      total +=
        (levels[at - 1]! + levels[at + 1]! + levels[at - width]! + levels[at + width]! - 4 * levels[at]!) **
        2;
    }
  }
  return total / ((width - 2) * (height - 2));
}
