import { LeastSquares } from './least-squares.ts';
import type { Point } from './orientation.ts';
import { Overlay } from './overlay.ts';
import { overlapsEnough } from './placement.ts';
import { type Plane, texture } from './plane.ts';

export interface Alignment {
  overlay: Overlay;
  /** The correlation of the two pictures' textures, from -1 to 1. */
  agreement: number;
}

/** From coarse to fine: the root of the grid's area, the most steps, and the agreement needed to go on. */
const STAGES = [
  { side: 48, steps: 8, needs: 0.5 },
  { side: 104, steps: 5, needs: 0 },
];
/** In pixels of the grid. */
const SETTLED = 0.06;
/** A difference between the two scales that is put down to error rather than to stretching. */
const MAX_ROUNDING = 0.04;

function correlation({ data: a }: Plane, { data: b }: Plane): number {
  let [both, first, second] = [0, 1e-6, 1e-6];
  for (let at = 0; at < a.length; at++) {
    both += a[at]! * b[at]!;
    first += a[at]! * a[at]!;
    second += b[at]! * b[at]!;
  }
  return both / Math.sqrt(first * second);
}

/** One Gauss-Newton step, in pixels: the shift across, its growth towards the sides, and the same down. */
function stepBetween({ data: a, width, height }: Plane, { data: b }: Plane, scale: Point): number[] {
  const equations = new LeastSquares(4);
  const { terms } = equations;
  for (let y = 1; y < height - 1; y++) {
    for (let x = 1, at = y * width + 1; x < width - 1; x++, at++) {
      const across = (a[at + 1]! - a[at - 1]! + b[at + 1]! - b[at - 1]!) / 4;
      const down = (a[at + width]! - a[at - width]! + b[at + width]! - b[at - width]!) / 4;
      const error = a[at]! - b[at]!;
      terms[0] = across;
      terms[1] = across * ((2 * x + 1) / width - 1);
      terms[2] = down;
      terms[3] = down * ((2 * y + 1) / height - 1);
      // What only one of them shows must not pull.
      equations.add(error, 1 / (1 + 2 * error * error));
    }
  }
  // A horizon says nothing about the scale along it. Unless a copy is plainly stretched, the two are the same.
  const stretch = Math.log(scale.x / scale.y);
  if (Math.abs(stretch) < MAX_ROUNDING) {
    terms.set([0, Math.sqrt(height / width), 0, -Math.sqrt(width / height)]);
    equations.add((-stretch * Math.sqrt(width * height)) / 2, 40);
  }
  return equations.solve(0.5);
}

function moved({ a, b, placement, overlap }: Overlay, grid: Plane, step: number[]): Overlay {
  const { scale, shift, orientation } = placement;
  const along = (
    factor: number,
    offset: number,
    start: number,
    length: number,
    cells: number,
    at: number,
  ) => {
    const growth = (2 * step[at + 1]!) / cells;
    const move = (step[at]! * length) / cells - growth * (start + length / 2);
    return [factor * (1 + growth), offset + factor * move] as const;
  };
  const x = along(scale.x, shift.x, overlap.left, overlap.width, grid.width, 0);
  const y = along(scale.y, shift.y, overlap.top, overlap.height, grid.height, 2);
  return new Overlay(a, b, { orientation, scale: { x: x[0], y: y[0] }, shift: { x: x[1], y: y[1] } });
}

/** Makes a rough placement exact to a fraction of a pixel, or gives up if the pictures do not fit there. */
export function align(start: Overlay): Alignment | undefined {
  let overlay = start;
  let agreement = -1;
  for (const { side, steps, needs } of STAGES) {
    for (let done = 0; done < steps; done++) {
      if (!overlapsEnough(overlay.overlap, 0.8)) return undefined;
      // On a finer grid than its own, the smaller picture's blur would pass for a difference in size.
      const grid = Math.min(side, overlay.resolution);
      const [a, b] = overlay.cut('luma', grid, 0.7).map((plane) => texture(plane, 3, 1.5)) as [Plane, Plane];
      const now = correlation(a, b);
      agreement = Math.max(agreement, now);
      if (agreement < 0.1 * (done + 1) && agreement < needs) return undefined;
      const step = stepBetween(a, b, overlay.placement.scale);
      overlay = moved(overlay, a, step);
      if (step.every((pixels) => Math.abs(pixels) < SETTLED)) break;
    }
    if (agreement < needs) return undefined;
  }
  return overlapsEnough(overlay.overlap) ? { overlay, agreement } : undefined;
}
