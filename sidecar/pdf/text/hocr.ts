import type { Size } from '../../image/raster.ts';
import { readingFromLeft } from './direction.ts';
import { plainLetters, unescapeText } from './markup.ts';
import { type PageText, type Span, toSpans, widthOf, type Word } from './spans.ts';

const LINE = /<span class='ocr_(?:line|header|caption|textfloat)'/;
const WORD = /<span class='ocrx_word'[^>]*?bbox (\d+) (\d+) (\d+) (\d+); x_wconf (\d+)[^>]*>(.*?)<\/span>/g;
/** What Tesseract makes of a bullet. */
const BULLET = /^[e¢«»*+°®©o•·=@■m]{1,2}$/;

interface Line {
  words: (Word & { confidence: number })[];
  size: number;
  /** The height of the baseline at the left edge of the page, and how it falls from there. */
  base: number;
  slope: number;
  sideways: boolean;
}

export interface Reading {
  text: PageText;
  /** From 0 to 100, over the letters that were kept. */
  confidence: number;
  /** How many letters were kept, and how many were dropped as doubtful. */
  kept: number;
  dropped: number;
}

const lettersIn = (lines: Line[]) =>
  lines.flatMap(({ words }) => words).reduce((sum, { text }) => sum + text.length, 0);

function confidenceOf(lines: Line[]): number {
  const words = lines.flatMap((line) => line.words);
  return (
    words.reduce((sum, { text, confidence }) => sum + confidence * text.length, 0) / lettersIn(lines) || 0
  );
}

/** The median, with each line counted by its words. */
function typical(lines: Line[], key: 'size' | 'slope'): number {
  const values = lines.flatMap((line) => line.words.map(() => line[key])).sort((a, b) => a - b);
  return values[values.length >> 1] ?? 0;
}

/** What Tesseract makes of a table's lines and of a wide gap. A thin and sure bar may be a misread I. */
const isRule = (word: Line['words'][number]) =>
  /^[|_]+$/.test(word.text) && (word.confidence < 60 || widthOf(word) > 0.3 * word.size);

function readLine(markup: string): Line {
  const title = markup.slice(0, markup.indexOf('>'));
  const numbers = (label: string) =>
    new RegExp(`${label} ([-\\d. ]+)`).exec(title)?.[1]?.split(' ').map(Number) ?? [];
  const [left = 0, top = 0, , bottom = 0] = numbers('bbox');
  const [slope = 0, offset = 0] = numbers('baseline');
  // The height above the baseline is about three quarters of an em. A line may have no letter that goes below.
  const size = ((numbers('x_size')[0] ?? 0) - (numbers('x_descenders')[0] ?? 0)) / 0.75 || bottom - top;
  const words = Array.from(markup.matchAll(WORD), ([, x0, y0, x1, y1, confidence, text = '']) => ({
    ...{ left: Number(x0), top: Number(y0), right: Number(x1), bottom: Number(y1) },
    text: plainLetters(unescapeText(text)).trim(),
    confidence: Number(confidence),
    size,
  })).filter((word) => word.text && !isRule(word));

  const [first] = words;
  if (first && BULLET.test(first.text) && Math.max(widthOf(first), first.bottom - first.top) < 0.5 * size)
    Object.assign(first, { text: '•', confidence: 90 });
  return { words, size, slope, base: bottom + offset - slope * left, sideways: title.includes('textangle') };
}

/** Reads Tesseract's hOCR as a level page. Lines below `minConfidence` are dropped: a photo's texture yields many. */
export function readHocr(hocr: string, { width, height }: Size, minConfidence: number): Reading {
  const found = hocr.split(LINE).slice(1).map(readLine);
  const isText = (line: Line) => {
    const isLong = lettersIn([line]) > 3;
    const hasLetters = line.words.some(({ text }) => /[\p{L}\p{N}]/u.test(text));
    return hasLetters && confidenceOf([line]) >= (isLong ? minConfidence : Math.max(minConfidence, 80));
  };
  const lines = found.filter(isText);
  const level = lines.filter(({ sideways }) => !sideways);
  const [skew, bodySize] = [typical(level, 'slope'), typical(level, 'size')];

  // Sizes are estimates, which vary between the lines of one paragraph and between headings of one rank.
  const sizes = [bodySize];
  const settled = (size: number) => {
    const known = sizes.find(
      (each) => Math.max(size / each, each / size) < (each === bodySize ? 1.22 : 1.17),
    );
    if (!known) sizes.push(size);
    return known ?? size;
  };

  const spans = level.flatMap((line): Span[] => {
    const size = settled(line.size);
    const centre = ((line.words[0]?.left ?? 0) + (line.words.at(-1)?.right ?? 0)) / 2;
    const base = line.base + (line.slope - skew) * centre;
    const shift = skew * base;
    const box = { top: base - 0.85 * size, bottom: base + 0.25 * size };
    const words = line.words.map((word) => ({
      ...word,
      ...box,
      size,
      left: word.left + shift,
      right: word.right + shift,
    }));
    return toSpans(words, true);
  });
  const asides = lines
    .filter(({ sideways }) => sideways)
    .map(({ words }) => words.map(({ text }) => text).join(' '));
  return {
    text: readingFromLeft({ width, height, spans, asides, asShown: Math.abs(skew) < 0.001 }),
    confidence: confidenceOf(lines),
    kept: lettersIn(level),
    dropped: lettersIn(found) - lettersIn(level),
  };
}
