/** Tells a watermark, which is laid on one picture, from a text that both have and that is not the same. */
import type { Size } from '../image/raster.ts';
import type { Differences } from './differences.ts';
import { quantile, relief } from './plane.ts';

/** Light or dark. Levels are multiplied by it, so that more ink is always more. */
type Ink = 1 | -1;

interface Side {
  levels: Float32Array;
  relief: Float32Array;
  /** Of the excess, where this side is the brighter. */
  sign: 1 | -1;
}

/** The strokes in one ink that only one picture has. */
interface Strokes {
  side: Side;
  pixels: number[];
  /** Their part of all that differs. */
  share: number;
  level: number;
  /** How far they stand out from what is around them. */
  relief: number;
  /** How far they are from what the other picture has there. */
  contrast: number;
}

/** The share of the pixels that are such strokes: on their own line, on the lines beside it, and off the line. */
interface Densities {
  line: number;
  beside: number;
  elsewhere: number;
}

function strokesOf(side: Side, other: Side, ink: Ink, among: number[], excess: Float32Array): Strokes {
  const gap = (at: number) => ink * (side.levels[at]! - other.levels[at]!);
  const mass = (pixels: number[]) => pixels.reduce((sum, at) => sum + Math.abs(excess[at]!), 0);
  const pixels = among.filter(
    (at) => side.sign * ink * excess[at]! > 0 && ink * side.relief[at]! > gap(at) / 4,
  );
  const typical = (of: (at: number) => number) => quantile(pixels.map(of), 0.8);
  return {
    side,
    pixels,
    share: mass(pixels) / mass(among),
    level: typical((at) => ink * side.levels[at]!),
    relief: typical((at) => ink * side.relief[at]!),
    contrast: typical(gap),
  };
}

/** Where `side` has anything that looks like the other picture's `strokes`. */
function densitiesOf(strokes: Strokes, side: Side, ink: Ink, { width, height }: Size): Densities {
  const columns = strokes.pixels.map((at) => at % width);
  const rows = strokes.pixels.map((at) => Math.floor(at / width));
  const [top, bottom] = [quantile(rows, 0.02), quantile(rows, 0.98)];
  const tall = bottom - top + 1;
  const reach = Math.min(2.5 * tall, 0.2 * Math.sqrt(width * height));
  const [left, right] = [quantile(columns, 0) - reach, quantile(columns, 1) + reach];

  const zones = [0, 1, 2].map(() => ({ inked: 0, all: 0 })) as [Tally, Tally, Tally];
  for (let y = 0, at = 0; y < height; y++) {
    const away = Math.max(top - y, y - bottom);
    for (let x = 0; x < width; x++, at++) {
      const zone = zones[x < left || x > right || away > 2 * tall ? 2 : away > 0 ? 1 : 0];
      const off = Math.abs(ink * side.levels[at]! - strokes.level);
      zone.all++;
      if (ink * side.relief[at]! > 0.6 * strokes.relief && off < 0.28 * strokes.contrast) zone.inked++;
    }
  }
  const [line, beside, far] = zones;
  const density = ({ inked, all }: Tally) => inked / Math.max(1, all);
  return {
    line: density(line),
    beside: density(beside),
    elsewhere: density({ inked: beside.inked + far.inked, all: beside.all + far.all }),
  };
}

interface Tally {
  inked: number;
  all: number;
}

const alike = (first: number, second: number) => Math.min(first, second) > 0.6 * Math.max(first, second);

/** Whether the picture with the fewer strokes of its own shows text too, rather than the bare photo. */
function bothAreLettered(more: Strokes, fewer: Strokes, ink: Ink, size: Size): boolean {
  if (more.pixels.length === 0) return false;
  const { line, beside, elsewhere } = densitiesOf(more, fewer.side, ink, size);
  const explained = more.share + fewer.share;
  const oneStyle = alike(more.contrast, fewer.contrast) && alike(more.relief, fewer.relief);
  const rewritten = oneStyle && explained > 0.25 && elsewhere < 0.09 && line > 0.55 * (elsewhere + 0.002);
  const moved = explained > 0.85 && fewer.share > (oneStyle ? 0.1 : 0.3);
  const lengthened = explained > 0.25 && fewer.share < 0.16 && line > 3.8 * (beside + 0.005);
  return rewritten || moved || lengthened;
}

export function lettersDiffer({ a, b, excess, patches }: Differences): boolean {
  const radius = Math.max(3, Math.round(Math.sqrt(excess.length) / 40));
  const sideA: Side = { levels: a.data, relief: relief(a, radius).data, sign: 1 };
  const sideB: Side = { levels: b.data, relief: relief(b, radius).data, sign: -1 };
  const among = patches.flatMap(({ pixels }) => pixels);
  return ([1, -1] as const).some((ink) => {
    const inA = strokesOf(sideA, sideB, ink, among, excess);
    const inB = strokesOf(sideB, sideA, ink, among, excess);
    return inA.share > inB.share ? bothAreLettered(inA, inB, ink, a) : bothAreLettered(inB, inA, ink, a);
  });
}
