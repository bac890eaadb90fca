import { parseAllDocuments } from 'yaml';
import type { Content, ReadContext } from '../reader.ts';
import { sourceListing } from './source.ts';
import { assertPrintable } from './text.ts';

/** Printed as written, with its comments. It is parsed only to find faults, so no alias is ever expanded. */
export function readYaml(text: string, context: ReadContext): Content {
  assertPrintable(text, context);
  // The check for repeated keys takes quadratic time.
  const [error] = parseAllDocuments(text, { uniqueKeys: false }).flatMap(({ errors }) => errors);
  return sourceListing(text, 'yaml', context, error?.message.split('\n', 1)[0]);
}
