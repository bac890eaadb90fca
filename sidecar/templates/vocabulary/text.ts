import { createRequire } from 'node:module';
import Handlebars from 'handlebars';
import type MarkdownIt from 'markdown-it';
import { isEmpty, textOf } from '../data.ts';
import type { Word } from './word.ts';

const { SafeString, escapeExpression } = Handlebars;

const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Thaana}\p{sc=Syriac}\p{sc=Nko}]/u;

const TONES = new Map([
  [
    'success',
    {
      words: /^(paid|done|complete(d)?|approved|active|valid|passed|in stock|new)$/,
      colors: ['#d9f3e3', '#14603a'],
    },
  ],
  [
    'warning',
    { words: /^(due|open|pending|unpaid|partial|on hold|low stock|sent)$/, colors: ['#fdf0cf', '#7a4b00'] },
  ],
  [
    'danger',
    { words: /^(overdue|failed|cancell?ed|void|rejected|expired|sold out)$/, colors: ['#fde0dd', '#a01f17'] },
  ],
]);
const NEUTRAL = ['#e8eaee', '#3b4252'];

export function directionOfLocale(locale: string): 'ltr' | 'rtl' {
  return /^(Arab|Hebr|Thaa|Syrc|Nkoo)$/.test(new Intl.Locale(locale).maximize().script ?? '') ? 'rtl' : 'ltr';
}

let markdown: InstanceType<typeof MarkdownIt> | undefined;

/** Loaded at its first use, which most templates never come to. HTML in the text stays text. */
function markdownRenderer() {
  const load = () => createRequire(import.meta.url)('markdown-it') as typeof MarkdownIt;
  return (markdown ??= new (load())({ html: false, breaks: true }));
}

export const TEXT: Record<string, Word> = {
  upper: { run: ([value], { locale }) => textOf(value).toLocaleUpperCase(locale) },
  lower: { run: ([value], { locale }) => textOf(value).toLocaleLowerCase(locale) },
  slug: {
    run: ([value]) =>
      textOf(value)
        .normalize('NFKD')
        .replace(/(?<=\p{sc=Latin})\p{M}+/gu, '')
        .normalize()
        .toLowerCase()
        .replace(/[^\p{L}\p{M}\p{N}]+/gu, '-')
        .replace(/^-|-$/g, ''),
  },
  pad: { run: ([value, length = 2]) => textOf(value).padStart(Math.min(100, Number(length)), '0') },
  truncate: {
    run([value, length = 100]) {
      const text = textOf(value);
      const letters = [...new Intl.Segmenter().segment(text.slice(0, 20 * Number(length) + 1))];
      const end = letters[Math.max(0, Number(length) - 1)]?.index;
      return letters.length > Number(length) ? `${text.slice(0, end).trimEnd()}…` : text;
    },
  },
  direction: {
    asks: true,
    run(values, { locale }) {
      const letters = values
        .map(textOf)
        .find((text) => /\p{L}/u.test(text))
        ?.slice(0, 500)
        .match(/\p{L}/gu);
      if (!letters) return directionOfLocale(locale);
      // By most of its letters, since an Arabic title may well begin with a Latin name.
      return letters.filter((letter) => RIGHT_TO_LEFT.test(letter)).length * 2 >= letters.length
        ? 'rtl'
        : 'ltr';
    },
  },
  markdown: {
    takes: ['markdown'],
    run: ([value], { hash }) =>
      new SafeString(markdownRenderer()[hash.inline === true ? 'renderInline' : 'render'](textOf(value))),
  },
  badge: {
    run([status], { hash }) {
      if (isEmpty(status)) return '';
      const word = textOf(status).trim().toLowerCase();
      const tone = isEmpty(hash.tone)
        ? [...TONES.values()].find(({ words }) => words.test(word))
        : TONES.get(textOf(hash.tone));
      const [background, color] = tone?.colors ?? NEUTRAL;
      const style =
        `display:inline-block;padding:.3em .9em;border-radius:1em;background:${background};color:${color};` +
        'font-weight:600;line-height:1.3;overflow-wrap:anywhere';
      return new SafeString(
        `<span class="badge" dir="auto" data-fit="70%" style="${style}">${escapeExpression(textOf(status))}</span>`,
      );
    },
  },
  watermark: {
    run([label]) {
      if (isEmpty(label) || label === false) return '';
      const text = label === true ? 'DEMO' : textOf(label);
      const size = Math.min(24, 125 / [...text].length).toFixed(1);
      // Fixed, so that it is on every page of a PDF.
      const style =
        'position:fixed;inset:0;z-index:2147483647;display:grid;place-content:center;overflow:hidden;white-space:nowrap;' +
        `font:700 ${size}vmin/1 Inter,sans-serif;color:rgb(128 128 128/.22)`;
      return new SafeString(
        `<div class="watermark" style="${style}"><div style="rotate:-30deg">${escapeExpression(text)}</div></div>`,
      );
    },
  },
};
