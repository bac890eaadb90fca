export const PHASH_SIDE = 32;
const KEPT = 8;

const COSINES = Array.from({ length: KEPT }, (_, frequency) =>
  Float64Array.from({ length: PHASH_SIDE }, (_, at) =>
    Math.cos((Math.PI * frequency * (2 * at + 1)) / (2 * PHASH_SIDE)),
  ),
);

/** 64 bits as 16 hex digits, the first bit being the most significant. */
export function bitsToHex(bits: boolean[]): string {
  return bits
    .reduce((hash, bit) => (hash << 1n) | BigInt(bit), 0n)
    .toString(16)
    .padStart(16, '0');
}

/** The DCT hash of 32 × 32 grey levels: which of the 8 × 8 lowest frequencies lie above their median. */
export function phash(levels: Float64Array): string {
  const rows = Array.from({ length: PHASH_SIDE }, (_, row) =>
    levels.subarray(row * PHASH_SIDE, (row + 1) * PHASH_SIDE),
  );
  const dot = (wave: Float64Array, values: ArrayLike<number>) =>
    wave.reduce((sum, weight, at) => sum + weight * values[at]!, 0);
  const across = COSINES.map((wave) => rows.map((row) => dot(wave, row)));
  // Symmetry makes many coefficients zero, and unrounded their bits would be floating-point noise.
  const coefficients = COSINES.flatMap((wave) =>
    across.map((column) => Math.round(dot(wave, column) * 1000)),
  );
  const sorted = coefficients.toSorted((a, b) => a - b);
  const median = (sorted[31]! + sorted[32]!) / 2;
  return bitsToHex(coefficients.map((coefficient) => coefficient > median));
}
