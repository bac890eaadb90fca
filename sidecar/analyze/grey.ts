import type { Raster } from '../image/raster.ts';

export function meanOf(levels: ArrayLike<number> & Iterable<number>): number {
  let sum = 0;
  for (const level of levels) sum += level;
  return sum / levels.length;
}

/** The standard deviation. */
export function contrastOf(levels: Float64Array): number {
  const mean = meanOf(levels);
  return Math.sqrt(meanOf(levels.map((level) => (level - mean) ** 2)));
}

function greyOn({ data, channels }: Raster, ground: number): Float64Array {
  const levels = new Float64Array(data.length / channels);
  for (let pixel = 0, at = 0; pixel < levels.length; pixel++, at += channels) {
    const alpha = channels === 4 ? data[at + 3]! / 255 : 1;
    const luma = 0.299 * data[at]! + 0.587 * data[at + 1]! + 0.114 * data[at + 2]!;
    levels[pixel] = alpha * luma + (1 - alpha) * ground;
  }
  return levels;
}

/**
 * The grey level behind transparent pixels. White, so that a logo matches its JPEG copy, unless the picture
 * would all but vanish on it, as a white icon does.
 */
export function groundFor(raster: Raster): 0 | 255 {
  if (raster.channels === 3) return 255;
  return contrastOf(greyOn(raster, 255)) < contrastOf(greyOn(raster, 0)) / 4 ? 0 : 255;
}

/** The levels that a viewer sees, row by row. What hides under transparent pixels has no part in them. */
export function greyLevels(raster: Raster): Float64Array {
  return greyOn(raster, groundFor(raster));
}
