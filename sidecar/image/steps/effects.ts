import type { Matrix3x3 } from 'sharp';
import { scaleSize } from '../geometry.ts';
import { edit, type Raster, resample, whole } from '../raster.ts';
import type { Step } from './step.ts';

const MIN_SIGMA = 0.3;
const MAX_DIRECT_SIGMA = 12;

const SEPIA: Matrix3x3 = [
  [0.393, 0.769, 0.189],
  [0.349, 0.686, 0.168],
  [0.272, 0.534, 0.131],
];

/** The cost of a blur grows with its width, so a wide one is done on a small copy, which looks the same. */
export async function gaussianBlur(raster: Raster, sigma: number): Promise<Raster> {
  const scale = Math.min(1, MAX_DIRECT_SIGMA / sigma);
  const small = await resample(raster, whole(raster), scaleSize(raster, scale));
  const blurred = await edit(small, (image) =>
    image.blur({ sigma: Math.max(MIN_SIGMA, sigma * scale), minAmplitude: 0.05 }),
  );
  return resample(blurred, whole(blurred), raster);
}

export const blur: Step = (_first, { options }) =>
  options.blur > 0 ? (frame) => gaussianBlur(frame, options.blur) : undefined;

export const sharpen: Step = (_first, { options }) =>
  options.sharpen > 0
    ? (frame) => edit(frame, (image) => image.sharpen({ sigma: Math.max(0.01, options.sharpen) }))
    : undefined;

/** sharp's `grayscale()` would drop the alpha channel from raw output. */
export function toGrey(frame: Raster): Promise<Raster> {
  return edit(frame, (image) => image.pipelineColourspace('b-w'));
}

export const grayscale: Step = (_first, { options }) => (options.grayscale ? toGrey : undefined);

export const sepia: Step = (_first, { options }) =>
  options.sepia ? (frame) => edit(frame, (image) => image.recomb(SEPIA)) : undefined;

/** Multiplies the levels, as CSS does. sharp's own scales lightness alone, which leaves colour in the black. */
export const brightness: Step = (_first, { options: { brightness: factor } }) =>
  factor === 1 ? undefined : (frame) => edit(frame, (image) => image.linear(factor, 0));

export const saturation: Step = (_first, { options: { saturation: factor } }) =>
  factor === 1 ? undefined : (frame) => edit(frame, (image) => image.modulate({ saturation: factor }));

export const contrast: Step = (_first, { options: { contrast: factor } }) =>
  factor === 1 ? undefined : (frame) => edit(frame, (image) => image.linear(factor, 128 * (1 - factor)));

/** Padding, border and watermark may have brought colour back since the `grayscale` step. */
export const greyOutput: Step = (_first, { options, warn }) => {
  if (!options.grayscale && options.colorSpace !== 'grayscale') return undefined;
  if (options.sepia) warn('The sepia tone does not show, since the output is grayscale.');
  return toGrey;
};
