import type { Region, Size } from './raster.ts';

/** Where each named position lies across and down, from 0 to 1. */
export const ANCHORS = {
  center: [0.5, 0.5],
  top: [0.5, 0],
  bottom: [0.5, 1],
  left: [0, 0.5],
  right: [1, 0.5],
  'top-left': [0, 0],
  'top-right': [1, 0],
  'bottom-left': [0, 1],
  'bottom-right': [1, 1],
} as const;

export type Position = keyof typeof ANCHORS;

export const RESIZE_MODES = ['fit', 'cover', 'pad', 'force'] as const;

export interface ResizeRequest {
  width?: number;
  height?: number;
  mode: (typeof RESIZE_MODES)[number];
  enlarge: boolean;
}

export interface ResizePlan {
  /** How much of the picture is shown. Less than all of it only for `cover`. */
  window: Size;
  /** What the window is scaled to. */
  size: Size;
  /** The finished size. More than `size` only for `pad`. */
  canvas: Size;
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, value));
}

export function scaleSize({ width, height }: Size, across: number, down = across): Size {
  return { width: Math.max(1, Math.round(width * across)), height: Math.max(1, Math.round(height * down)) };
}

/** Shrinks `size` until it fits `box`; never enlarges. */
export function fitInside(size: Size, box: Size): Size {
  return scaleSize(size, Math.min(1, box.width / size.width, box.height / size.height));
}

export function planResize(picture: Size, { width, height, mode, enlarge }: ResizeRequest): ResizePlan {
  const window = { width: picture.width, height: picture.height };
  if (!width && !height) return { window, size: window, canvas: window };

  const limit = enlarge ? Infinity : 1;
  const across = (width || Infinity) / picture.width;
  const down = (height || Infinity) / picture.height;
  const fitted = scaleSize(picture, Math.min(across, down, limit));
  if (!width || !height || mode === 'fit') return { window, size: fitted, canvas: fitted };

  const box = { width, height };
  if (mode === 'pad') return { window, size: fitted, canvas: box };
  if (mode === 'force') {
    const size = scaleSize(picture, Math.min(across, limit), Math.min(down, limit));
    return { window, size, canvas: size };
  }
  const scale = Math.max(across, down);
  const shown = scaleSize(box, 1 / scale);
  const size = scale > limit ? shown : box;
  return { window: shown, size, canvas: size };
}

/** Places `inner` in `outer`. The margin gives way where there is no room for it. */
export function place(inner: Size, outer: Size, position: Position, margin = 0): Region {
  const offset = (room: number, anchor: number) => {
    const gap = Math.min(margin, room / 2);
    return Math.floor(gap + (room - 2 * gap) * anchor);
  };
  const [across, down] = ANCHORS[position];
  return {
    left: offset(outer.width - inner.width, across),
    top: offset(outer.height - inner.height, down),
    width: inner.width,
    height: inner.height,
  };
}

/** The same region in a copy of the picture that has another size. */
export function scaleRegion(region: Region, from: Size, to: Size): Region {
  const across = to.width / from.width;
  const down = to.height / from.height;
  const { width, height } = scaleSize(region, across, down);
  return {
    left: clamp(Math.round(region.left * across), 0, to.width - width),
    top: clamp(Math.round(region.top * down), 0, to.height - height),
    width,
    height,
  };
}
