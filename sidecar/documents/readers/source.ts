import type { Content, ReadContext } from '../reader.ts';
import { highlighted } from './listing.ts';
import { assertPrintable } from './text.ts';

/** Deeper levels share one indent, which leaves room for their text. */
const MAX_DEPTH = 24;

export const indentOf = (depth: number): string => '  '.repeat(Math.min(depth, MAX_DEPTH));

/** A data file as a highlighted listing. With a `fault`, it is malformed, and `text` is as it came. */
export function sourceListing(text: string, language: string, context: ReadContext, fault?: string): Content {
  assertPrintable(text, context);
  if (fault) {
    const reason = fault.replace(/\s+/g, ' ').replace(/[.:]$/, '').slice(0, 200);
    context.warn(`The file is not valid ${language.toUpperCase()} and was printed as it is: ${reason}.`);
  }
  return { html: highlighted(text, language, 'h2i-source') };
}
