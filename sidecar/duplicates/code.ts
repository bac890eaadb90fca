import type { Region } from '../image/raster.ts';
import { FLIP_X, FLIP_Y, type Orientation, SWAP } from './orientation.ts';
import { type Plane, resamplePlane, texture } from './plane.ts';

/** 64 bits that describe a patch, after `orientation` has laid it the way that its own slope dictates. */
export interface Code {
  low: number;
  high: number;
  orientation: Orientation;
}

const SIDE = 24;
const FREQUENCIES = 10;

/** Cosines that fade towards the rim, where an error in the patch's size moves things most. */
const WAVES = Array.from({ length: FREQUENCIES }, (_, frequency) =>
  Float64Array.from({ length: SIDE }, (_, at) => {
    const angle = (Math.PI * (at + 0.5)) / SIDE;
    return Math.cos(frequency * angle) * Math.sqrt(Math.sin(angle));
  }),
);

/**
 * The frequencies behind the bits. Left out are those that fix the orientation, and those that say only that a
 * blob is in the middle. Neighbours are scattered, so that any few bytes of a code are as telling as any others.
 */
const BITS = Array.from(
  { length: FREQUENCIES ** 2 },
  (_, index) => [index % 10, Math.floor(index / 10)] as const,
)
  .filter(([u, v]) => u + v > 1 && !(u % 2 === 0 && v % 2 === 0 && u + v <= 4))
  .sort(([u, v], [s, t]) => u * u + v * v - (s * s + t * t))
  .slice(0, 64)
  .map((_, index, all) => all[(index * 27) % 64]!);

function spectrumOf({ data }: Plane): (u: number, v: number) => number {
  const rows = new Float64Array(FREQUENCIES * SIDE);
  WAVES.forEach((wave, u) => {
    for (let y = 0, at = 0; y < SIDE; y++) {
      let sum = 0;
      for (let x = 0; x < SIDE; x++) sum += wave[x]! * data[at++]!;
      rows[u * SIDE + y] = sum;
    }
  });
  return (u, v) => {
    const wave = WAVES[v]!;
    let sum = 0;
    for (let y = 0; y < SIDE; y++) sum += wave[y]! * rows[u * SIDE + y]!;
    return sum;
  };
}

/** Only the rows that a region needs, since resampling filters every row that it is given. */
function patchOf({ data, width, height }: Plane, region: Region): Plane {
  const first = Math.max(0, Math.floor(region.top) - 3);
  const end = Math.min(height, Math.ceil(region.top + region.height) + 3);
  const rows = { data: data.subarray(first * width, end * width), width, height: end - first };
  return resamplePlane(rows, { ...region, top: region.top - first }, { width: SIDE, height: SIDE });
}

/** The codes of a region: for its likeliest orientation, and for the one that a copy might come to instead. */
export function codesOf(plane: Plane, region: Region, count: 1 | 2): Code[] {
  const patch = patchOf(plane, region);
  const slope = spectrumOf(patch);
  const [across, down] = [slope(1, 0), slope(0, 1)];
  const [steeper, gentler] = [Math.abs(across), Math.abs(down)].sort((a, b) => b - a) as [number, number];
  const swapped = Math.abs(down) > Math.abs(across);
  const likeliest = (across < 0 ? FLIP_X : 0) | (down < 0 ? FLIP_Y : 0) | (swapped ? SWAP : 0);
  const doubt = gentler > 0.41 * steeper ? SWAP : swapped ? FLIP_X : FLIP_Y;

  const spectrum = spectrumOf(texture(patch, 3, 1));
  return [likeliest, likeliest ^ doubt].slice(0, count).map((orientation) => {
    const values = BITS.map(([first, second]) => {
      const [u, v] = orientation & SWAP ? [second, first] : [first, second];
      const flips = (orientation & FLIP_X ? u : 0) + (orientation & FLIP_Y ? v : 0);
      return flips % 2 ? -spectrum(u, v) : spectrum(u, v);
    });
    // Symmetry makes many values zero, and their signs would be noise.
    const zero = (0.06 * values.reduce((sum, value) => sum + Math.abs(value), 0)) / values.length;
    const word = (from: number) =>
      values.slice(from, from + 32).reduce((bits, value, bit) => bits | (Number(value > zero) << bit), 0);
    return { low: word(0), high: word(32), orientation };
  });
}

/** The bits that are set in two words together. Given two codes' differences, it is their distance. */
export function countBits(low: number, high: number): number {
  low = (low - ((low >>> 1) & 0x55555555)) | 0;
  high = (high - ((high >>> 1) & 0x55555555)) | 0;
  const nibbles =
    ((low & 0x33333333) + ((low >>> 2) & 0x33333333) + (high & 0x33333333) + ((high >>> 2) & 0x33333333)) | 0;
  return Math.imul((nibbles & 0x0f0f0f0f) + ((nibbles >>> 4) & 0x0f0f0f0f), 0x01010101) >>> 24;
}
