import { blankPlane, localMean, localRange, type Plane, quantile } from './plane.ts';
import type { Toned } from './tone.ts';

/** One connected place where two aligned pictures differ by more than compression explains. */
export interface Patch {
  /** The share of the picture that it covers. */
  area: number;
  /** How far its middle is from the picture's nearest side, as a share of the width or height. */
  depth: number;
  /** The pixels in it that differ. */
  pixels: number[];
}

export interface Differences {
  a: Plane;
  b: Plane;
  /** By how many levels each pixel of a is brighter (or, below zero, darker) than can be put down to noise. */
  excess: Float32Array;
  patches: Patch[];
}

const RIM = 2;
/** The least sum of excess in a patch. */
const MIN_MASS = 30;

function excessOf({ a, b, change }: Toned): Float32Array {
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
    if (nearby[at]! > 8) onEdges.push(difference / (nearby[at]! + 20));
  }
  // A change of tone that was made before shrinking cannot be imitated exactly after it, least of all at edges.
  const retouched = Math.min(0.4, Math.max(0, change - 4) / 60);
  const slope = Math.min(0.4, Math.max(0.16, 4 * quantile(onEdges, 0.6))) + retouched;
  const floor = Math.min(26, 10 + 3 * quantile(anywhere, 0.6));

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

export function findDifferences(toned: Toned): Differences {
  const { a, b } = toned;
  const { width, height } = a;
  const excess = excessOf(toned);
  const marks = blankPlane(a);
  // The rim is left out: it holds the last of a border, and what resampling made up.
  for (let y = RIM; y < height - RIM; y++)
    for (let at = y * width + RIM; at < (y + 1) * width - RIM; at++) marks.data[at] = excess[at] ? 1 : 0;

  const patches = (marks.data.includes(1) ? groupsOf(marks) : []).flatMap((group) => {
    const pixels = group.filter((at) => marks.data[at]);
    if (pixels.reduce((sum, at) => sum + Math.abs(excess[at]!), 0) < MIN_MASS) return [];
    const x = pixels.reduce((sum, at) => sum + (at % width), 0) / pixels.length / width;
    const y = pixels.reduce((sum, at) => sum + at / width, 0) / pixels.length / height;
    return { area: group.length / excess.length, depth: Math.min(x, y, 1 - x, 1 - y), pixels };
  });
  return { a, b, excess, patches };
}
