import type { ToolOptions } from './options.ts';

export type Comparison = ({ aIndex: number; bIndex: number } | { index: number }) & {
  distance: number;
  isSimilar: boolean;
};

function bitCount(word: number): number {
  let count = 0;
  for (let rest = word; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** In how many of their 64 bits two hashes differ. */
export function hammingDistance(a: string, b: string): number {
  const half = (start: number) =>
    bitCount(parseInt(a.slice(start, start + 8), 16) ^ parseInt(b.slice(start, start + 8), 16));
  return half(0) + half(8);
}

/** A file that failed has no hash. It is left out, and the others keep their indexes. */
export function compareHashes(
  hashes: (string | undefined)[],
  { similarityMode, similarityThreshold }: Pick<ToolOptions, 'similarityMode' | 'similarityThreshold'>,
): Comparison[] {
  const firsts = similarityMode === 'pairs' ? hashes : hashes.slice(0, 1);
  return firsts.flatMap((a, aIndex) =>
    hashes.flatMap((b, bIndex) => {
      if (bIndex <= aIndex || !a || !b) return [];
      const distance = hammingDistance(a, b);
      const pair = similarityMode === 'pairs' ? { aIndex, bIndex } : { index: bIndex };
      return [{ ...pair, distance, isSimilar: distance <= similarityThreshold }];
    }),
  );
}
