import { align, type Alignment } from './align.ts';
import { huesDiffer, type Pixels } from './colours.ts';
import { findDifferences, type Differences } from './differences.ts';
import { lettersDiffer } from './lettering.ts';
import { editUndoneBy, type Turn } from './orientation.ts';
import { orientSheet, Overlay, sheetOf } from './overlay.ts';
import { centred, guessPlacements, type Placement } from './placement.ts';
import { type Kind, KINDS, Signature } from './signature.ts';
import { inOneTone } from './tone.ts';

/** A fingerprint, opened. */
export interface Print {
  signature: Uint8Array;
  pixels: Pixels;
}

export interface Likeness extends Turn {
  score: number;
  aShare: number;
  bShare: number;
  aBorder: boolean;
  bBorder: boolean;
}

interface Rules {
  minAgreement: number;
  /** An arrow that is turned is another icon. */
  mayTurn: boolean;
  minShare: number;
  /** The share of the picture that watermarks may cover, and how far from the sides. */
  markArea: number;
  markDepth: number;
}

const RULES: Record<Kind, Rules | undefined> = {
  lowDetail: undefined,
  icon: { minAgreement: 0.85, mayTurn: false, minShare: 0.85, markArea: 0, markDepth: 0 },
  graphic: { minAgreement: 0.75, mayTurn: true, minShare: 0, markArea: 0.08, markDepth: 0.2 },
  photo: { minAgreement: 0.6, mayTurn: true, minShare: 0, markArea: 0.12, markDepth: 0.5 },
};

const MAX_TRIES = 4;
/** Enough for a wide picture that was squeezed into a square. */
const MAX_STRETCH = 2;
/** By how much a further try must agree better than one that was refused. */
const BETTER = 0.01;

const rounded = (value: number) => Math.round(Math.min(1, value) * 1000) / 1000;

function isNear(a: Placement, b: Placement): boolean {
  const gaps = [a.scale.x - b.scale.x, a.scale.y - b.scale.y, a.shift.x - b.shift.x, a.shift.y - b.shift.y];
  return a.orientation === b.orientation && gaps.every((gap) => Math.abs(gap) < 0.02);
}

/** Upright ones lead if they are about as likely, so that a symmetrical picture is not called mirrored. */
function placementsToTry(a: Signature, b: Signature, { mayTurn }: Rules): Placement[] {
  const guesses = guessPlacements(a, b).filter(({ orientation }) => mayTurn || orientation === 0);
  const plain = centred(a.size, b.size, 0);
  const sameShape = Math.abs(plain.scale.x - 1) < 0.02;
  const all = sameShape && guesses[0]?.orientation !== 0 ? [plain, ...guesses] : [...guesses, plain];
  return all
    .filter(({ scale }) => Math.max(scale.x / scale.y, scale.y / scale.x) <= MAX_STRETCH)
    .filter((each, index) => !all.slice(0, index).some((other) => isNear(each, other)))
    .slice(0, MAX_TRIES);
}

function areWatermarks(differences: Differences, { markArea, markDepth }: Rules): boolean {
  const { patches } = differences;
  const covered = patches.reduce((sum, { area }) => sum + area, 0);
  return (
    covered <= markArea && patches.every(({ depth }) => depth <= markDepth) && !lettersDiffer(differences)
  );
}

/** The score of two aligned pictures, unless something tells them apart. */
function scoreOf({ overlay, agreement }: Alignment, rules: Rules): number | undefined {
  const shared = Math.min(overlay.overlap.aShare, overlay.overlap.bShare);
  if (agreement < rules.minAgreement || shared < rules.minShare) return undefined;
  const colours = overlay.cutColours(overlay.resolution, 0.6);
  if (huesDiffer(...colours)) return undefined;
  const differences = findDifferences(inOneTone(...colours));
  const { patches } = differences;
  if (patches.length > 0 && !areWatermarks(differences, rules)) return undefined;
  return agreement * (0.8 + 0.2 * shared) * (patches.length > 0 ? 0.95 : 1);
}

/** How alike two pictures are, if one is a copy of the other. */
export function checkPair(first: Print, second: Print): Likeness | undefined {
  const [a, b] = [new Signature(first.signature), new Signature(second.signature)];
  // A photo may pass for a graphic once it is overexposed or marked, so the more lenient kind decides.
  const rules =
    RULES[a.kind] && RULES[b.kind] && RULES[KINDS.findLast((kind) => kind === a.kind || kind === b.kind)!];
  if (!rules) return undefined;

  const [sheetA, sheetB] = [sheetOf(a, first.pixels), sheetOf(b, second.pixels)];
  const hasBorder = ({ content }: Signature) => content.width < 1 || content.height < 1;
  let bestRefused = 0;
  for (const placement of placementsToTry(a, b, rules)) {
    const alignment = align(new Overlay(sheetA, orientSheet(placement.orientation, sheetB), placement));
    // Once a good fit has shown a difference, a worse one could only blur it.
    if (!alignment || alignment.agreement < bestRefused + BETTER) continue;
    const score = scoreOf(alignment, rules);
    if (!score) {
      bestRefused = alignment.agreement;
      continue;
    }
    const { aShare, bShare } = alignment.overlay.overlap;
    return {
      score: rounded(score),
      ...editUndoneBy(placement.orientation),
      aShare: rounded(aShare),
      bShare: rounded(bShare),
      aBorder: hasBorder(a),
      bBorder: hasBorder(b),
    };
  }
  return undefined;
}

export function checkPairs(pairs: [Print, Print][]): (Likeness | undefined)[] {
  return pairs.map(([a, b]) => checkPair(a, b));
}
