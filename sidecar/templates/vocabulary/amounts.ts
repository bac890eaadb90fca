/** Arithmetic is decimal, and its results are text, so that no amount is ever a binary fraction. */
import Big from 'big.js';
import { isAmbiguous, readingsOf, splitUnit } from '../../spreadsheets/numbers.ts';
import { currencyOf, localeOf } from '../conventions.ts';
import { isEmpty, textOf, valueAt } from '../data.ts';
import { BadValue, type Call, convention, remembered, type Word } from './word.ts';

const MAX_DECIMALS = 20;

const numberFormat = remembered(
  (locale, options: Intl.NumberFormatOptions) => new Intl.NumberFormat(locale, options),
);

/** An empty value is 0. */
export function amountOf(value: unknown, variable?: string): Big {
  if (isEmpty(value)) return new Big(0);
  if (typeof value === 'number') return new Big(Number.isInteger(value) ? value : value.toPrecision(15));
  const { amount } = splitUnit(typeof value === 'string' ? value.trim() : '');
  const readings = readingsOf(amount.replace(/^\+/, ''));
  if (isAmbiguous(readings) && amount.includes(',')) {
    throw new BadValue(
      value,
      `may mean ${readings['.']} or ${readings[',']}; write it as one of those`,
      variable,
    );
  }
  const digits = readings['.'] ?? readings[','];
  if (!digits) throw new BadValue(value, 'is not a number', variable);
  return new Big(digits);
}

const plain = (amount: Big) => amount.round(MAX_DECIMALS).toFixed();
const currencyIn = (call: Call) => convention(call, 'currency', currencyOf, 'a currency code such as EUR');

/** 2 for euros, 0 for yen, 3 for Kuwaiti dinars. */
function minorDigits(call: Call): number {
  const format = numberFormat('en', { style: 'currency', currency: currencyIn(call) });
  return format.resolvedOptions().maximumFractionDigits ?? 2;
}

function decimalsOf(value: unknown): number | undefined {
  if (isEmpty(value)) return undefined;
  const decimals = Number(value);
  if (Number.isInteger(decimals) && decimals >= 0 && decimals <= MAX_DECIMALS) return decimals;
  throw new BadValue(value, `is not a number of decimals from 0 to ${MAX_DECIMALS}`);
}

function formatted(value: unknown, call: Call, options: Intl.NumberFormatOptions): string {
  if (isEmpty(value)) return '';
  const decimals = decimalsOf(call.hash.decimals);
  const format = numberFormat(convention(call, 'locale', localeOf, 'a locale such as de-DE'), {
    ...options,
    ...(decimals !== undefined && { minimumFractionDigits: decimals, maximumFractionDigits: decimals }),
    useGrouping: call.hash.grouping === false ? false : 'auto',
    signDisplay: 'negative',
  });
  return format.format(plain(amountOf(value)) as Intl.StringNumericLiteral);
}

const total = (amounts: Big[]) => amounts.reduce((sum, amount) => sum.plus(amount), new Big(0));

function lineAmount(quantity: unknown, price: unknown, call: Call): Big {
  const count = isEmpty(quantity) ? new Big(1) : amountOf(quantity, 'quantity');
  return count.times(amountOf(price, 'price')).round(minorDigits(call));
}

function itemsOf(list: unknown): unknown[] {
  if (isEmpty(list)) return [];
  if (Array.isArray(list)) return list;
  throw new BadValue(list, 'is not a list');
}

/** A discount of $50 must not pass for one of 50%. */
function percentOf(value: unknown, variable: string, most?: number): Big {
  const percent = amountOf(value, variable);
  const { before, after } = splitUnit(textOf(value).trim());
  if (/^%?$/.test((before + after).trim()) && percent.lte(most ?? percent)) return percent;
  throw new BadValue(value, `is not a percentage${most ? ` up to ${most}` : ''}`, variable);
}

/** Each figure is rounded once and the total is their sum, so that what is printed adds up. */
function totals(list: unknown, call: Call) {
  const share = (amount: Big, percent: Big) => amount.times(percent).times('0.01').round(minorDigits(call));
  const byRate = new Map<string, Big>();
  for (const item of itemsOf(list)) {
    const own = valueAt(item, 'taxRate');
    const rate = plain(percentOf(isEmpty(own) ? call.hash.taxRate : own, 'taxRate'));
    const amount = lineAmount(valueAt(item, 'quantity'), valueAt(item, 'price'), call);
    byRate.set(rate, amount.plus(byRate.get(rate) ?? 0));
  }

  const groups = [...byRate].map(([rate, amount]) => {
    const discount = share(amount, percentOf(call.hash.discount, 'discount', 100));
    return { rate, amount, discount, tax: share(amount.minus(discount), new Big(rate)) };
  });
  const sumOf = (key: 'amount' | 'discount' | 'tax') => total(groups.map((group) => group[key]));
  return {
    subtotal: plain(sumOf('amount')),
    discount: plain(sumOf('discount')),
    taxes: groups.filter(({ rate }) => rate !== '0').map(({ rate, tax }) => ({ rate, amount: plain(tax) })),
    tax: plain(sumOf('tax')),
    total: plain(sumOf('amount').minus(sumOf('discount')).plus(sumOf('tax'))),
  };
}

function arithmetic(step: (result: Big, next: Big, given: unknown) => Big): Word {
  return {
    takes: ['number'],
    run: ([first, ...rest]) =>
      plain(rest.reduce<Big>((result, next) => step(result, amountOf(next), next), amountOf(first))),
  };
}

export const AMOUNTS: Record<string, Word> = {
  number: {
    takes: ['number'],
    run: ([value], call) => formatted(value, call, { maximumFractionDigits: MAX_DECIMALS }),
  },
  money: {
    takes: ['money', 'text'],
    run([value, currency], given) {
      const call = { ...given, hash: { currency, ...given.hash } };
      const { before, after } = splitUnit(textOf(value).trim());
      // Many currencies are dollars.
      const named = before + after !== '$' && currencyOf(before + after);
      if (named && named !== currencyIn(call))
        call.warn(value, `was printed in ${currencyIn(call)}; send currency=${named}`);
      // A unit price may be finer than a cent.
      const fine = given.hash.exact === true && { maximumFractionDigits: 6 };
      return formatted(value, call, { style: 'currency', currency: currencyIn(call), ...fine });
    },
  },
  add: arithmetic((result, next) => result.plus(next)),
  subtract: arithmetic((result, next) => result.minus(next)),
  multiply: arithmetic((result, next) => result.times(next)),
  divide: arithmetic((result, next, given) => {
    if (next.eq(0)) throw new BadValue(given, 'cannot be divided by');
    return result.div(next);
  }),
  round: {
    takes: ['number'],
    run: ([value, decimals]) => amountOf(value).toFixed(decimalsOf(decimals) ?? 0),
  },
  sum: {
    takes: ['list'],
    run([list, field]) {
      const name = field === undefined ? undefined : textOf(field);
      return plain(total(itemsOf(list).map((item) => amountOf(name ? valueAt(item, name) : item, name))));
    },
  },
  amount: {
    takes: ['number', 'money'],
    asks: true,
    run: ([quantity, price], call) => (isEmpty(price) ? '' : plain(lineAmount(quantity, price, call))),
  },
  totals: { takes: ['list'], run: ([list], call) => totals(list, call) },
};
