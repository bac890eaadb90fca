import type { PageShape } from '../readable.ts';
import { plainLetters, unescapeText } from './markup.ts';
import { type Box, middleOf, type Style, type Word } from './spans.ts';

const BOLD = /bold|black|heavy|demi|-medi(ital)?$|(cm|sf|ec)(ss)?bx/i;
const ITALIC = /ital|oblique|-(bold)?it$|(cm|sf|ec)(bx)?(ti|sl)\d/i;
const MONO =
  /mono(?!type)|courier|consol|menlo|monaco|monl|typewriter|code\b|codepro|(cm|sf|ec|tx|t1x)\w{0,2}tt/i;
const TEXT = /<text top="(\S+)" left="(\S+)" width="(\S+)" height="(\S+)" font="(\d+)">(.*)<\/text>/g;
/** The height of the strips by which runs are looked up. */
const STRIP = 8;

interface Run extends Box, Style {
  size: number;
  markup: string;
}

/** Gives a word the size and style in which it is set. */
export type Styler = (word: Word) => Word;

const partsIn = (markup: string, tag: string) =>
  Array.from(
    markup.matchAll(new RegExp(`<${tag}(?: href="([^"]*)")?>(.*?)</${tag}>`, 'g')),
    ([, href, inner = '']) => ({
      href,
      text: plainLetters(unescapeText(inner)),
    }),
  );

function styled(word: Word, run: Run): Word {
  const core = word.text.replace(/^\p{P}{1,3}|\p{P}{1,3}$/gu, '') || word.text;
  const within = (tag: string) =>
    run.markup.includes(`</${tag}>`)
      ? partsIn(run.markup, tag).find(({ text }) => text.includes(core))
      : undefined;
  const target = unescapeText(within('a')?.href ?? '');
  return {
    ...word,
    size: run.size || word.size,
    bold: run.bold || Boolean(within('b')),
    italic: run.italic || Boolean(within('i')),
    mono: run.mono,
    link: /^(https?|mailto):/i.test(target) ? target : undefined,
  };
}

function stylerFor(runs: Run[]): Styler {
  const strips = new Map<number, Run[]>();
  for (const run of runs) {
    const last = Math.min(run.bottom, run.top + 1000) / STRIP;
    for (let strip = Math.floor(run.top / STRIP); strip <= last; strip++) {
      if (!strips.get(strip)?.push(run)) strips.set(strip, [run]);
    }
  }
  return (word) => {
    const y = middleOf(word);
    let [best, most]: [Run | undefined, number] = [undefined, 0];
    for (const run of strips.get(Math.floor(y / STRIP)) ?? []) {
      const shared = Math.min(run.right, word.right) - Math.max(run.left, word.left);
      if (shared > most && run.top <= y && y <= run.bottom) [best, most] = [run, shared];
    }
    return best ? styled(word, best) : word;
  };
}

/** The fonts, by their ids, in which every letter is as wide as the next. Not all say so in their names. */
function evenFonts(xml: string): Set<string> {
  const widths = new Map<string, Map<string, number>>();
  for (const [, , , width, , font = '', inner = ''] of xml.matchAll(TEXT)) {
    const text = unescapeText(inner);
    if (!/^[ -~]{5,}$/.test(text) || !/[a-z]{2}/.test(text)) continue;
    widths.set(
      font,
      (widths.get(font) ?? new Map<string, number>()).set(
        text.replace(/\d/g, '0'),
        Number(width) / text.length,
      ),
    );
  }
  const isEven = (each: number[]) => {
    const usual = each.sort((a, b) => a - b)[each.length >> 1] ?? 0;
    return (
      each.length >= 5 &&
      each.filter((width) => Math.abs(width - usual) < 0.003 * usual).length > 0.8 * each.length
    );
  };
  return new Set([...widths].filter(([, texts]) => isEven([...texts.values()])).map(([font]) => font));
}

/** Reads the XML of `pdftohtml`, which knows fonts and links but is worse than `pdftotext` at finding words. */
export function readStyles(xml: string, shapes: PageShape[]): Map<number, Styler> {
  const even = evenFonts(xml);
  const fonts = new Map(
    Array.from(
      xml.matchAll(/<fontspec id="(\d+)" size="(-?\d+)" family="([^"]*)"/g),
      ([, id = '', size, full = '']) => {
        const family = full.replace(/^[A-Z]{6}\+/, '');
        const style = {
          bold: BOLD.test(family),
          italic: ITALIC.test(family),
          mono: MONO.test(family) || even.has(id),
        };
        return [id, { ...style, size: Math.max(0, Number(size)) }];
      },
    ),
  );
  const pages = xml.split('<page number="').slice(1);
  return new Map(
    pages.map((markup) => {
      const page = parseInt(markup, 10);
      const inset = shapes[page - 1]?.inset ?? { left: 0, top: 0 };
      const texts = markup.matchAll(TEXT);
      const runs = Array.from(texts, ([, y, x, width, height, font = '', inner = '']): Run => {
        const [left, top] = [Number(x) - inset.left, Number(y) - inset.top];
        const box = { left, top, right: left + Number(width), bottom: top + Number(height) };
        return { size: 0, ...fonts.get(font), ...box, markup: inner };
      });
      return [page, stylerFor(runs.filter(({ top }) => Math.abs(top) < 1e6))];
    }),
  );
}
