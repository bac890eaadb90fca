import type { Sharp } from 'sharp';
import { fitInside, scaleRegion, scaleSize } from '../geometry.ts';
import {
  edit,
  type Frames,
  mapFrames,
  type Raster,
  type Region,
  resample,
  sameSize,
  type Size,
  toRaster,
  whole,
} from '../raster.ts';
import type { Source } from './source.ts';

const MAX_SVG_SIDE = 32_000;

/** What makes each EXIF orientation upright. sharp mirrors before it turns. */
const UPRIGHT: Record<number, { mirror: boolean; turn: number }> = {
  2: { mirror: true, turn: 0 },
  3: { mirror: false, turn: 180 },
  4: { mirror: true, turn: 180 },
  5: { mirror: true, turn: 270 },
  6: { mirror: false, turn: 90 },
  7: { mirror: true, turn: 90 },
  8: { mirror: false, turn: 270 },
};

const stretch = (image: Sharp, { width, height }: Size) => image.resize(width, height, { fit: 'fill' });

/** A region of the first frame at exactly `size`, decoding no more than that needs. */
export async function readStill(source: Source, region: Region, size: Size): Promise<Raster> {
  if (sameSize(region, source))
    return source.draw?.({ size }) ?? source.decode((image) => toRaster(stretch(image, size)));

  const across = size.width / region.width;
  const down = size.height / region.height;
  // Cutting first would rule out both drawing an SVG at its final scale and shrinking a JPEG as it loads.
  if (source.draw) {
    const drawn = fitInside(scaleSize(source, across, down), { width: MAX_SVG_SIDE, height: MAX_SVG_SIDE });
    const part = await source.draw({ size: drawn, region: scaleRegion(region, source, drawn) });
    return resample(part, whole(part), size);
  }
  if (source.format === 'jpeg' && Math.max(across, down) <= 0.5) {
    const small = await readStill(source, whole(source), scaleSize(source, across, down));
    return resample(small, scaleRegion(region, source, small), size);
  }
  return source.decode((image) => toRaster(stretch(image.extract(region), size)));
}

/** The first frame, shrunk to fit a square. */
export function readThumbnail(source: Source, side: number): Promise<Raster> {
  return readStill(source, whole(source), fitInside(source, { width: side, height: side }));
}

/** The same as `readStill` for every frame. */
export async function readAnimation(source: Source, region: Region, size: Size): Promise<Frames> {
  // sharp stacks the frames in one strip, which it can neither turn nor scale without blending neighbours.
  const strip = await source.decode(toRaster, { animated: true, autoOrient: false });
  const frameBytes = strip.data.length / source.frameCount;
  const frames = Array.from({ length: source.frameCount }, (_, index) => ({
    ...strip,
    data: strip.data.subarray(index * frameBytes, (index + 1) * frameBytes),
    height: strip.height / source.frameCount,
  }));
  const fix = UPRIGHT[source.header.orientation ?? 1];
  return mapFrames(frames as Frames, async (frame) => {
    const upright = fix ? await edit(frame, (image) => image.flop(fix.mirror).rotate(fix.turn)) : frame;
    return resample(upright, region, size);
  });
}
