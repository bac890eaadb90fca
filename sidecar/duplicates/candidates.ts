import { type Meet, meetAll, meetProbes } from './neighbours.ts';
import { guessPlacements, supportAtMost } from './placement.ts';
import type { Signature } from './signature.ts';

export type Pair = [number, number];

interface Candidate {
  a: number;
  b: number;
  support: number;
}

/** As from four or five keypoints that agree, or a view that is nearly the same. */
const MIN_SUPPORT = 42;
/** Simple shapes have few keypoints, so their views must do. */
const MIN_ICON_SUPPORT = 22;
/** How many of its best pairs each picture keeps. A few probes may keep more, to list all that is like them. */
const KEPT = { each: 8, probe: 200, allProbes: 1000 };
/** How many others a picture is compared with at most, for codes that are common and for any. */
const COMPARISONS = { crowded: 16, any: 64 };
/** With more, the lookups of one pass could cost more than sorting. */
const FEW_PROBES = 100;

/** The best pairs of each picture that has a quota, and then whatever else is needed to keep a family in one piece. */
function thinned(candidates: Candidate[], quotas: Int32Array): Pair[] {
  const parents = quotas.map((_, picture) => picture);
  const rootOf = (picture: number) => {
    while (parents[picture] !== picture) picture = parents[picture] = parents[parents[picture]!]!;
    return picture;
  };
  const everyone = !quotas.includes(0);
  const pairs: Pair[] = [];
  for (const { a, b } of candidates.sort((first, second) => second.support - first.support)) {
    const joins = everyone && rootOf(a) !== rootOf(b);
    if (quotas[a]! <= 0 && quotas[b]! <= 0 && !joins) continue;
    quotas[a]!--;
    quotas[b]!--;
    parents[rootOf(a)] = rootOf(b);
    pairs.push([a, b]);
  }
  return pairs;
}

/** Pairs of indexes that deserve the strict check. Given `probes`, only those with one of that many first pictures. */
export function findCandidates(signatures: Signature[], probes = signatures.length): Pair[] {
  const onePass = probes <= FEW_PROBES;
  const candidates: Candidate[] = [];
  const met = Array.from({ length: probes }, (): number[] | undefined => undefined);
  const comparisons = new Int32Array(signatures.length);

  const compare = (a: number, b: number) => {
    const [first, second] = [signatures[a]!, signatures[b]!];
    const needed = first.kind === 'icon' && second.kind === 'icon' ? MIN_ICON_SUPPORT : MIN_SUPPORT;
    if (supportAtMost(first, second) < needed) return;
    const support = guessPlacements(first, second)[0]?.support ?? 0;
    if (support >= needed) candidates.push({ a, b, support });
  };
  const compareOnce: Meet = (a, b, crowded) => {
    const limit = crowded ? COMPARISONS.crowded : COMPARISONS.any;
    if (a >= probes || Math.min(comparisons[a]!, b < probes ? comparisons[b]! : limit) >= limit) return;
    const known = (met[a] ??= []);
    if (known.includes(b)) return;
    known.push(b);
    comparisons[a]!++;
    comparisons[b]!++;
    compare(a, b);
  };
  if (onePass)
    meetProbes(signatures, probes, (probe, other) => void (probe < other && compare(probe, other)));
  else meetAll(signatures, compareOnce);

  const share = Math.min(KEPT.probe, Math.floor(KEPT.allProbes / probes));
  const quota = probes < signatures.length ? Math.max(KEPT.each, share) : KEPT.each;
  return thinned(candidates, new Int32Array(signatures.length).fill(quota, 0, probes));
}
