import { dateReadingsOf } from './dates.ts';
import { columnLetter, type GridRow, SPARE_ROWS } from './grid.ts';
import { looksLikeNumber } from './numbers.ts';

const filled = ({ cells }: GridRow) => cells.filter(Boolean).length;

export function isValue(cell: string): boolean {
  return looksLikeNumber(cell) || Object.keys(dateReadingsOf(cell)).length > 0;
}

const isAllText = ({ cells }: GridRow) => !cells.some(isValue);

/** Whether a row is a title, a note or the names of groups of columns, given the rows that follow it. */
function isAboveHeader(row: GridRow, below: GridRow[], usualWidth: number): boolean {
  const [next, ...rest] = below;
  if (!next) return false;
  const width = filled(row);
  const first = row.cells.find(Boolean) ?? '';
  const gapFollows = next.number > row.number + 1;
  // A column of row numbers often has no heading.
  if (!row.cells[0] && width === usualWidth - 1 && !gapFollows && /^[01]$/.test(next.cells[0] ?? ''))
    return false;
  if (width <= usualWidth / 2 && below.some(isAllText)) return true;
  if (width < usualWidth && (width === 1 || /^#.|:$/.test(first))) return true;
  if (usualWidth === 1 && width === 1 && filled(next) === 1) {
    return gapFollows && first.includes(' ') && rest[0]?.number === next.number + 1;
  }

  if (filled(next) > width && isAllText(next)) {
    // One heading may be blank, but a row with few is more likely to name groups.
    const hasHoles =
      width <= filled(next) * 0.6 && row.cells.slice(1, row.cells.findLastIndex(Boolean)).includes('');
    if (gapFollows || hasHoles || width === 1 || rest.some((later) => !isAllText(later))) return true;
  }
  // A full row of words, right above the first numbers or dates.
  const aboveValues = below[below.findIndex((later) => !isAllText(later)) - 1];
  if (width < usualWidth && aboveValues && filled(aboveValues) >= usualWidth) return true;

  // A block of notes, such as "Exported | 2026-03-31", that a gap parts from a wider table.
  const afterGap = below.findIndex((later, index) => later.number > (below[index - 1] ?? row).number + 1);
  const table = below[afterGap];
  return (
    width <= 2 &&
    table !== undefined &&
    filled(table) > width &&
    isAllText(table) &&
    below.slice(0, afterGap).every((note) => filled(note) <= 2)
  );
}

/** The index of the header among `rows`. Those before it are a title or notes. */
export function findHeader(rows: GridRow[]): number {
  const top = rows.slice(0, 2 * SPARE_ROWS);
  const widths = top.map(filled).sort((a, b) => a - b);
  const usualWidth = widths[Math.floor(widths.length * 0.6)] ?? 0;
  const index = top
    .slice(0, SPARE_ROWS - 2)
    .findIndex((row, at) => !isAboveHeader(row, top.slice(at + 1), usualWidth));
  return Math.max(0, index);
}

/** A name of its own for each column: its heading, numbered if that repeats, or else its letter. */
export function columnNames(headings: string[]): string[] {
  const taken = new Set<string>();
  return headings.map((heading, index) => {
    const base = heading.replace(/\s+/g, ' ') || columnLetter(index);
    let name = base;
    for (let count = 2; taken.has(name); count++) name = `${base} (${count})`;
    taken.add(name);
    return name;
  });
}
