import { CLEAR } from '../colour.ts';
import { assertPixels } from '../pixel-limit.ts';
import { edit } from '../raster.ts';
import type { Step } from './step.ts';

export const rotate: Step = ({ width, height }, { options, frameCount, maxPixels }) => {
  const angle = options.rotate % 360;
  if (angle === 0) return undefined;
  const sin = Math.abs(Math.sin((angle * Math.PI) / 180));
  const cos = Math.abs(Math.cos((angle * Math.PI) / 180));
  const turned = {
    width: Math.round(width * cos + height * sin),
    height: Math.round(width * sin + height * cos),
  };
  assertPixels('The rotated picture would be', turned, frameCount, maxPixels);
  return (frame) => edit(frame, (image) => image.rotate(angle, { background: CLEAR }));
};

export const flip: Step = (_first, { options: { flipH, flipV } }) =>
  flipH || flipV ? (frame) => edit(frame, (image) => image.flop(flipH).flip(flipV)) : undefined;
