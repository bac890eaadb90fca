import { plainDigits } from './numbers.ts';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** What a text means in each order that it can be read in, as `2026-03-31` or `2026-03-31T14:30:00`. */
export type DateReadings = Partial<Record<DateOrder, string>>;

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);

const TIME = String.raw`(?:,?[ T](\d\d?):(\d\d)(?::(\d\d))? ?([ap]m)?)?$`;
const IN_DIGITS = new RegExp(String.raw`^(\d{1,4})([./-]) ?(\d\d?)\2 ?(\d{1,4})\.?${TIME}`, 'i');
const DAY_FIRST = new RegExp(
  String.raw`^(\d\d?)(?:st|nd|rd|th|\.)?[ -]([a-z]{3,9})\.?[ -](\d{4}|\d\d)${TIME}`,
  'i',
);
const MONTH_FIRST = new RegExp(String.raw`^([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})${TIME}`, 'i');

const pad = (number: number | string) => String(number).padStart(2, '0');

function isoDate(year = '', month: number | string = '', day = ''): string | undefined {
  if (![2, 4].includes(year.length) || day.length > 2) return undefined;
  // Excel's rule for a year of two digits.
  const fullYear = year.length === 4 ? year : `${Number(year) < 30 ? 20 : 19}${year}`;
  const iso = `${fullYear}-${pad(month)}-${pad(day)}`;
  const date = new Date(`${iso}T00:00Z`);
  return date.getUTCDate() === Number(day) ? iso : undefined;
}

function withTime(
  date: string | undefined,
  [hour, minute, second = '00', half]: string[],
): string | undefined {
  if (!date || !hour) return date;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hour);
  const isTime = hours < 24 && Number(minute) < 60 && Number(second) < 60;
  return isTime ? `${date}T${pad(hours)}:${minute}:${second}` : undefined;
}

function inAnyOrder(iso: string | undefined): DateReadings {
  return iso ? { dmy: iso, mdy: iso, ymd: iso } : {};
}

function monthNumber(name = ''): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

export function dateReadingsOf(typed: string): DateReadings {
  if (typed.length < 6 || typed.length > 40) return {};
  const text = plainDigits(typed).replace(/^(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일]/, '$1-$2-$3');

  const digits = IN_DIGITS.exec(text);
  if (digits) {
    const [, first = '', mark, second, third, ...time] = digits;
    if (first.length === 4) return inAnyOrder(withTime(isoDate(first, second, third), time));
    // 1.2.10 is a version.
    if (mark === '.' && third?.length === 2 && `${first}${second}`.length < 4) return {};
    const readings = {
      dmy: isoDate(third, second, first),
      mdy: isoDate(third, first, second),
      ymd: isoDate(first, second, third),
    };
    return Object.fromEntries(
      Object.entries(readings).flatMap(([order, date]) => {
        const iso = withTime(date, time);
        return iso ? [[order, iso]] : [];
      }),
    );
  }

  const dayFirst = DAY_FIRST.exec(text);
  const [, one, two, year, ...time] = dayFirst ?? MONTH_FIRST.exec(text) ?? [];
  const [day, month] = dayFirst ? [one, two] : [two, one];
  return inAnyOrder(year && withTime(isoDate(year, monthNumber(month), day), time));
}

/** The orders that people use for dates which look like this one: points mean the day first, and a short year is last. */
export function usualOrders(typed: string): DateOrder[] {
  return /^\d\d?\./.test(typed) ? ['dmy'] : ['dmy', 'mdy'];
}

/** Whether a date is written out for reading, as in 31 March 2026, and not shortened as a program would. */
export function isWrittenOut(typed: string): boolean {
  return /[年년]/.test(typed) || MONTHS.includes(/[a-z]{3,}(?= )/i.exec(typed)?.[0].toLowerCase() ?? '');
}

/** A spreadsheet's count of days. The time is left out if it is midnight, unless `timed`. */
export function dateOfSerial(serial: number, { from1904 = false, timed = false } = {}): string | undefined {
  // Excel counts a 29 February 1900, which there never was.
  const days = from1904 ? serial - 24_107 : serial - (serial < 60 ? 25_568 : 25_569);
  if (!(serial >= 0 && days < 2_932_897)) return undefined;
  const iso = new Date(Math.round(days * 86_400) * 1000).toISOString().slice(0, 19);
  return timed ? iso : iso.replace('T00:00:00', '');
}
