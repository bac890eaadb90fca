import { isEmpty, textOf } from '../data.ts';
import { amountOf } from './amounts.ts';
import type { Word } from './word.ts';

const isSet = (value: unknown) => Boolean(value) && !isEmpty(value);

function comparison(holds: (sign: number) => boolean): Word {
  return { takes: ['number'], asks: true, run: ([a, b]) => holds(amountOf(a).cmp(amountOf(b))) };
}

export const LOGIC: Record<string, Word> = {
  default: { asks: true, run: (values) => values.find((value) => !isEmpty(value)) ?? '' },
  // As text, since the cells of a spreadsheet are.
  eq: { takes: ['text'], asks: true, run: ([a, b]) => textOf(a) === textOf(b) },
  ne: { takes: ['text'], asks: true, run: ([a, b]) => textOf(a) !== textOf(b) },
  gt: comparison((sign) => sign > 0),
  gte: comparison((sign) => sign >= 0),
  lt: comparison((sign) => sign < 0),
  lte: comparison((sign) => sign <= 0),
  and: { takes: ['boolean'], asks: true, run: (values) => values.every(isSet) },
  or: { takes: ['boolean'], asks: true, run: (values) => values.some(isSet) },
  not: { takes: ['boolean'], asks: true, run: ([value]) => !isSet(value) },
};
