import { blankPlane, localMean, localRange, type Plane, quantile, relief } from './plane.ts';

/** One connected place where two aligned pictures differ by more than compression explains. */
export interface Patch {
  /** The share of the picture that it covers. */
  area: number;
  /** How far its middle is from the picture's nearest side, as a share of the width or height. */
  depth: number;
  /** Each picture has strokes there that the other lacks, in one ink: two texts, not a mark on a photo. */
  rewritten: boolean;
}

export const P = { base: 20, k: 4, lo: 0.16, hi: 0.4, floor: 10, mass: 30, ink: 0.3, stroke: 8, rw: 15 };

/** By how many levels each pixel of `a` is brighter (or, below zero, darker) than can be put down to noise. */
function excessOf(a: Plane, b: Plane): Float32Array {
  const [rangeA, rangeB] = [localRange(a), localRange(b)];
  const count = rangeA.length;
  const ranges = blankPlane(a);
  for (let at = 0; at < count; at++) ranges.data[at] = Math.min(rangeA[at]!, rangeB[at]!);
  const nearby = localMean(ranges, 1).data;

  // Noise grows with contrast. How fast is learnt from the edges, most of which two pictures this alike share.
  const onEdges: number[] = [];
  const anywhere: number[] = [];
  for (let at = 0; at < count; at += 7) {
    const difference = Math.abs(a.data[at]! - b.data[at]!);
    anywhere.push(difference);
    if (nearby[at]! > 8) onEdges.push(difference / (nearby[at]! + P.base));
  }
  const slope = Math.min(P.hi, Math.max(P.lo, P.k * quantile(onEdges, 0.6)));
  const floor = Math.min(26, P.floor + 3 * quantile(anywhere, 0.6));

  const excess = new Float32Array(count);
  for (let at = 0; at < count; at++) {
    const difference = a.data[at]! - b.data[at]!;
    const over = Math.abs(difference) - floor - slope * nearby[at]!;
    if (over > 0) excess[at] = difference > 0 ? over : -over;
  }
  return excess;
}

/** The pixels of each group of marked ones that lie within a few pixels of each other. */
function groupsOf(marks: Plane): number[][] {
  const { width } = marks;
  const open = localMean(marks, 2).data;
  const groups: number[][] = [];
  const take = (at: number, group: number[]) => {
    if (!(open[at]! > 0.01)) return;
    open[at] = 0;
    group.push(at);
  };
  for (let start = 0; start < open.length; start++) {
    if (!(open[start]! > 0.01)) continue;
    const group: number[] = [];
    take(start, group);
    for (const at of group) {
      if (at % width > 0) take(at - 1, group);
      if (at % width < width - 1) take(at + 1, group);
      if (at >= width) take(at - width, group);
      if (at + width < open.length) take(at + width, group);
    }
    groups.push(group);
  }
  return groups;
}

export function findDifferences(a: Plane, b: Plane): Patch[] {
  const { width, height } = a;
  const excess = excessOf(a, b);
  const marks = blankPlane(a);
  // The rim is left out: it holds the last of a border, and what resampling made up.
  for (let y = 2; y < height - 2; y++)
    for (let at = y * width + 2; at < (y + 1) * width - 2; at++) marks.data[at] = excess[at] ? 1 : 0;
  if (!marks.data.includes(1)) return [];
  const [reliefA, reliefB] = [relief(a, 4).data, relief(b, 4).data];

  /** The strokes in light (1) or dark (-1) ink that only one picture (1 for a, -1 for b) has. */
  const strokes = (pixels: number[], side: number, ink: number) => {
    const [own, height] = side > 0 ? [a.data, reliefA] : [b.data, reliefB];
    const found = pixels.filter((at) => side * ink * excess[at]! > 0 && ink * height[at]! > P.stroke);
    return {
      mass: found.reduce((sum, at) => sum + Math.abs(excess[at]!), 0),
      level: quantile(
        found.map((at) => ink * own[at]!),
        0.8,
      ),
      contrast: quantile(
        found.map((at) => Math.abs(a.data[at]! - b.data[at]!)),
        0.8,
      ),
    };
  };
  const isRewritten = (pixels: number[], ink: number) => {
    const [first, second] = [strokes(pixels, 1, ink), strokes(pixels, -1, ink)];
    const contrast = Math.max(first.contrast, second.contrast);
    return (
      Math.min(first.mass, second.mass) > P.rw && Math.abs(first.level - second.level) < P.ink * contrast
    );
  };

  return groupsOf(marks).flatMap((group) => {
    const pixels = group.filter((at) => marks.data[at]);
    if (pixels.reduce((sum, at) => sum + Math.abs(excess[at]!), 0) < P.mass) return [];
    const x = pixels.reduce((sum, at) => sum + (at % width), 0) / pixels.length / width;
    const y = pixels.reduce((sum, at) => sum + at / width, 0) / pixels.length / height;
    return {
      area: group.length / excess.length,
      depth: Math.min(x, y, 1 - x, 1 - y),
      rewritten: isRewritten(pixels, 1) || isRewritten(pixels, -1),
    };
  });
}
