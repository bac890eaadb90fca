import type { Point } from './orientation.ts';
import { blur, type Plane } from './plane.ts';

/** A spot that is found again in a copy, wherever that is cut. In pixels; `scale` is a Gaussian's σ. */
export interface Keypoint extends Point {
  scale: number;
  strength: number;
}

const FIRST_SCALE = 1.5;
const SCALE_STEP = 2 ** (1 / 3);
const LEVELS = 9;
const MIN_STRENGTH = 0.15;
/** In units of its scale. Nearer to the edge, too much of what describes a spot would be missing. */
const MARGIN = 3.5;

/** The Hessian's determinant, which is large at blobs and saddles, and nothing along a straight edge. */
function responseOf({ data, width, height }: Plane, scale: number): Float32Array {
  const out = new Float32Array(data.length);
  for (let y = 1; y < height - 1; y++) {
    for (let at = y * width + 1, end = at + width - 2; at < end; at++) {
      const xx = data[at - 1]! + data[at + 1]! - 2 * data[at]!;
      const yy = data[at - width]! + data[at + width]! - 2 * data[at]!;
      const xy =
        (data[at - width - 1]! + data[at + width + 1]! - data[at - width + 1]! - data[at + width - 1]!) / 4;
      out[at] = Math.sqrt(Math.abs(xx * yy - xy * xy)) * scale * scale;
    }
  }
  return out;
}

function isHighest(value: number, level: Float32Array, at: number, width: number): boolean {
  for (let row = at - width; row <= at + width; row += width)
    if (level[row - 1]! > value || level[row]! > value || level[row + 1]! > value) return false;
  return true;
}

/** Where the parabola through three neighbours peaks. */
function peakOffset(before: number, here: number, after: number): number {
  return (after - before) / (2 * (2 * here - before - after)) || 0;
}

function allKeypoints(plane: Plane): Keypoint[] {
  const { width, height } = plane;
  let smooth = plane;
  let reached = 0.5;
  const responses = Array.from({ length: LEVELS }, (_, level) => {
    const scale = FIRST_SCALE * SCALE_STEP ** level;
    smooth = blur(smooth, Math.sqrt(scale ** 2 - reached ** 2));
    reached = scale;
    return responseOf(smooth, scale);
  });

  const found: Keypoint[] = [];
  for (let level = 1; level < LEVELS - 1; level++) {
    const [finer, here, coarser] = [responses[level - 1]!, responses[level]!, responses[level + 1]!];
    const margin = Math.round(MARGIN * FIRST_SCALE * SCALE_STEP ** level);
    for (let y = margin; y < height - margin; y++) {
      for (let x = margin, at = y * width + x; x < width - margin; x++, at++) {
        const strength = here[at]!;
        if (strength < MIN_STRENGTH || !isHighest(strength, here, at, width)) continue;
        if (!isHighest(strength, finer, at, width) || !isHighest(strength, coarser, at, width)) continue;
        found.push({
          x: x + 0.5 + peakOffset(here[at - 1]!, strength, here[at + 1]!),
          y: y + 0.5 + peakOffset(here[at - width]!, strength, here[at + width]!),
          scale: FIRST_SCALE * SCALE_STEP ** (level + peakOffset(finer[at]!, strength, coarser[at]!)),
          strength,
        });
      }
    }
  }
  return found;
}

/** Up to `count` strong spots. Each that is taken weakens its neighbours, so that a watermark cannot take all. */
export function findKeypoints(plane: Plane, count: number): Keypoint[] {
  const reach = Math.sqrt(plane.width * plane.height) / 7;
  const open = allKeypoints(plane).map((point) => ({
    point,
    worth: point.strength * Math.sqrt(point.scale),
  }));
  const taken: Keypoint[] = [];
  while (taken.length < count && open.length > 0) {
    const best = open.reduce((a, b) => (b.worth > a.worth ? b : a));
    open.splice(open.indexOf(best), 1);
    taken.push(best.point);
    for (const other of open) {
      const away = ((other.point.x - best.point.x) ** 2 + (other.point.y - best.point.y) ** 2) / reach ** 2;
      if (away < 1) other.worth *= 0.6 + 0.4 * away;
    }
  }
  return taken;
}
