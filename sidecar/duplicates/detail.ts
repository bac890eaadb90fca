/** A detail's payload is a WebP of the whole picture, as large as fits into a fixed number of bytes. */
import sharp from 'sharp';
import { fromRaster, type Raster } from '../image/raster.ts';
import type { Pixels } from './colours.ts';
import { seal, Unreadable } from './envelope.ts';
import { sizeOfArea } from './plane.ts';

/** With the envelope, 5,000 characters. */
const MAX_BYTES = 3744;
const MAX_SIDE = 288;

/**
 * The root of the area and the quality, each step about a quarter smaller in bytes than the one before. Quality
 * gives way before size does: lettering is bold enough to outlast compression, but not shrinking.
 */
const STEPS = [
  [MAX_SIDE, 90],
  [MAX_SIDE, 84],
  [MAX_SIDE, 76],
  [MAX_SIDE, 54],
  [256, 46],
  [224, 40],
  [200, 34],
  [184, 26],
  [168, 20],
  [150, 16],
  [132, 14],
  [114, 12],
  [96, 10],
  [64, 10],
] as const;
const FIRST_STEP = 6;

export async function encodeDetail(raster: Raster): Promise<string> {
  const encode = (step: number) => {
    const [side, quality] = STEPS[step]!;
    const size = side ** 2 < raster.width * raster.height ? sizeOfArea(raster, side) : raster;
    return fromRaster(raster)
      .resize(size.width, size.height, { fit: 'fill' })
      .webp({ quality, effort: 3 })
      .toBuffer();
  };
  const first = await encode(FIRST_STEP);
  const likely = FIRST_STEP + Math.ceil(Math.log(first.length / MAX_BYTES) / Math.log(4 / 3));
  for (let step = Math.min(STEPS.length - 1, Math.max(0, likely)); ; step++) {
    const bytes = step === FIRST_STEP ? first : await encode(step);
    if (bytes.length <= MAX_BYTES || step === STEPS.length - 1) return seal('detail', bytes);
  }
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
