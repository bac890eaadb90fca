import { type Row, toRows } from './reading-order.ts';
import { type PageText, textOf } from './spans.ts';

/** The share of the page's height, at its top and its bottom, in which a header or footer stands. */
const MARGIN = 0.14;
/** A number alone may stand further in, as on a page by LaTeX. */
const FOLIO_MARGIN = 0.22;
const MIN_BODY_ROWS = 3;

/** The first and the last row of a page, if they are small and stand apart in its margin. */
function marginRows({ spans, height }: PageText, bodySize: number): Row[] {
  const rows = toRows(spans);
  const [first, second, beforeLast, last] = [rows[0], rows[1], rows.at(-2), rows.at(-1)];
  if (!first || !second || !beforeLast || !last || rows.length <= MIN_BODY_ROWS) return [];
  const isFolio = /^\d{1,4}$/.test(last.spans.map(({ pieces }) => textOf(pieces)).join(' '));
  const foot = (1 - (isFolio ? FOLIO_MARGIN : MARGIN)) * height;
  return [
    ...(first.bottom < MARGIN * height && second.top - first.bottom > first.size ? [first] : []),
    ...(last.top > foot && last.top - beforeLast.bottom > last.size ? [last] : []),
  ].filter(({ size }) => size <= 1.1 * bodySize);
}

/** A row's end of the page, and what stays the same in it: how its page number counts, or else its text. */
function patternOf({ spans, top, size }: Row, { height }: PageText, index: number, bodySize: number): string {
  const place = top < height / 2 ? 'head' : 'foot';
  const texts = spans.map(({ pieces }) => textOf(pieces));
  const folio = [texts[0], texts.at(-1)].find((text = '') => /^\d{1,4}$/.test(text));
  if (folio) return `${place} from ${Number(folio) - index}`;
  // "Chapter 1" and "Chapter 2" at the head of their pages are no repeats.
  const mayCount = place === 'foot' || size < bodySize;
  return `${place}: ${mayCount ? texts.join(' ').replace(/\d+|^[ivxlc]+$/g, '#') : texts.join(' ')}`;
}

/** Drops page numbers, and headers and footers that repeat: in running text they would cut sentences in two. */
export function withoutRunningHeads(pages: PageText[], bodySizeOf: (page: PageText) => number): PageText[] {
  const candidates = pages.map((page, index) =>
    marginRows(page, bodySizeOf(page)).map((row) => ({
      row,
      pattern: patternOf(row, page, index, bodySizeOf(page)),
    })),
  );
  const counts = new Map<string, number>();
  for (const { pattern } of candidates.flat()) counts.set(pattern, (counts.get(pattern) ?? 0) + 1);

  return pages.map((page, index) => {
    const running = (candidates[index] ?? []).filter(({ pattern }) => {
      const isNumber = /^\w+( from |: [-– ]*#( ?\/ ?#)?[-– ]*$)/.test(pattern);
      return (counts.get(pattern) ?? 0) >= (isNumber ? 2 : 3);
    });
    const dropped = new Set(running.flatMap(({ row }) => row.spans));
    return { ...page, spans: page.spans.filter((span) => !dropped.has(span)) };
  });
}
