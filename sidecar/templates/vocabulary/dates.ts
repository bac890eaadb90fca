import { dateReadingsOf, usualOrders } from '../../spreadsheets/dates.ts';
import { localeOf, timeZoneOf } from '../conventions.ts';
import { isEmpty, textOf } from '../data.ts';
import { BadValue, convention, remembered, type Word } from './word.ts';

const STYLES = ['short', 'medium', 'long', 'full'] as const;

/** A moment, with its offset. Anything else is a day or a time on the wall, which no time zone moves. */
const MOMENT = /^(\d{4}-\d\d-\d\d)[T ]\d\d:\d\d(:\d\d(\.\d+)?)? ?(Z|[+-]\d\d:?\d\d)$/i;

const dateFormat = remembered(
  (locale, options: Intl.DateTimeFormatOptions) => new Intl.DateTimeFormat(locale, options),
);

/** A date whose fields in UTC are what a clock in the zone shows. Node 20's Intl takes no offset for a zone. */
function onTheWall(moment: number, zone: string): Date {
  if (Number.isNaN(new Date(moment).getTime())) return new Date(NaN);
  const offset = /^[+-]/.test(zone)
    ? zone
    : dateFormat('en', { timeZone: zone, timeZoneName: 'longOffset' }).format(moment);
  const [, sign = '+', hours = 0, minutes = 0] = /([+−-])(\d\d):(\d\d)/.exec(offset) ?? [];
  return new Date(moment + (sign === '+' ? 1 : -1) * (Number(hours) * 60 + Number(minutes)) * 60_000);
}

function read(value: unknown, zone: string): Date | 'ambiguous' {
  // Seconds since 1970, or milliseconds. A smaller number is a year or a spreadsheet's day.
  if (typeof value === 'number')
    return onTheWall(value < 1e8 ? NaN : value < 1e11 ? value * 1000 : value, zone);
  const text = textOf(value).trim();
  if (/^(now|today)$/i.test(text)) return onTheWall(Date.now(), zone);
  const day = MOMENT.exec(text)?.[1];
  if (day) return onTheWall(dateReadingsOf(day).ymd ? Date.parse(text) : NaN, zone);

  const readings = dateReadingsOf(text.replace(/(?<=:\d\d)\.\d+$/, ''));
  const [iso, other] = new Set(usualOrders(text).flatMap((order) => readings[order] ?? []));
  return other ? 'ambiguous' : new Date(iso?.includes('T') ? `${iso}Z` : (iso ?? NaN));
}

function inPattern(date: Date, pattern: string, locale: string): string {
  const iso = date.toISOString();
  const name = (options: Intl.DateTimeFormatOptions) => () =>
    dateFormat(locale, { ...options, calendar: 'gregory', timeZone: 'UTC' }).format(date);
  const digits = (from: number, to: number) => () => iso.slice(from, to);
  const tokens: Record<string, () => string> = {
    YYYY: digits(0, 4),
    YY: digits(2, 4),
    MMMM: name({ month: 'long' }),
    MMM: name({ month: 'short' }),
    MM: digits(5, 7),
    M: () => String(date.getUTCMonth() + 1),
    DD: digits(8, 10),
    D: () => String(date.getUTCDate()),
    dddd: name({ weekday: 'long' }),
    ddd: name({ weekday: 'short' }),
    HH: digits(11, 13),
    mm: digits(14, 16),
    ss: digits(17, 19),
  };
  const token = new RegExp(`\\[([^\\]]*)\\]|${Object.keys(tokens).join('|')}`, 'g');
  return pattern.replace(token, (found, literal?: string) => literal ?? tokens[found]!());
}

export const DATES: Record<string, Word> = {
  date: {
    takes: ['date', 'text'],
    run([value, second], call) {
      if (isEmpty(value)) return '';
      const locale = convention(call, 'locale', localeOf, 'a locale such as de-DE');
      const date = read(value, convention(call, 'timeZone', timeZoneOf, 'a time zone such as Europe/Berlin'));
      if (date === 'ambiguous' || Number.isNaN(date.getTime())) {
        const problem =
          date === 'ambiguous' ? 'may have the day or the month first' : 'is not a date like 2026-03-31';
        call.warn(value, `${problem}, and was printed as it is`);
        return value;
      }

      const format = textOf(call.hash.format ?? second ?? 'long');
      const dateStyle = STYLES.find((style) => style === format);
      if (dateStyle) {
        const timeStyle = call.hash.time === true ? 'short' : undefined;
        return dateFormat(locale, { dateStyle, timeStyle, timeZone: 'UTC' }).format(date);
      }
      if (format === 'time') return dateFormat(locale, { timeStyle: 'short', timeZone: 'UTC' }).format(date);
      if (/YY|M|D|ddd|HH/.test(format) && !/yy|(?<!d)dd(?!d)/.test(format))
        return inPattern(date, format, locale);
      throw new BadValue(
        format,
        `is not ${STYLES.join(', ')}, time or a pattern such as DD.MM.YYYY`,
        'The date format',
      );
    },
  },
};
