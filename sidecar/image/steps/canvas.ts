import sharp, { type OverlayOptions } from 'sharp';
import { BLACK, type Colour, toHex, WHITE } from '../colour.ts';
import { place, type Position } from '../geometry.ts';
import { assertPixels } from '../pixel-limit.ts';
import { asLayer, edit, type Raster, toRaster } from '../raster.ts';
import { gaussianBlur } from './effects.ts';
import type { FrameEdit, Job, Step } from './step.ts';

interface Sides {
  top: number;
  right: number;
  bottom: number;
  left: number;
}

const DEFAULT_BACKGROUND_BLUR = 20;

const CORNER_TURNS: [Position, number][] = [
  ['top-left', 0],
  ['top-right', 90],
  ['bottom-right', 180],
  ['bottom-left', 270],
];

export async function layOver(frame: Raster, ground: Colour): Promise<Raster> {
  if (frame.channels === 3 || ground.alpha === 0) return frame;
  if (ground.alpha === 1) return edit(frame, (image) => image.flatten({ background: ground }));
  const create = { width: frame.width, height: frame.height, channels: 4 as const, background: ground };
  return toRaster(sharp({ create, limitInputPixels: false }).composite([asLayer(frame)]));
}

export function extend(frame: Raster, sides: Sides, background: Colour): Promise<Raster> {
  return edit(frame, (image) => image.extend({ ...sides, background }));
}

function surround(first: Raster, sides: Sides, colour: Colour, job: Job): FrameEdit | undefined {
  const size = {
    width: first.width + sides.left + sides.right,
    height: first.height + sides.top + sides.bottom,
  };
  if (size.width === first.width && size.height === first.height) return undefined;
  assertPixels('With its padding and border the picture would be', size, job.frameCount, job.maxPixels);
  return (frame) => extend(frame, sides, colour);
}

export const background: Step = (first, { options: { backgroundBlur, backgroundColor }, warn }) => {
  if (first.channels === 3) return undefined;
  if (backgroundBlur === undefined) return backgroundColor && ((frame) => layOver(frame, backgroundColor));
  if (backgroundColor) warn('backgroundColor was ignored, since backgroundBlur overrides it.');
  return async (frame) => {
    const blurred = await gaussianBlur(frame, backgroundBlur || DEFAULT_BACKGROUND_BLUR);
    return edit(blurred, (image) => image.composite([asLayer(frame)]));
  };
};

/** For JPEG. It comes before the corners are cut, since they take another colour. */
export const opaqueGround: Step = (first, { opaque }) =>
  opaque && first.channels === 4 ? (frame) => layOver(frame, WHITE) : undefined;

export const padding: Step = (first, job) => {
  const { pad, padTop = 0, padRight = 0, padBottom = 0, padLeft = 0, padColor = WHITE } = job.options;
  if (pad !== undefined && padTop + padRight + padBottom + padLeft > 0) {
    job.warn('The padding of single sides was ignored, since pad overrides it.');
  }
  const sides = {
    top: pad ?? padTop,
    right: pad ?? padRight,
    bottom: pad ?? padBottom,
    left: pad ?? padLeft,
  };
  return surround(first, sides, padColor, job);
};

export const border: Step = (first, job) => {
  const { border: width = 0, borderColor = BLACK } = job.options;
  return surround(first, { top: width, right: width, bottom: width, left: width }, borderColor, job);
};

export const roundCorners: Step = (first, { options, opaque }) => {
  const radius = Math.min(options.borderRadius ?? 0, first.width >> 1, first.height >> 1);
  if (radius === 0) return undefined;

  /** In each corner, what lies outside the curve that runs `inset` from the edge. */
  const wedges = (inset: number, colour: Colour, blend: OverlayOptions['blend']): OverlayOptions[] =>
    CORNER_TURNS.map(([position, turn]) => {
      const arc = radius - inset;
      const svg =
        `<svg xmlns="http://www.w3.org/2000/svg" width="${radius}" height="${radius}">` +
        `<path d="M${inset} ${inset}h${arc}a${arc} ${arc} 0 0 0 -${arc} ${arc}z" fill="${toHex(colour)}" ` +
        `fill-opacity="${colour.alpha}" transform="rotate(${turn} ${radius / 2} ${radius / 2})"/></svg>`;
      const { left, top } = place({ width: radius, height: radius }, first, position);
      return { input: Buffer.from(svg), left, top, blend };
    });

  const { border: width = 0, borderColor, padColor } = options;
  // Without the first four, the cut would break the border at each corner.
  const layers = [
    ...(width > 0 && width < radius ? wedges(width, borderColor ?? BLACK, 'over') : []),
    ...wedges(0, BLACK, 'dest-out'),
  ];
  return async (frame) => {
    const rounded = await edit(frame, (image) => image.composite(layers));
    return opaque ? layOver(rounded, padColor ?? borderColor ?? WHITE) : rounded;
  };
};
