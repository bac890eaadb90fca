import { type Row, toRows } from './reading-order.ts';
import { type PageText, textOf } from './spans.ts';

/** The share of the page's height, at its top and its bottom, in which a header or footer stands. */
const MARGIN = 0.14;
const MIN_BODY_ROWS = 3;

/** The first and the last row of a page, if they are small and stand apart in its margin. */
function marginRows({ spans, height }: PageText, bodySize: number): Row[] {
  const rows = toRows(spans);
  const [first, second, beforeLast, last] = [rows[0], rows[1], rows.at(-2), rows.at(-1)];
  if (!first || !second || !beforeLast || !last || rows.length <= MIN_BODY_ROWS) return [];
  return [
    ...(first.bottom < MARGIN * height && second.top - first.bottom > first.size ? [first] : []),
    ...(last.top > (1 - MARGIN) * height && last.top - beforeLast.bottom > last.size ? [last] : []),
  ].filter(({ size }) => size <= 1.1 * bodySize);
}

/** A row's place and what stays the same in it: how its page number counts, or else its text without numbers. */
function patternOf({ spans, top }: Row, { height }: PageText, index: number): string {
  const texts = spans.map(({ pieces }) => textOf(pieces));
  const folio = texts.length > 1 && [texts[0], texts.at(-1)].find((text = '') => /^\d{1,4}$/.test(text));
  const constant = folio ? `from ${Number(folio) - index}` : texts.join(' ').replace(/\d+|^[ivxlc]+$/g, '#');
  return `${Math.round((top / height) * 20)} ${constant}`;
}

/** Drops page numbers, and headers and footers that repeat: in running text they would cut sentences in two. */
export function withoutRunningHeads(pages: PageText[], bodySizeOf: (page: PageText) => number): PageText[] {
  const candidates = pages.map((page, index) =>
    marginRows(page, bodySizeOf(page)).map((row) => ({ row, pattern: patternOf(row, page, index) })),
  );
  const counts = new Map<string, number>();
  for (const { pattern } of candidates.flat()) counts.set(pattern, (counts.get(pattern) ?? 0) + 1);

  return pages.map((page, index) => {
    const running = (candidates[index] ?? []).filter(({ pattern }) => {
      const isNumber = /^\d+ [-– ]*#( ?\/ ?#)?[-– ]*$/.test(pattern);
      return (counts.get(pattern) ?? 0) >= (isNumber ? 2 : 3);
    });
    const dropped = new Set(running.flatMap(({ row }) => row.spans));
    return { ...page, spans: page.spans.filter((span) => !dropped.has(span)) };
  });
}
