import { PDFDict, type PDFObject } from '@cantoo/pdf-lib';
import { dictAt, entriesAt, name, sourceOf, valuesAt } from './objects.ts';

export type Matrix = [a: number, b: number, c: number, d: number, e: number, f: number];

/** Strings, comments, names and inline images, in which a `q` is no operator. */
const NOT_OPERATORS =
  /\\[^]|\([^()\\]*(?:\\[^][^()\\]*)*\)|%[^\r\n]*|\/[^\s()<>[\]/%]*|\sID\s[^]*?\sEI(?=\s)/g;

export const numbers = (values: number[]): string =>
  values.map((value) => Number(value.toFixed(5))).join(' ');

/** How many states to save before a page's content and to restore after it. Not every page balances its own. */
function guardsFor(page: PDFDict): { saves: number; restores: number } {
  const operators = sourceOf(valuesAt(page, 'Contents'))?.replace(NOT_OPERATORS, ' ') ?? '';
  let [depth, lowest] = [0, 0];
  for (const [operator] of operators.matchAll(/(?<![A-Za-z])[qQ](?![A-Za-z])/g)) {
    depth += operator === 'q' ? 1 : -1;
    lowest = Math.min(lowest, depth);
  }
  return { saves: 1 - lowest, restores: 1 - lowest + depth };
}

/** Adds a resource to one page, which may share its lists with others, and gives the name to draw it by. */
export function addResource(page: PDFDict, kind: 'XObject' | 'ExtGState', value: PDFObject): string {
  const resources = dictAt(page, 'Resources')?.clone() ?? PDFDict.withContext(page.context);
  const list = dictAt(resources, kind)?.clone() ?? PDFDict.withContext(page.context);
  let number = list.keys().length;
  while (list.has(name(`H2I${number}`))) number++;
  list.set(name(`H2I${number}`), value);
  resources.set(name(kind), list);
  page.set(name('Resources'), resources);
  return `/H2I${number}`;
}

/** Draws over a page's content, in the page's own coordinates whatever state that content leaves. */
export function drawOver(page: PDFDict, operators: string): void {
  const { context } = page;
  const { saves, restores } = guardsFor(page);
  const stream = (source: string) => context.register(context.stream(source));
  const before = stream('q\n'.repeat(saves));
  const after = stream(`\n${'Q\n'.repeat(restores)}${operators}\n`);
  page.set(name('Contents'), context.obj([before, ...entriesAt(page, 'Contents'), after]));
}
