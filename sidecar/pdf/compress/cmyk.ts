import sharp, { type Sharp } from 'sharp';
import type { Size } from '../../image/raster.ts';

const HEADER_BYTES = 128;

/** sharp takes four raw channels for RGBA, so CMYK samples reach it behind the header of an uncompressed TIFF. */
export function fromCmyk(samples: Buffer, { width, height }: Size): Sharp {
  const tags = [
    [256, width],
    [257, height],
    [258, 8], // Bits of a sample
    [262, 5], // Inks
    [273, HEADER_BYTES], // Where the samples start
    [277, 4], // Samples of a pixel
    [278, height], // Rows of the one strip
    [279, samples.length],
  ] as const;
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('49492a0008000000', 'hex');
  header.writeUInt16LE(tags.length, 8);
  for (const [index, [tag, value]] of tags.entries()) {
    const at = 10 + 12 * index;
    header.writeUInt16LE(tag, at);
    header.writeUInt16LE(4, at + 2);
    header.writeUInt32LE(1, at + 4);
    header.writeUInt32LE(value, at + 8);
  }
  return sharp(Buffer.concat([header, samples]), { limitInputPixels: false, unlimited: true })
    .pipelineColourspace('cmyk')
    .toColourspace('cmyk');
}
