import { assertLength } from '../length-limit.ts';
import { type Content, PAGE_BREAK, type ReadContext } from '../reader.ts';
import { listing } from './listing.ts';
import { terminalHtml } from './terminal.ts';

export function assertPrintable(text: string, { maxPages }: ReadContext): void {
  assertLength(text.length, 'characters', maxPages);
  assertLength(text.split('\n').length, 'lines', maxPages);
}

/** A form feed starts a new page, as on a line printer. */
export function readText(text: string, context: ReadContext): Content {
  assertPrintable(text, context);
  const pages = text.split(/\n?\f\n?/).filter((page) => page.trim());
  return { html: pages.map((page) => listing(terminalHtml(page), 'h2i-text')).join(PAGE_BREAK) };
}
