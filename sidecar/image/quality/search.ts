import { clamp } from '../geometry.ts';

export interface Search {
  min: number;
  max: number;
  start: number;
  /** A first guess at how much the excess grows with one step of quality. */
  slope: number;
  /** An excess this little below zero ends the search. */
  tolerance: number;
}

/** After this many guesses the curve is not a line, and halving is quicker. */
const MAX_GUESSES = 5;

/**
 * The highest quality whose excess is not above zero, or undefined if there is none. The excess is the logarithm
 * of a ratio, which makes it nearly linear in quality, so interpolation needs about half the trials of bisection.
 */
export async function highestWithin(
  excessAt: (quality: number) => Promise<number>,
  { min, max, start, slope, tolerance }: Search,
): Promise<number | undefined> {
  let within = min - 1;
  let beyond = max + 1;
  let previous: { quality: number; excess: number } | undefined;

  for (let trial = 1, quality = clamp(start, min, max); beyond - within > 1; trial++) {
    const excess = await excessAt(quality);
    if (excess <= 0 && excess >= -tolerance) return quality;
    if (excess <= 0) within = quality;
    else beyond = quality;

    const measured = previous ? (excess - previous.excess) / (quality - previous.quality) : slope;
    const guess = quality - (excess + tolerance / 2) / (measured > 0 ? measured : slope);
    previous = { quality, excess };
    const next = trial < MAX_GUESSES && Number.isFinite(guess) ? guess : (within + beyond) / 2;
    quality = clamp(Math.round(next), within + 1, beyond - 1);
  }
  return within < min ? undefined : within;
}
