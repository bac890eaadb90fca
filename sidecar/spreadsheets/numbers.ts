import Big from 'big.js';

export type DecimalMark = '.' | ',';

/** What a text means under each decimal mark that it can be read with, as plain digits such as `-1234.50`. */
export type Readings = Partial<Record<DecimalMark, string>>;

const MAX_LENGTH = 60;

const FORMS: [DecimalMark, RegExp][] = [
  ['.', /^(\d*|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|[1-9]\d{0,2}(?:[ '’]\d{3})+)(?:\.(\d+))?$/],
  [',', /^(\d*|[1-9]\d{0,2}(?:\.\d{3})+|[1-9]\d{0,2}(?:[ '’]\d{3})+)(?:,(\d+))?$/],
];

const NEGATIVE = /^(?:- ?(.+)|(.+)-|\((.+)\))$/;
const EXPONENT = /^(\d+(?:[.,]\d+)?)e([+-]\d\d?)$/i;

const UNIT = String.raw`(?:[A-Z]{0,2}\p{Sc}|[A-Z]{3}|%|kr\.?|zł|Kč|Ft|Fr\.|lei|円|元)`;
const UNIT_BEFORE = new RegExp(`^([-(]?)(${UNIT} ?)(?=[-\\d.,])`, 'u');
const UNIT_AFTER = new RegExp(`(?<=\\d)( ?${UNIT})(\\)?)$`, 'u');

/** Digits, signs and spaces in their ASCII forms. */
export function plainDigits(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text
    .normalize('NFKC')
    .replace(/[\u200e\u200f\u061c]/g, '')
    .replace(/[−–]/g, '-')
    .replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replaceAll('٫', '.')
    .replaceAll('٬', ',');
}

/** Parts an amount from the currency or percent sign beside it. */
export function splitUnit(text: string): { before: string; amount: string; after: string } {
  if (text.length > MAX_LENGTH) return { before: '', amount: text, after: '' };
  const plain = plainDigits(text);
  return {
    before: UNIT_BEFORE.exec(plain)?.[2] ?? '',
    amount: plain.replace(UNIT_BEFORE, '$1').replace(UNIT_AFTER, '$2'),
    after: UNIT_AFTER.exec(plain)?.[1] ?? '',
  };
}

/** Takes the `amount` of `splitUnit`. There are two different readings for the likes of 1,234 and none for text. */
export function readingsOf(amount: string): Readings {
  if (amount.length > MAX_LENGTH || !/\d/.test(amount)) return {};
  const negative = NEGATIVE.exec(amount);
  const unsigned = negative ? negative.slice(1).join('') : amount;
  const [, mantissa = unsigned, exponent] = EXPONENT.exec(unsigned) ?? [];

  const readings: Readings = {};
  for (const [mark, form] of FORMS) {
    const [matched, whole = '', fraction] = form.exec(mantissa) ?? [];
    if (!matched || (exponent && /\D/.test(whole))) continue;
    let digits = (whole.replace(/\D/g, '') || '0') + (fraction ? `.${fraction}` : '');
    if (exponent) {
      const decimals = Math.max(0, (fraction?.length ?? 0) - Number(exponent));
      digits = new Big(`${digits}e${exponent}`).toFixed(decimals);
    }
    readings[mark] = (negative ? '-' : '') + digits;
  }
  return readings;
}

export function isAmbiguous(readings: Readings): boolean {
  return readings['.'] !== undefined && readings[','] !== undefined && readings['.'] !== readings[','];
}

export function looksLikeNumber(text: string): boolean {
  return Object.keys(readingsOf(splitUnit(text).amount)).length > 0;
}
