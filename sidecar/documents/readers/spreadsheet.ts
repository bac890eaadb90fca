import { readDelimited } from '../../spreadsheets/delimited.ts';
import { type GridRow, tooManyRows } from '../../spreadsheets/grid.ts';
import { findHeader, isValue } from '../../spreadsheets/header.ts';
import { looksLikeNumber } from '../../spreadsheets/numbers.ts';
import { readXlsx } from '../../spreadsheets/xlsx.ts';
import { escapeHtml } from '../html-tree.ts';
import { assertLength } from '../length-limit.ts';
import { type Content, inVolumes, PAGE_BREAK, type ReadContext, VOLUME_BREAK } from '../reader.ts';

/** A narrower table would have its columns too far apart if it filled the page. */
const COLUMNS_TO_FILL = 4;
const VOLUME = { rows: 2500, cells: 25_000 };

const cellHtml = (text = '') => escapeHtml(text).replaceAll('\n', '<br>');

/** The rows above the header as paragraphs, and the rest as a table without its empty columns. */
function tableOf(rows: GridRow[], { maxRows, maxPages }: ReadContext): string {
  const headerAt = findHeader(rows);
  const notes = rows
    .slice(0, headerAt)
    .map(({ cells }) => `<p>${cellHtml(cells.filter(Boolean).join(' · '))}</p>`);
  const grid = rows.slice(headerAt).map(({ cells }) => cells);
  if (grid.length - 1 > maxRows) throw tooManyRows(maxRows);

  const width = grid.reduce((most, cells) => Math.max(most, cells.length), 0);
  // Even an empty cell takes room.
  assertLength(grid.length * width * 4, 'characters', maxPages);
  const columns = Array.from({ length: width }, (_, index) => index)
    .filter((index) => grid.some((cells) => cells[index]))
    .map((index) => {
      const sample = grid.slice(1, 200).flatMap((cells) => cells[index] || []);
      const isNumeric = sample.filter(looksLikeNumber).length > sample.length * 0.8;
      return { index, attributes: isNumeric ? ' class="h2i-number"' : '' };
    });
  const row = (cells: string[], tag: string) =>
    `<tr>${columns.map(({ index, attributes }) => `<${tag}${attributes}>${cellHtml(cells[index])}`).join('')}`;

  const [first = []] = grid;
  const values = first.filter(isValue);
  // Years and dates head columns too, but then they are not all that the row has.
  const hasHeader = grid.length > 1 && values.length < first.filter(Boolean).length;
  const body = grid.slice(hasHeader ? 1 : 0).map((cells) => row(cells, 'td'));
  const start = `<table${columns.length >= COLUMNS_TO_FILL ? ' class="h2i-data"' : ''}>`;
  const head = hasHeader ? `<thead>${row(first, 'th')}` : '';
  const tables = inVolumes(body, Math.min(VOLUME.rows, Math.ceil(VOLUME.cells / columns.length)));
  return (
    notes.join('') + tables.map((part) => `${start}${head}<tbody>${part.join('')}</table>`).join(VOLUME_BREAK)
  );
}

export function readCsv(text: string, context: ReadContext): Content {
  const { rows, warnings } = readDelimited(text, context);
  warnings.forEach(context.warn);
  return { html: tableOf(rows, context) };
}

export function readTsv(text: string, context: ReadContext): Content {
  return readCsv(text, {
    ...context,
    separator: context.separator ?? (text.includes('\t') ? '\t' : undefined),
  });
}

/** Every visible sheet that has cells, each under its name, unless the caller chose one. */
export async function readWorkbook(bytes: Buffer, context: ReadContext): Promise<Content> {
  const read = (sheet?: string) => readXlsx(bytes, { sheet, maxRows: context.maxRows, verbatim: true });
  const first = await read(context.sheet);
  const sheets = [first];
  for (const name of context.sheet ? [] : first.sheets.slice(first.sheets.indexOf(first.sheet) + 1)) {
    const sheet = await readXlsx(bytes, {
      sheet: name,
      maxRows: context.maxRows,
      verbatim: true,
      allowEmpty: true,
    });
    if (sheet.rows.length > 0) sheets.push(sheet);
    if (sheets.reduce((sum, { rows }) => sum + rows.length - 1, 0) > context.maxRows)
      throw tooManyRows(context.maxRows);
  }
  const parts = sheets.map(({ sheet, rows, warnings }) => {
    warnings.forEach(context.warn);
    return (sheets.length > 1 ? `<h2>${escapeHtml(sheet)}</h2>` : '') + tableOf(rows, context);
  });
  const cells = sheets.reduce(
    (sum, { rows }) => sum + rows.reduce((all, row) => all + row.cells.length, 0),
    0,
  );
  return { html: parts.join(cells > VOLUME.cells ? VOLUME_BREAK : PAGE_BREAK) };
}
