import { format, getFormatDateInfo, getFormatInfo } from 'numfmt';
import { dateOfSerial } from './dates.ts';

/** The formats that a workbook names only by number. Those from 27 are the dates of East Asian editions. */
const BUILT_IN: [ids: number[], pattern: string][] = [
  [[1], '0'],
  [[2], '0.00'],
  [[3, 5, 6, 37, 38, 41, 42], '#,##0'],
  [[4, 7, 8, 39, 40, 43, 44], '#,##0.00'],
  [[9], '0%'],
  [[10], '0.00%'],
  [[14, 15, 16, 17, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58], 'yyyy-mm-dd'],
  [[18, 20, 32], 'hh:mm'],
  [[19, 21, 33], 'hh:mm:ss'],
  [[22], 'yyyy-mm-dd hh:mm'],
  [[45, 47], 'mm:ss'],
  [[46], '[h]:mm:ss'],
];

export function builtInPattern(id: number): string {
  return BUILT_IN.find(([ids]) => ids.includes(id))?.[1] ?? 'General';
}

export type Formatter = (value: number) => string;

/** A spreadsheet keeps 15 digits; the rest is the noise of binary fractions. */
const general: Formatter = (value) =>
  Number.isInteger(value)
    ? BigInt(value).toString()
    : format('0.###############', Number(value.toPrecision(15)));

/**
 * Writes a number with the digits that its cell shows, but in one spelling: ISO dates, and no grouping or currency.
 * With `asShown`, in the cell's own format.
 */
export function formatterFor(pattern: string, from1904: boolean, asShown: boolean): Formatter {
  try {
    const { type, isDate, maxDecimals, minDecimals } = getFormatInfo(pattern);
    const shown: Formatter = (value) =>
      format(pattern, value + (isDate && from1904 ? 1462 : 0), { throws: false }).trim();
    if (['general', 'text', 'error'].includes(type)) return general;
    if (asShown || type === 'percent') return shown;
    if (isDate) {
      const { year, month, day, hours } = getFormatDateInfo(pattern);
      if (!year && !month && !day) return (value) => format(pattern, value, { throws: false });
      const date: Formatter = (value) => dateOfSerial(value, { from1904, timed: hours }) ?? general(value);
      return hours ? date : (value) => date(Math.floor(value + 1e-9));
    }
    // Postal codes, article and telephone numbers.
    if (/^[^#.,;]*0[^#.,;]*0[^#.,;]*$/.test(pattern) && type !== 'scientific') return shown;
    if (type === 'scientific' || type === 'fraction') return general;
    const digits = `0.${'0'.repeat(minDecimals).padEnd(maxDecimals, '#')}`;
    return (value) => format(digits, value).replace(/\.$/, '');
  } catch {
    return general;
  }
}
