/** The process in which SVG files are drawn, so that one that takes hours can be killed alone. */
import sharp from 'sharp';
import { messageOf } from '../../errors.ts';
import { configureLibvips } from '../libvips.ts';
import { type Raster, type Region, type Size, toRaster } from '../raster.ts';

export interface Drawing {
  /** What the whole picture is stretched to. */
  size: Size;
  /** The part of that to give; by default all. */
  region?: Region;
  /** One grey level for each pixel, in place of its channels. */
  grey?: boolean;
}

export type DrawRequest = Drawing & { svg: Buffer };
export type DrawReply = Raster | { error: string };

async function draw({ svg, size, region, grey = false }: DrawRequest): Promise<Raster> {
  const image = sharp(svg, { limitInputPixels: false, failOn: 'error' });
  image.resize(size.width, size.height, { fit: 'fill' }).grayscale(grey);
  return toRaster(region ? image.extract(region) : image);
}

configureLibvips();
process.on('message', (request: DrawRequest) => {
  void draw(request)
    .catch((error: unknown) => ({ error: messageOf(error) }))
    .then((reply: DrawReply) => process.send?.(reply));
});
// An ordinary exit would wait for the drawing to end.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.send?.('ready');
