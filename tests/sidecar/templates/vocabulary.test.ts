import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { needsOwnContext } from '../../../sidecar/render/document.ts';
import { baseStyles } from '../../../sidecar/templates/brand.ts';
import { localeOf, timeZoneOf } from '../../../sidecar/templates/conventions.ts';
import { compileTemplate } from '../../../sidecar/templates/fill.ts';
import { DEFAULT_CONVENTIONS } from '../../../sidecar/templates/template.ts';
import { findVariables } from '../../../sidecar/templates/variables.ts';

function fill(source, data = {}, conventions = {}) {
  const filled = compileTemplate(source, 'html')(data, {
    conventions: { ...DEFAULT_CONVENTIONS, ...conventions },
  });
  return { ...filled, text: filled.text.replace(/[\u00a0\u202f]/g, ' ') };
}

describe('helpers', () => {
  const GERMAN = { locale: 'de-DE', currency: 'EUR' };
  test.each([
    ['{{money a}}', 1234.5, {}, '$1,234.50'],
    ['{{money a}}', '1.234,50 €', GERMAN, '1.234,50 €'],
    ['{{money a}}', 1.005, {}, '$1.01'],
    ['{{money a}}', '90071992547409931.15', {}, '$90,071,992,547,409,931.15'],
    ['{{money a}}', '(12.50)', {}, '-$12.50'],
    ['{{money a}}', -0.001, {}, '$0.00'],
    ['{{money a "jpy"}}', 1234.5, {}, '¥1,235'],
    ['{{money a currency="KWD"}}', '1,5', {}, 'KWD 1.500'],
    ['{{money a exact=true}}', '0.125', {}, '$0.125'],
    ['{{money a}}', '', {}, ''],
    ['{{number a}} {{number a decimals=0 grouping=false}}', '1234.50', GERMAN, '1.234,5 1235'],
    [
      '{{add a 0.2}} {{multiply a 3}} {{subtract a 1}} {{round (divide a 3) 3}}',
      0.1,
      {},
      '0.3 0.3 -0.9 0.033',
    ],
    ['{{sum a "n"}}', [{ n: '0,1' }, { n: 0.2 }, {}], {}, '0.3'],
    ['{{date a}}', '2026-03-31', { timeZone: 'America/Los_Angeles' }, 'March 31, 2026'],
    [
      '{{date a time=true}}',
      '2026-03-31T22:30:00Z',
      { ...GERMAN, timeZone: 'Europe/Berlin' },
      '1. April 2026 um 00:30',
    ],
    [
      '{{date a "YYYY-MM-DD [at] HH:mm"}}',
      '2026-01-01T00:00:00+01:00',
      { timeZone: '+05:30' },
      '2026-01-01 at 04:30',
    ],
    ['{{date a "HH:mm" timeZone="America/St_Johns"}}', 1767225600, {}, '20:30'],
    ['{{date a "time"}}', '2026-03-31 14:05', { timeZone: 'Asia/Tokyo' }, '2:05 PM'],
    ['{{date a "medium" locale="fr_FR"}}', 'March 5, 2026', {}, '5 mars 2026'],
    ['{{date a}}', '02.03.2026', { locale: 'ja' }, '2026年3月2日'],
    ['{{upper a}} {{slug a}} {{truncate a 4}}', 'Straße Zoë', {}, 'STRASSE ZOË straße-zoe Str…'],
    [
      '{{pad a 4}} {{default b a}} {{#if (gt a 6.5)}}more{{/if}} {{#if (eq a "7")}}same{{/if}}',
      7,
      {},
      '0007 7 more same',
    ],
    ['{{direction a}} {{direction 1}} {{@direction}}', 'PDF دليل المستخدم', { locale: 'he' }, 'rtl rtl rtl'],
    [
      '{{markdown a inline=true}}',
      '**b** <i onx=1> [c](javascript:x)',
      {},
      '<strong>b</strong> &lt;i onx=1&gt; [c](javascript:x)',
    ],
  ])('%s with %j', (source, a, conventions, text) => {
    expect(fill(source, { a }, conventions)).toEqual({ text, missing: [], warnings: [] });
  });

  test('a variable may have the name of a helper', () => {
    expect(
      fill('{{date}} {{date date "YYYY"}} {{#number}}{{.}}{{/number}}', { date: '2026-03-31', number: [1] })
        .text,
    ).toBe('2026-03-31 2026 1');
  });

  test('a missing argument is named, unless the helper asks whether it is there', () => {
    expect(fill('{{money (add a 1)}}{{default b "x"}}{{#if (eq c 1)}}{{/if}}{{qr d}}').missing).toEqual([
      'a',
      'd',
    ]);
  });

  test.each([
    [
      '{{date a}}',
      '01/02/2026',
      '01/02/2026',
      /^a is "01\/02\/2026", which may have the day or the month first/,
    ],
    ['{{date a}}', '2026-02-30', '2026-02-30', /is not a date/],
    ['{{money a}}', '5 €', '$5.00', /send currency=EUR/],
  ])('%s with %j gives a warning', (source, a, text, warning) => {
    expect(fill(source, { a })).toMatchObject({ text, warnings: [expect.stringMatching(warning)] });
  });

  test.each([
    ['{{money a}}', 'twelve', 'a is "twelve", which is not a number.'],
    ['{{number a}}', '1,234', 'may mean 1234 or 1.234'],
    ['{{money 1 currency=a}}', 'euros', 'a is "euros", which is not a currency code'],
    ['{{divide 1 a}}', 0, 'cannot be divided by'],
    ['{{date "2026-01-01" a}}', 'dd.MM.yyyy', 'a pattern such as DD.MM.YYYY'],
    ['{{barcode a}}', '2001234567890', 'wrong check digit'],
    ['{{barcode a}}', '4.00638E+12', 'lost its last digits'],
    ['{{barcode a type="ean8"}}', 'abc', 'does not fit ean8'],
    ['{{qr a}}', 'x'.repeat(3000), 'longer than the 2328 bytes'],
  ])('%s refuses a bad value', (source, a, message) => {
    expect(() => fill(source, { a })).toThrow(message);
  });

  test('no value opens a tag through a helper or a partial', () => {
    const value = '"><u onclick=x>';
    const source =
      '{{> badge}}{{> watermark}}{{> brand}}{{badge "a" tone=status}}{{qr status color=status}}{{barcode status}}{{date status}}';
    const { text } = fill(
      source,
      { status: value, watermark: value },
      { brand: { name: value, logo: value } },
    );
    expect(text).not.toMatch(/<u|onclick=/);
    expect(text.match(/&lt;u onclick/g)).toHaveLength(6);
  });
});

describe('totals', () => {
  const source =
    '{{#with (totals items taxRate=rate discount=off)}}{{subtotal}} {{discount}} {{tax}} {{total}}{{/with}}';

  test.each([
    ['USD', 2],
    ['JPY', 0],
    ['KWD', 3],
  ])('in %s they are what whole-number arithmetic gives', (currency, digits) => {
    const template = compileTemplate(source, 'html');
    const rounded = (dividend: bigint, divisor: bigint) => (2n * dividend + divisor) / (2n * divisor);
    const line = fc.tuple(fc.bigInt(0n, 99_999n), fc.bigInt(0n, 10n ** 15n));
    fc.assert(
      fc.property(
        fc.array(line, { maxLength: 30 }),
        fc.bigInt(0n, 300n),
        fc.bigInt(0n, 100n),
        (lines, rate, off) => {
          const decimal = (units: bigint, places: number, mark = ',') =>
            String(units)
              .padStart(places + 1, '0')
              .replace(new RegExp(`(?=\\d{${places}}$)`), places ? mark : '');
          const items = lines.map(([quantity, price]) => ({
            quantity: decimal(quantity, 2),
            price: decimal(price, 4),
          }));
          const subtotal = lines.reduce(
            (sum, [quantity, price]) => sum + rounded(quantity * price, 10n ** BigInt(6 - digits)),
            0n,
          );
          const discount = rounded(subtotal * off, 100n);
          const tax = rounded((subtotal - discount) * rate, 1000n);
          const expected = [subtotal, discount, tax, subtotal - discount + tax].map((units) =>
            decimal(units, digits, '.').replace(/\.0*$|(\.\d*[1-9])0*$/, '$1'),
          );
          const data = { items, rate: `${decimal(rate, 1)}%`, off: Number(off) };
          expect(template(data, { conventions: { ...DEFAULT_CONVENTIONS, currency } }).text).toBe(
            expected.join(' '),
          );
        },
      ),
      { seed: 1, numRuns: 40 },
    );
  });

  test('a line may have its own tax rate, 0 too', () => {
    const items = [{ price: 100 }, { price: '10,05', quantity: 3, taxRate: 7 }, { price: 50, taxRate: 0 }];
    expect(fill(source, { items, rate: 19 }).text).toBe('180.15 0 21.11 201.26');
  });
});

test('locales and time zones are taken as WordPress spells them', () => {
  expect(['de_DE_formal', 'pt_PT_ao90', 'zh-hant-tw', 'German'].map(localeOf)).toEqual([
    'de-DE',
    'pt-PT',
    'zh-Hant-TW',
    undefined,
  ]);
  expect(['UTC+2', '-03:30', 'europe/berlin', 'Mars'].map(timeZoneOf)).toEqual([
    '+02:00',
    '-03:30',
    'Europe/Berlin',
    undefined,
  ]);
});

test('variables get their types from their use', () => {
  const html = `<h1>{{post.title}}</h1>{{#if photo}}<img src="{{photo}}">{{/if}}{{#if vip}}*{{/if}}{{brand.name}}
    {{#each lines as |line|}}{{line.what}} {{money price}} {{date ../dueDate}} {{@index}}{{/each}}{{lines.length}}
    {{#with shop}}{{markdown about}}{{qr @root.link}}{{/with}}{{default labels.total "Total"}}{{> badge}}`;
  const brief = ({ name, type, required, fields }) =>
    `${name} ${type}${required ? '!' : ''}${fields ? ` (${fields.map(brief).join(', ')})` : ''}`;
  const variables = findVariables([html, 'p { color: {{tint}} }']);
  expect(variables.map(brief)).toEqual([
    'post.title text!',
    'photo image',
    'vip boolean',
    'lines list! (what text!, price money!)',
    'dueDate date!',
    'shop.about markdown',
    'link url',
    'labels.total text',
    'status text',
    'tint color!',
  ]);
  expect([variables[4], variables[7]]).toMatchObject([
    { label: 'Due date' },
    { label: 'Total', default: 'Total', advanced: true },
  ]);
});

describe('base styles', () => {
  test('a page gets only the fonts that it names, for the letters that it has', () => {
    const faces = (html, css) => baseStyles([{ html, css }]).match(/@font-face/g)?.length ?? 0;
    expect([
      faces('Winter', 'p{font:9px serif}'),
      faces('a', 'p{font:9px Inter}'),
      faces('Ж', 'p{font:9px Inter}'),
    ]).toEqual([0, 1, 2]);
  });

  test('no font looks like a script, which would cost a page its warm tab', () => {
    const css = `font-family:Inter,Fraunces;italic;${[3, 5, 6, 7, 8].map((weight) => `font-weight:${weight}00;`).join('')}`;
    expect(needsOwnContext(baseStyles([{ html: '&#1;', css }]))).toBe(false);
  });

  test('a brand cannot leave its declarations', () => {
    const hostile = '");}</style>\n\\';
    const styles = baseStyles([], { font: hostile, logo: hostile });
    expect(styles.replace(/"[^"<\n]*"/g, 'S')).toBe(
      'html:root{--brand-font:S;--brand-heading-font:S;--brand-logo:url(S)}',
    );
  });
});
