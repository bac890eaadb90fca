import type { Size } from '../image/raster.ts';
import { blankPlane, type Plane } from './plane.ts';

/** One of the eight ways to lay a picture down: the flips that its bits name, and then the swap of the axes. */
export type Orientation = number;

export const FLIP_X = 1;
export const FLIP_Y = 2;
export const SWAP = 4;

const ALL = [0, 1, 2, 3, 4, 5, 6, 7];

export interface Point {
  x: number;
  y: number;
}

/** For a point that is measured from the picture's centre. */
export function orientPoint(orientation: Orientation, point: Point): Point {
  const x = orientation & FLIP_X ? -point.x : point.x;
  const y = orientation & FLIP_Y ? -point.y : point.y;
  return orientation & SWAP ? { x: y, y: x } : { x, y };
}

export function orientSize(orientation: Orientation, { width, height }: Size): Size {
  return orientation & SWAP ? { width: height, height: width } : { width, height };
}

export function orientPlane(orientation: Orientation, plane: Plane): Plane {
  if (orientation === 0) return plane;
  const { data, width, height } = plane;
  const out = blankPlane(orientSize(orientation, plane));
  for (let y = 0, at = 0; y < height; y++) {
    const row = orientation & FLIP_Y ? height - 1 - y : y;
    for (let x = 0; x < width; x++) {
      const column = orientation & FLIP_X ? width - 1 - x : x;
      out.data[orientation & SWAP ? column * height + row : row * width + column] = data[at++]!;
    }
  }
  return out;
}

const PROBE = { x: 1, y: 2 };
const same = (a: Point, b: Point) => a.x === b.x && a.y === b.y;

const BETWEEN = ALL.flatMap((a) =>
  ALL.map((b) => ALL.find((o) => same(orientPoint(a, orientPoint(o, PROBE)), orientPoint(b, PROBE)))!),
);

/** What lays the second of two patches like the first, given what makes each of them look the same. */
export function orientationBetween(first: Orientation, second: Orientation): Orientation {
  return BETWEEN[first * 8 + second]!;
}

export interface Turn {
  mirrored: boolean;
  turn: number;
}

/** The edit that `orientation` undoes: a mirroring from left to right, and then a clockwise turn. */
export function editUndoneBy(orientation: Orientation): Turn {
  const edits = [false, true].flatMap((mirrored) => [0, 90, 180, 270].map((turn) => ({ mirrored, turn })));
  return edits.find(({ mirrored, turn }) => {
    let point = orientPoint(mirrored ? FLIP_X : 0, PROBE);
    for (let done = 0; done < turn; done += 90) point = { x: -point.y, y: point.x };
    return same(orientPoint(orientation, point), PROBE);
  })!;
}
