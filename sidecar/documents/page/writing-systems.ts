import { attribute, type Element, hasClass, isElement, setAttribute, textOf } from '../html-tree.ts';

const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}]/u;
const BLOCK =
  /^(body|p|h[1-6]|li|[uod]l|d[dt]|table|t[dh]|caption|blockquote|figcaption|summary|div|header|nav)$/;

/** By most of the words, since a sentence may well begin with a foreign name. Undefined without any. */
function directionOf(text: string): 'rtl' | 'ltr' | undefined {
  const words = text.slice(0, 20_000).match(/\p{L}+/gu) ?? [];
  const lead = words.reduce((sum, word) => sum + (RIGHT_TO_LEFT.test(word) ? 1 : -1), 0);
  if (words.length === 0) return undefined;
  return lead > 0 || (lead === 0 && RIGHT_TO_LEFT.test(words[0] ?? '')) ? 'rtl' : 'ltr';
}

const isCode = (element: Element) =>
  (/^(pre|code|svg)$/.test(element.tagName) && !hasClass(element, 'h2i-text')) || hasClass(element, 'katex');

function proseOf(element: Element): string {
  if (isCode(element)) return '';
  return element.childNodes.map((child) => (isElement(child) ? proseOf(child) : textOf(child))).join(' ');
}

function direct(element: Element, inherited: string): void {
  if (isCode(element) || attribute(element, 'dir')) return;
  const own = (BLOCK.test(element.tagName) && directionOf(proseOf(element))) || inherited;
  if (own !== inherited) setAttribute(element, 'dir', own);
  for (const child of element.childNodes) if (isElement(child)) direct(child, own);
}

/** Gives each block the direction of its text, unless the document has stated one. */
export function setDirections(body: Element, text: string): void {
  if (RIGHT_TO_LEFT.test(text)) direct(body, 'ltr');
}

const EAST_ASIAN: [language: string, sign: RegExp][] = [
  ['ja', /[ぁ-ゖァ-ヺ]/],
  ['ko', /[가-힣]/],
  ['zh-Hant', /[這們說會來學對體灣裡麼與關點經發國]/],
  ['zh-Hans', /\p{sc=Han}/u],
];

const FONT_REGIONS: [RegExp, string][] = [
  [/^ja\b/i, 'JP'],
  [/^ko\b/i, 'KR'],
  [/^zh-(hant|tw|hk|mo)/i, 'TC'],
  [/^zh\b/i, 'SC'],
];

/** Chinese, Japanese and Korean share characters but draw them differently, so each has a font of its own. */
export function eastAsianFont(text: string, lang = ''): string {
  const regionOf = (language = '') => FONT_REGIONS.find(([tag]) => tag.test(language))?.[1];
  const region = regionOf(lang) ?? regionOf(EAST_ASIAN.find(([, sign]) => sign.test(text))?.[0]) ?? 'SC';
  return `Noto Sans CJK ${region}`;
}
