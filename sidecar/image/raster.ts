import sharp, { type Sharp } from 'sharp';

export interface Size {
  width: number;
  height: number;
}

export interface Region extends Size {
  left: number;
  top: number;
}

/** Upright 8-bit sRGB pixels, with straight alpha when there are four channels. */
export interface Raster extends Size {
  data: Buffer;
  channels: 3 | 4;
}

/** A still picture is one frame. All frames have the same size and channels. */
export type Frames = [Raster, ...Raster[]];

export function fromRaster({ data, width, height, channels }: Raster): Sharp {
  return sharp(data, { raw: { width, height, channels }, limitInputPixels: false });
}

export async function toRaster(image: Sharp): Promise<Raster> {
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, channels: info.channels === 4 ? 4 : 3 };
}

/**
 * Runs one edit to its end. Within a pipeline sharp applies operations in an order of its own, whatever
 * the order of the calls, so edits whose order matters each get their own.
 */
export function edit(raster: Raster, change: (image: Sharp) => Sharp): Promise<Raster> {
  return toRaster(change(fromRaster(raster)));
}

/** The raster as an operand of `composite` or `boolean`. */
export function asLayer({ data, width, height, channels }: Raster): {
  input: Buffer;
  raw: Size & { channels: 3 | 4 };
  limitInputPixels: false;
} {
  return { input: data, raw: { width, height, channels }, limitInputPixels: false };
}

export function whole({ width, height }: Size): Region {
  return { left: 0, top: 0, width, height };
}

export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

/** Cuts out `region` and stretches it to exactly `size`. */
export async function resample(raster: Raster, region: Region, size: Size): Promise<Raster> {
  if (sameSize(raster, region) && sameSize(raster, size)) return raster;
  return edit(raster, (image) => image.extract(region).resize(size.width, size.height, { fit: 'fill' }));
}

/** One frame at a time, so that a long animation does not fill the thread pool. */
export async function mapFrames(
  [first, ...rest]: Frames,
  change: (frame: Raster) => Promise<Raster>,
): Promise<Frames> {
  const changed: Frames = [await change(first)];
  for (const frame of rest) changed.push(await change(frame));
  return changed;
}

/** Many files carry an alpha channel in which every pixel is opaque. */
export async function hasTransparency(raster: Raster): Promise<boolean> {
  if (raster.channels === 3) return false;
  const alpha = await fromRaster(raster).extractChannel(3).raw().toBuffer();
  return !alpha.equals(Buffer.alloc(alpha.length, 255));
}
