import type { Size } from '../image/raster.ts';
import { blankPlane, type Plane } from './plane.ts';

/** Opaque sRGB pixels, three bytes each. */
export interface Pixels extends Size {
  data: Uint8Array;
}

/** Luma, and how far red and blue are above it. */
export interface Colours {
  luma: Plane;
  red: Plane;
  blue: Plane;
}

export function coloursOf(pixels: Pixels): Colours {
  const { data } = pixels;
  const [luma, red, blue] = [blankPlane(pixels), blankPlane(pixels), blankPlane(pixels)];
  for (let pixel = 0, at = 0; at < data.length; pixel++, at += 3) {
    const level = 0.299 * data[at]! + 0.587 * data[at + 1]! + 0.114 * data[at + 2]!;
    luma.data[pixel] = level;
    red.data[pixel] = data[at]! - level;
    blue.data[pixel] = data[at + 2]! - level;
  }
  return { luma, red, blue };
}

export function mapColours({ luma, red, blue }: Colours, change: (plane: Plane) => Plane): Colours {
  return { luma: change(luma), red: change(red), blue: change(blue) };
}

const MIN_CHROMA = 22;

/** Whether much of what is colourful in both has another hue, as with one product in red and in blue. */
export function huesDiffer(a: Colours, b: Colours): boolean {
  const count = a.luma.data.length;
  let colourful = 0;
  let different = 0;
  for (let at = 0; at < count; at++) {
    const [redA, blueA, redB, blueB] = [a.red.data[at]!, a.blue.data[at]!, b.red.data[at]!, b.blue.data[at]!];
    const chromaA = Math.sqrt(redA * redA + blueA * blueA);
    const chromaB = Math.sqrt(redB * redB + blueB * blueB);
    if (chromaA < MIN_CHROMA || chromaB < MIN_CHROMA) continue;
    colourful++;
    if (redA * redB + blueA * blueB < Math.SQRT1_2 * chromaA * chromaB) different++;
  }
  return different > 0.02 * count && different > 0.3 * colourful;
}
