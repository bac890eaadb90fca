import { type Region, whole } from '../image/raster.ts';
import { type Plane, quantile } from './plane.ts';

/** In levels: what compression does to a plain band. */
const TOLERANCE = 6;
const MAX_SHARE = 0.36;

interface Band {
  level: number;
  depth: number;
  /** It ends along a straight line, as a frame does and the ground behind a logo or a title does not. */
  sharp: boolean;
}

/** The plain band along one side. `lineAt` gives the rows or columns from that side inwards. */
function bandOf(lineAt: (depth: number) => Float32Array, lines: number): Band {
  const level = quantile(lineAt(0), 0.5);
  const shareOff = (depth: number, tolerance: number) => {
    const line = lineAt(depth);
    let off = 0;
    for (const value of line) if (Math.abs(value - level) > tolerance) off++;
    return off / line.length;
  };
  const limit = Math.floor(lines * MAX_SHARE);
  let depth = 0;
  while (depth < limit && shareOff(depth, TOLERANCE) < 0.04) depth++;
  if (depth === limit) return { level, depth: 0, sharp: false };

  // Ringing roughens the last lines of a band, so its true end may be a little further in.
  let end = depth;
  let steepest = 0;
  for (let at = Math.max(1, depth); at < Math.min(limit, depth + (depth > 0 ? 8 : 2)); at++) {
    const [outer, inner] = [lineAt(at - 1), lineAt(at)];
    const step = quantile(
      inner.map((value, index) => Math.abs(value - level) - Math.abs(outer[index]! - level)),
      0.55,
    );
    if (step > steepest) [end, steepest] = [at, step];
  }
  if (depth === 0) return { level, depth, sharp: false };
  return steepest > TOLERANCE ? { level, depth: end, sharp: true } : { level, depth, sharp: false };
}

/** The picture inside its border: plain bands of one level on opposite sides, of which one ends sharply. */
export function contentOf(plane: Plane): Region {
  const { data, width, height } = plane;
  const row = (y: number) => data.subarray(y * width, (y + 1) * width);
  const column = (x: number) => new Float32Array(height).map((_, y) => data[y * width + x]!);
  const sides: [Band, Band][] = [
    [bandOf(column, width), bandOf((depth) => column(width - 1 - depth), width)],
    [bandOf(row, height), bandOf((depth) => row(height - 1 - depth), height)],
  ];
  const alike = (a: Band, b: Band) => a.depth > 0 && b.depth > 0 && Math.abs(a.level - b.level) <= TOLERANCE;
  const frame = sides.find(([a, b]) => alike(a, b) && (a.sharp || b.sharp))?.[0];
  if (!frame) return whole(plane);

  const [left = 0, right = 0, top = 0, bottom = 0] = sides.flatMap(([a, b]) =>
    [a, b].map((band) => (alike(band, frame) && (band.sharp || alike(a, b)) ? band.depth : 0)),
  );
  return { left, top, width: width - left - right, height: height - top - bottom };
}
