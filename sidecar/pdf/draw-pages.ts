import type { Readable } from 'node:stream';
import type { Size } from '../image/raster.ts';
import type { ReadContext } from './context.ts';
import { mapInLanes } from './lanes.ts';
import { type PageRange, rangeArgs, toRuns } from './page-selection.ts';
import { type Bitmap, readPnm } from './pnm.ts';
import { ProgramFailure } from './programs.ts';
import { type ReadablePdf, shapeOf } from './readable.ts';
import { damaged } from './refusals.ts';

/** A4 at 600 dpi is 35 megapixels. A page's size is only a number in the file, so it alone must not set the memory. */
const MAX_PAGE_PIXELS = 50e6;
/** Each run parses the file and its fonts anew; each page that it has drawn stays in its memory. */
const MAX_RUN_LENGTH = 25;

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
}

/** Draws a range in one run of Poppler, which waits while `use` works, so one page at a time is in memory. */
export async function drawRange<T>(
  pdf: ReadablePdf,
  range: PageRange,
  { dpi, grey, timeoutMs }: Drawing,
  { programs, signal }: Pick<ReadContext, 'programs' | 'signal'>,
  use: (bitmap: Bitmap, page: number) => T | Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  const read = async (stdout: Readable) => {
    for await (const bitmap of readPnm(stdout)) results.push(await use(bitmap, range.first + results.length));
  };
  const failure = (cause?: unknown) =>
    damaged(`page ${Math.min(range.last, range.first + results.length)} cannot be drawn`, cause);

  const args = [...rangeArgs(range), '-cropbox', '-r', dpi.toFixed(12), ...(grey ? ['-gray'] : []), pdf.path];
  await programs.stream('pdftoppm', args, { signal, timeoutMs }, read).catch((error: unknown) => {
    throw error instanceof ProgramFailure ? failure(error) : error;
  });
  if (results.length <= range.last - range.first) throw failure();
  return results;
}

/** Draws sorted pages on several cores, and gives the results of `use` in their order. */
export async function drawPages<T>(
  pdf: ReadablePdf,
  pages: number[],
  scale: Scale,
  context: ReadContext,
  use: (bitmap: Bitmap, page: number) => Promise<T>,
): Promise<T[]> {
  const dpiOf = (page: number) => resolutionFor(shapeOf(pdf, page), scale).dpi;
  for (const page of pages) {
    const { dpi, lowered } = resolutionFor(shapeOf(pdf, page), scale);
    if (lowered)
      context.warn(
        `Page ${page} is too large for that size, and was drawn at ${Number(dpi.toPrecision(3))} dpi.`,
      );
  }

  const { lanes } = context.programs;
  const length = Math.min(MAX_RUN_LENGTH, Math.ceil(pages.length / lanes));
  const runs = toRuns(pages, length, (a, b) => dpiOf(a) === dpiOf(b));
  let done = 0;
  const counted = async (bitmap: Bitmap, page: number) => {
    const result = await use(bitmap, page);
    context.progress(++done, pages.length);
    return result;
  };
  const drawn = await mapInLanes(runs, lanes, (run) =>
    drawRange(pdf, run, { dpi: dpiOf(run.first) }, context, counted),
  );
  return drawn.flat();
}
