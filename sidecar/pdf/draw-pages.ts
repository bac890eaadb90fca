import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import type { Size } from '../image/raster.ts';
import type { ReadContext } from './context.ts';
import { type PageRange, rangeArgs } from './page-selection.ts';
import { type Bitmap, readPnm } from './pnm.ts';
import { ProgramFailure } from './programs.ts';
import type { ReadablePdf } from './readable.ts';
import { damaged } from './refusals.ts';

/** A4 at 600 dpi is 35 megapixels. A page's size is only a number in the file, so it alone must not set the memory. */
const MAX_PAGE_PIXELS = 50e6;

export interface Scale {
  dpi: number;
  /** A box in pixels to fit the page in, in place of `dpi`. */
  width?: number;
  height?: number;
  maxSide: number;
  maxPixels: number;
}

/** The resolution to draw a page at, and whether a limit lowered it. */
export function resolutionFor(page: Size, scale: Scale): { dpi: number; lowered: boolean } {
  // Poppler rounds up, and reports sizes to six digits.
  const fitting = (pixels: number, points: number) => ((pixels - 0.1) * 72) / points;
  const wanted =
    scale.width || scale.height
      ? Math.min(fitting(scale.width || Infinity, page.width), fitting(scale.height || Infinity, page.height))
      : scale.dpi;
  const most = Math.min(
    fitting(scale.maxSide, Math.max(page.width, page.height)),
    72 * Math.sqrt(Math.min(scale.maxPixels, MAX_PAGE_PIXELS) / (page.width * page.height)),
  );
  return { dpi: Math.min(wanted, most), lowered: most < wanted };
}

export interface Drawing {
  dpi: number;
  grey?: boolean;
  timeoutMs?: number;
  /** Told when Poppler draws around a fault in the file. */
  warn?: (message: string) => void;
}

const INCOMPLETE = 'The PDF has errors, so parts of some pages may be missing.';
const hasErrors = (stderr: string) => stderr.includes('Syntax Error');

const argsFor = (range: PageRange, dpi: number) => [...rangeArgs(range), '-cropbox', '-r', dpi.toFixed(12)];

/** `drawn` pages of the range came before the failure. */
const undrawable = ({ first, last }: PageRange, drawn: number, cause?: unknown) =>
  damaged(`page ${Math.min(last, first + drawn)} cannot be drawn`, cause);

/** Draws a range in one run of Poppler, which waits while `use` works, so one page at a time is in memory. */
export async function drawRange<T>(
  pdf: ReadablePdf,
  range: PageRange,
  { dpi, grey, timeoutMs, warn }: Drawing,
  { programs, signal }: Pick<ReadContext, 'programs' | 'signal'>,
  use: (bitmap: Bitmap, page: number) => T | Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  const read = async (stdout: Readable) => {
    for await (const bitmap of readPnm(stdout)) results.push(await use(bitmap, range.first + results.length));
  };
  const args = [...argsFor(range, dpi), ...(grey ? ['-gray'] : []), pdf.path];
  const { stderr } = await programs
    .stream('pdftoppm', args, { signal, timeoutMs }, read)
    .catch((error: unknown) => {
      throw error instanceof ProgramFailure ? undrawable(range, results.length, error) : error;
    });
  if (results.length <= range.last - range.first) throw undrawable(range, results.length);
  if (hasErrors(stderr)) warn?.(INCOMPLETE);
  return results;
}

/** Has Poppler write a range as JPEG files, and gives their paths in order. */
export async function drawJpegs(
  pdf: ReadablePdf,
  range: PageRange,
  { dpi, quality }: { dpi: number; quality: number },
  { programs, signal, scratch, warn }: ReadContext,
): Promise<string[]> {
  const folder = await scratch();
  const args = [
    ...argsFor(range, dpi),
    '-jpeg',
    '-jpegopt',
    `quality=${quality}`,
    pdf.path,
    join(folder, 'page'),
  ];
  const { stderr } = await programs.run('pdftoppm', args, { signal }).catch(async (error: unknown) => {
    throw error instanceof ProgramFailure ? undrawable(range, (await readdir(folder)).length, error) : error;
  });
  const names = (await readdir(folder)).sort();
  if (names.length <= range.last - range.first) throw undrawable(range, names.length);
  if (hasErrors(stderr)) warn(INCOMPLETE);
  return names.map((name) => join(folder, name));
}
