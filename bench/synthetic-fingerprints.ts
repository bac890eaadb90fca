/** A made-up library of fingerprints, for measuring at a size for which there are no photos. */
import { encodeDetail } from '../sidecar/duplicates/detail.ts';
import {
  encodeSignature,
  type Feature,
  MAX_FEATURES,
  VIEW_FEATURES,
} from '../sidecar/duplicates/signature.ts';
import { toRaster } from '../sidecar/image/raster.ts';
import { scene } from '../tests/support/pictures.ts';

export interface SyntheticSignature {
  signature: string;
  /** For a planted copy, the index of its original, which comes before it. */
  copyOf?: number;
  /** For a card, the index of the first one from its template. */
  template?: number;
}

export interface SyntheticFingerprint extends SyntheticSignature {
  detail: string;
}

/**
 * Real codes are far from evenly spread: corners look like corners. Each made-up one is one of a few motifs with
 * 3 bits in 16 changed, which makes near codes somewhat commoner than among photos; `duplicates-scale` checks it.
 */
const MOTIFS = 320;
const COPY_SHARE = 0.05;
/** In each 2,000 pictures, 20 are cards from one template: candidates that the strict check has to refuse. */
const CARDS = { every: 2000, count: 20, shared: 0.7 };
const DETAILS = 61;

/** Mulberry32. */
function seededWords(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let word = Math.imul(state ^ (state >>> 15), 1 | state);
    word ^= word + Math.imul(word ^ (word >>> 7), 61 | word);
    return word ^ (word >>> 14);
  };
}

export function featureMaker(seed: number): {
  share: () => number;
  picture: () => Feature[];
  /** Keeps about `kept` of the features, with one bit in 16 changed, and draws the others anew. */
  copy: (original: Feature[], kept: number) => Feature[];
} {
  const word = seededWords(seed);
  const share = () => (word() >>> 0) / 2 ** 32;
  const motifs = Array.from({ length: MOTIFS }, () => [word(), word()] as const);
  const variation = () => word() & word() & (word() | word());
  const noise = () => word() & word() & word() & word();
  const feature = (index: number): Feature => {
    const [low, high] = motifs[Math.floor(share() * MOTIFS)]!;
    const isView = index < VIEW_FEATURES;
    return {
      low: low ^ variation(),
      high: high ^ variation(),
      orientation: word() & 7,
      x: isView ? 0.5 : 0.06 + 0.88 * share(),
      y: isView ? 0.5 : 0.08 + 0.84 * share(),
      scale: 0.011 * 3 ** share(),
    };
  };
  return {
    share,
    picture: () => Array.from({ length: MAX_FEATURES }, (_, index) => feature(index)),
    copy: (original, kept) =>
      original.map((each, index) =>
        share() < kept ? { ...each, low: each.low ^ noise(), high: each.high ^ noise() } : feature(index),
      ),
  };
}

export function signatureOf(features: Feature[]): string {
  return encodeSignature({
    kind: 'photo',
    aspect: 1.5,
    content: { left: 0, top: 0, width: 1, height: 1 },
    features,
  });
}

/** The same for the same seed, and a smaller library is the start of a larger one. */
export function syntheticSignatures(count: number, seed = 1): SyntheticSignature[] {
  const { share, picture, copy } = featureMaker(seed);
  const originals: { index: number; features: Feature[] }[] = [];
  let template = picture();
  return Array.from({ length: count }, (_, index) => {
    const place = CARDS.every - 1 - (index % CARDS.every);
    if (place === CARDS.count) template = picture();
    const first = index + place + 1 - CARDS.count;
    if (place < CARDS.count) return { signature: signatureOf(copy(template, CARDS.shared)), template: first };

    const original = share() < COPY_SHARE ? originals[Math.floor(share() * originals.length)] : undefined;
    if (original)
      return { signature: signatureOf(copy(original.features, 0.4 + 0.6 * share())), copyOf: original.index };
    const features = picture();
    if (share() < 2 * COPY_SHARE) originals.push({ index, features });
    return { signature: signatureOf(features) };
  });
}

/** With details, of which there are only a few: a copy has its original's, so that the pair passes `verify`. */
export async function syntheticFingerprints(count: number, seed = 1): Promise<SyntheticFingerprint[]> {
  const details: string[] = [];
  for (let index = 1; index <= Math.min(count, DETAILS); index++)
    details.push(await encodeDetail(await toRaster(scene(index, 246, 164, 22))));
  return syntheticSignatures(count, seed).map((each, index) => ({
    ...each,
    detail: details[(each.copyOf ?? index) % DETAILS]!,
  }));
}
