/** A detail's payload is a WebP of the whole picture, as large as fits into a fixed number of bytes. */
import sharp from 'sharp';
import { fromRaster, type Raster } from '../image/raster.ts';
import type { Pixels } from './colours.ts';
import { seal, Unreadable } from './envelope.ts';
import { sizeOfArea } from './plane.ts';

/** With the envelope, 5,000 characters. */
const MAX_BYTES = 3744;
/** The roots of the areas to try first, and at most. */
const FIRST_SIDE = 200;
const MAX_SIDE = 288;
const QUALITY = 55;

export async function encodeDetail(raster: Raster): Promise<string> {
  const largest = Math.min(MAX_SIDE, Math.sqrt(raster.width * raster.height));
  const encode = (side: number, quality = QUALITY) =>
    fromRaster(raster)
      .resize({ ...sizeOfArea(raster, side), fit: 'fill' })
      .webp({ quality, effort: 2 })
      .toBuffer();

  let side = Math.min(FIRST_SIDE, largest);
  let bytes = await encode(side);
  const room = MAX_BYTES / bytes.length;
  if (room > 1.25) {
    // Bytes grow more slowly than the area. What the largest size leaves over goes into quality.
    const wanted = side * (0.92 * room) ** 0.65;
    const spare = (wanted / largest) ** 1.5;
    const better = await encode(Math.min(largest, wanted), spare > 2 ? 88 : spare > 1.3 ? 75 : QUALITY);
    if (better.length <= MAX_BYTES) bytes = better;
  }
  while (bytes.length > MAX_BYTES) {
    side *= 0.97 * Math.sqrt(MAX_BYTES / bytes.length);
    bytes = await encode(side);
  }
  return seal('detail', bytes);
}

export async function decodeDetail(payload: Buffer): Promise<Pixels> {
  try {
    // No other decoder has any business with it.
    if (payload.toString('latin1', 8, 12) !== 'WEBP' || payload.toString('latin1', 0, 4) !== 'RIFF')
      throw new Error('Not a WebP.');
    const { data, info } = await sharp(payload, { limitInputPixels: 2 * MAX_SIDE ** 2 })
      .removeAlpha()
      .raw()
      .toBuffer({ resolveWithObject: true });
    return { data, width: info.width, height: info.height };
  } catch (cause) {
    throw new Unreadable('the detail is damaged', { cause });
  }
}
