import { CsvError, type Options, parse } from 'csv-parse/sync';
import { addRow, cleanCell, type GridRow, unreadable } from './grid.ts';

/** Of two that fit equally well, the earlier is the less likely to be part of a value. */
export const SEPARATORS = ['\t', ';', '|', ','] as const;

const SAMPLE = { characters: 200_000, rows: 60 };

/** Stands in for the separator of a file with one column. */
const NO_SEPARATOR = '\u001f';

const LENIENT: Options = {
  record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
  relax_column_count: true,
  relax_quotes: true,
  skip_empty_lines: true,
  ltrim: true,
};

export interface Delimited {
  rows: GridRow[];
  /** Empty for a file with one column. */
  separator: string;
  warnings: string[];
}

function sample(text: string, delimiter: string): string[][] {
  const rows: string[][] = [];
  const keep = (cells: string[]) => void (cells.some((cell) => cell.trim()) && rows.push(cells));
  try {
    parse(text.slice(0, SAMPLE.characters), { ...LENIENT, delimiter, to: SAMPLE.rows, on_record: keep });
  } catch (error) {
    // The sample may end inside quotes. The rows before that count.
    if (!(error instanceof CsvError)) throw error;
  }
  return rows;
}

/** A list under a plain heading, whose commas are those of "Doe, Jane" or of 12,5. */
function commasAreText([heading = [], ...rows]: string[][], text: string): boolean {
  if (heading.length > 1) return false;
  const isDecimal = (cells: string[]) => /^-?[\d.]+(,\d+)?$/.test(cells.join().trim());
  const isProse = !/,\S/.test(text.slice(0, SAMPLE.characters)) && rows.every(({ length }) => length <= 2);
  return isProse || rows.every(isDecimal);
}

/** The separator that splits the most rows, and splits them alike. */
function findSeparator(text: string): string {
  let best = { separator: '', score: 0 };
  for (const separator of SEPARATORS) {
    const rows = sample(text, separator);
    const widths = rows.map(({ length }) => length).filter((width) => width > 1);
    if ((rows[0]?.length ?? 0) < 2 && widths.length < 2) continue;
    if (separator === ',' && commasAreText(rows, text)) continue;
    const alike = Math.max(...widths.map((width) => widths.filter((other) => other === width).length));
    const score = widths.length + alike + Math.min(...widths, 500) / 1000;
    if (score > best.score) best = { separator, score };
  }
  return best.separator;
}

/** Programs write ="00501" to keep Excel from dropping the zeros. */
const cellOf = (text: string) => cleanCell(text).replace(/^="([^"]*)"$/, '$1');

function split(text: string, options: Options, firstNumber: number, maxRows: number): GridRow[] {
  const rows: GridRow[] = [];
  let records = 0;
  try {
    parse(text, {
      ...options,
      on_record(cells: string[], { empty_lines: emptyLines }) {
        addRow(rows, firstNumber + records++ + emptyLines, cells.map(cellOf), maxRows);
        return undefined;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // Text after a closing quote is an error only to the parser that also trims there.
    if (options.rtrim && error.code !== 'CSV_QUOTE_NOT_CLOSED') {
      return split(text, { ...options, rtrim: false }, firstNumber, maxRows);
    }
    throw unreadable(
      `row ${firstNumber + records + Number(error.empty_lines)} opens a quotation mark that is never closed`,
      'Inside a quoted cell, write a quotation mark twice.',
    );
  }
  return rows;
}

/** Splits CSV or TSV into cells, as they were typed. It is synchronous, so call it off the event loop. */
export function readDelimited(
  text: string,
  { separator: given, maxRows = Infinity }: { separator?: string; maxRows?: number } = {},
): Delimited {
  const fenced = /^\s*```\w*[\r\n]+/.exec(text);
  const unfenced = fenced ? text.slice(fenced[0].length).trimEnd().replace(/```$/, '') : text;
  // Excel takes this line for an instruction, and does not count it as a row.
  const declared = /^"?sep=(.)"?[\t,;]*(?:\r\n|\n|\r)/i.exec(unfenced);
  const body = unfenced.slice(declared?.[0].length);

  if (!/[^\s,;|]/.test(body)) return { rows: [], separator: '', warnings: [] };

  const separator = given ?? declared?.[1] ?? findSeparator(body);
  const options = { ...LENIENT, delimiter: separator || NO_SEPARATOR, rtrim: true };
  const rows = split(body, options, fenced ? 2 : 1, maxRows);
  const unsplit =
    !separator && !body.includes('"') && rows.some(({ cells }) => /[,;\t]/.test(cells.join('')));
  const warning =
    'The file was read as one column, since its first row has no separator. If that is wrong, send separator.';
  return { rows, separator, warnings: unsplit ? [warning] : [] };
}
