import { createHash } from 'node:crypto';
import type { Size } from '../image/raster.ts';

/** SHA-256 of a size and its RGBA pixels, of which the fully transparent ones are first made black, in place. */
export function hashPixels({ width, height }: Size, rgba: Uint8Array): string {
  for (let at = 0; at < rgba.length; at += 4)
    if (rgba[at + 3] === 0) rgba[at] = rgba[at + 1] = rgba[at + 2] = 0;
  return createHash('sha256').update(`${width}x${height}\n`).update(rgba).digest('hex');
}
