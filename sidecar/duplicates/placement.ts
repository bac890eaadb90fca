import type { Size } from '../image/raster.ts';
import { countBits } from './code.ts';
import { type Orientation, orientationBetween, orientPoint, orientSize, type Point } from './orientation.ts';
import { type Feature, MAX_FEATURES, type Signature, VIEW_FEATURES } from './signature.ts';

/**
 * How picture a lies on picture b, once b has been laid by `orientation`: a point p of a is at scale × p + shift.
 * Points are measured from the centre of each one's content, which has an area of 1.
 */
export interface Placement {
  orientation: Orientation;
  scale: Point;
  shift: Point;
}

/** `support` grows with the number of features that agree on a placement, and with how alike they are. */
export interface Guess extends Placement {
  support: number;
}

/** What both pictures show, in a's units, and the part of each that this is. */
export interface Overlap extends Size {
  left: number;
  top: number;
  aShare: number;
  bShare: number;
}

/** Codes further apart than this many bits say nothing. */
const MAX_DISTANCE = 17;
/** A view is one of a few, so its agreement is less likely to be chance than a keypoint's. */
const VIEW_WEIGHT = 2.5;
/** How many of the best links are each tried as the one that the others must agree with. */
const MAX_SEEDS = 8;

/** `b` is the size before it is laid. */
export function overlapOf(a: Size, b: Size, { orientation, scale, shift }: Placement): Overlap {
  const laid = orientSize(orientation, b);
  const span = (own: number, other: number, factor: number, offset: number) => {
    const from = Math.max(-own / 2, (-other / 2 - offset) / factor);
    return [from, Math.max(0, Math.min(own / 2, (other / 2 - offset) / factor) - from)] as const;
  };
  const [left, width] = span(a.width, laid.width, scale.x, shift.x);
  const [top, height] = span(a.height, laid.height, scale.y, shift.y);
  return { left, top, width, height, aShare: width * height, bShare: width * height * scale.x * scale.y };
}

/** The placement that lays two centred rectangles on each other. */
export function centred(a: Size, b: Size, orientation: Orientation): Placement {
  const laid = orientSize(orientation, b);
  return {
    orientation,
    scale: { x: laid.width / a.width, y: laid.height / a.height },
    shift: { x: 0, y: 0 },
  };
}

function viewSize({ size }: Signature, index: number): Size {
  const side = Math.min(size.width, size.height);
  return index < VIEW_FEATURES / 2 ? size : { width: side, height: side };
}

function viewGuesses(a: Signature, b: Signature): Guess[] {
  const guesses: Guess[] = [];
  for (let i = 0; i < Math.min(a.count, VIEW_FEATURES); i++) {
    for (let j = 0; j < Math.min(b.count, VIEW_FEATURES); j++) {
      const distance = countBits(a.low(i) ^ b.low(j), a.high(i) ^ b.high(j));
      if (distance > MAX_DISTANCE) continue;
      const orientation = orientationBetween(a.orientation(i), b.orientation(j));
      const support = VIEW_WEIGHT * (MAX_DISTANCE + 1 - distance);
      guesses.push({ ...centred(viewSize(a, i), viewSize(b, j), orientation), support });
    }
  }
  return guesses;
}

/** Two keypoints that look alike. */
interface Link {
  from: Point;
  to: Point;
  orientation: Orientation;
  scale: number;
  weight: number;
}

const lows = new Int32Array(MAX_FEATURES);
const highs = new Int32Array(MAX_FEATURES);

/** For each keypoint of a, the one of b that is most like it, if any is. A scan spends much of its time here. */
function forEachLink(a: Signature, b: Signature, use: (i: number, j: number, weight: number) => void): void {
  const { count } = b;
  for (let j = VIEW_FEATURES; j < count; j++) {
    lows[j] = b.low(j);
    highs[j] = b.high(j);
  }
  for (let i = VIEW_FEATURES; i < a.count; i++) {
    const low = a.low(i);
    const high = a.high(i);
    let nearest = 0;
    let least = MAX_DISTANCE + 1;
    for (let j = VIEW_FEATURES; j < count; j++) {
      const distance = countBits(low ^ lows[j]!, high ^ highs[j]!);
      if (distance >= least) continue;
      nearest = j;
      least = distance;
    }
    if (nearest > 0) use(i, nearest, MAX_DISTANCE + 1 - least);
  }
}

function linksOf(a: Signature, b: Signature): Link[] {
  const place = ({ x, y }: Feature, { width, height }: Size) => ({
    x: (x - 0.5) * width,
    y: (y - 0.5) * height,
  });
  const [sizeA, sizeB] = [a.size, b.size];
  const links: Link[] = [];
  forEachLink(a, b, (i, j, weight) => {
    const [first, second] = [a.feature(i), b.feature(j)];
    const orientation = orientationBetween(first.orientation, second.orientation);
    links.push({
      from: place(first, sizeA),
      to: orientPoint(orientation, place(second, sizeB)),
      orientation,
      scale: second.scale / first.scale,
      weight,
    });
  });
  return links.sort((first, second) => second.weight - first.weight);
}

/** A keypoint's scale is rough, so the further off another one is, the further it may be from its place. */
function agrees(seed: Link, other: Link): boolean {
  if (other.orientation !== seed.orientation || Math.abs(other.scale / seed.scale - 1) > 0.25) return false;
  const x = (other.from.x - seed.from.x) * seed.scale;
  const y = (other.from.y - seed.from.y) * seed.scale;
  const offX = other.to.x - seed.to.x - x;
  const offY = other.to.y - seed.to.y - y;
  return Math.sqrt(offX * offX + offY * offY) < 0.015 + 0.1 * Math.sqrt(x * x + y * y);
}

/** Least squares. The keypoints' own scales count for a little, which settles it where they are close together. */
function fitted(links: Link[]): Guess {
  const support = links.reduce((sum, link) => sum + link.weight, 0);
  const mean = (of: (link: Link) => number) =>
    links.reduce((sum, link) => sum + link.weight * of(link), 0) / support;
  const from = { x: mean((link) => link.from.x), y: mean((link) => link.from.y) };
  const to = { x: mean((link) => link.to.x), y: mean((link) => link.to.y) };
  const prior = 0.002;
  const scale =
    mean(
      (link) => (link.from.x - from.x) * link.to.x + (link.from.y - from.y) * link.to.y + prior * link.scale,
    ) / mean((link) => (link.from.x - from.x) ** 2 + (link.from.y - from.y) ** 2 + prior);
  return {
    orientation: links[0]!.orientation,
    scale: { x: scale, y: scale },
    shift: { x: to.x - scale * from.x, y: to.y - scale * from.y },
    support,
  };
}

function keypointGuesses(a: Signature, b: Signature): Guess[] {
  const weightOf = (links: Link[]) => links.reduce((sum, link) => sum + link.weight, 0);
  const guesses: Guess[] = [];
  for (let open = linksOf(a, b); open.length > 0 && guesses.length < 2;) {
    const links = open;
    const best = links
      .slice(0, MAX_SEEDS)
      .map((seed) => links.filter((other) => agrees(seed, other)))
      .reduce((most, group) => (weightOf(group) > weightOf(most) ? group : most));
    guesses.push(fitted(best));
    open = links.filter((link) => !best.includes(link));
  }
  return guesses;
}

/** Whether the two have enough in common to be a picture and its copy. `slack` allows for a rough placement. */
export function overlapsEnough({ aShare, bShare }: Overlap, slack = 1): boolean {
  return Math.min(aShare, bShare) >= 0.33 * slack && Math.max(aShare, bShare) >= 0.55 * slack;
}

/** The ways in which two signatures suggest that their pictures lie on each other, the best first. */
export function guessPlacements(a: Signature, b: Signature): Guess[] {
  return [...viewGuesses(a, b), ...keypointGuesses(a, b)]
    .filter((guess) => overlapsEnough(overlapOf(a.size, b.size, guess), 0.85))
    .sort((first, second) => second.support - first.support);
}

/** No guess has more support than this, which takes a fraction of the time to find. */
export function supportAtMost(a: Signature, b: Signature): number {
  const byOrientation = [0, 0, 0, 0, 0, 0, 0, 0];
  forEachLink(a, b, (i, j, weight) => {
    byOrientation[orientationBetween(a.orientation(i), b.orientation(j))]! += weight;
  });
  return Math.max(...byOrientation, ...viewGuesses(a, b).map(({ support }) => support));
}
