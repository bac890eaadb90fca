import sharp, { type Sharp } from 'sharp';
import { pngRows } from '../../image/pdf.ts';
import { sameSize, type Size } from '../../image/raster.ts';
import type { Replacement, StoredImage } from '../editor/images.ts';
import { flatShareOf } from '../flat-share.ts';
import { fromCmyk } from './cmyk.ts';

/** The share of pixels like their neighbour above which an image is a drawing or a screenshot, which JPEG smudges. */
const DRAWING_SHARE = 0.6;
/** A photo on a plain background has as many such pixels, but JPEG makes it this many times smaller. */
const PHOTO_GAIN = 4;

/** An image's data: a JPEG file, or 8-bit samples. No colour is ever converted, so they keep their meaning. */
export interface Samples {
  image: StoredImage;
  data: Buffer;
  isJpeg: boolean;
}

export interface Recoded extends Size {
  coding: Replacement['coding'];
  bytes: Buffer;
}

function open({ image, data, isJpeg }: Samples): Sharp {
  const { width, height, channels } = image;
  if (channels === 4) return fromCmyk(data, image);
  const source = isJpeg ? { ignoreIcc: true } : { raw: { width, height, channels } };
  return sharp(data, { ...source, limitInputPixels: false }).toColourspace(channels === 1 ? 'b-w' : 'srgb');
}

const isDrawing = ({ image, data }: Samples) =>
  !image.filters.includes('DCTDecode') && flatShareOf(data, image.channels) > DRAWING_SHARE;

const stretch = (image: Sharp, { width, height }: Size) => image.resize(width, height, { fit: 'fill' });

/** Scales an image so that the colour under its clear pixels, often black, does not bleed into its edges. */
async function scaleMasked(samples: Samples, mask: Samples, size: Size): Promise<Sharp> {
  const { width, height, channels } = samples.image;
  const raw = (shape: Size, count: 1 | 3 | 4) => ({
    raw: { ...shape, channels: count },
    limitInputPixels: false,
  });
  const alpha = await stretch(open(mask), samples.image).raw().toBuffer();
  const colour = await open(samples).toColourspace('srgb').raw().toBuffer();
  const joined = await sharp(colour, raw({ width, height }, 3))
    .joinChannel(alpha, raw({ width, height }, 1))
    .raw()
    .toBuffer();
  const weighted = await stretch(sharp(joined, raw({ width, height }, 4)), size)
    .raw()
    .toBuffer();
  const visible = await sharp(weighted, raw(size, 4)).linear([1, 1, 1, 255], [0, 0, 0, 0]).raw().toBuffer();
  const filled = await stretch(sharp(colour, raw({ width, height }, 3)), size)
    .composite([{ input: visible, ...raw(size, 4) }])
    .raw()
    .toBuffer();
  return sharp(filled, raw(size, 4))
    .removeAlpha()
    .toColourspace(channels === 1 ? 'b-w' : 'srgb');
}

/** An image at `size`: a photo as JPEG, a drawing or a mask without loss. Nothing if it is best left as it is. */
export async function recode(
  samples: Samples,
  mask: Samples | undefined,
  size: Size,
  quality: number,
): Promise<Recoded | undefined> {
  const { image } = samples;
  // A drawing is at its smallest and sharpest with its palette.
  if (image.palette && isDrawing(samples)) return undefined;
  const isCmyk = image.channels === 4;
  const scaled =
    mask && !isCmyk && !sameSize(image, size)
      ? await scaleMasked(samples, mask, size)
      : stretch(open(samples), size);
  const lossless = async (): Promise<Recoded> => ({ ...size, coding: 'png', bytes: await pngRows(scaled) });
  if (image.isMask) return lossless();

  const chromaSubsampling = quality >= 90 || isCmyk ? '4:4:4' : '4:2:0';
  // libvips writes CMYK inverted, as Photoshop does, but a PDF reader takes the samples as they are.
  const bytes = await scaled
    .clone()
    .negate(isCmyk)
    .jpeg({ quality, chromaSubsampling, quantisationTable: 3 })
    .toBuffer();
  const jpeg: Recoded = { ...size, coding: 'jpeg', bytes };
  if (!isDrawing(samples)) return jpeg;

  const exact = isCmyk ? undefined : await lossless();
  return bytes.length * PHOTO_GAIN < (exact?.bytes.length ?? image.storedBytes) ? jpeg : exact;
}
