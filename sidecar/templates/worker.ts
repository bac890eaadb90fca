/** The process in which templates run, so that one that never ends or eats memory can be killed alone. */
import { describeTemplateError, fillTemplate, type Language } from './fill.ts';

export interface FillRequest {
  source: string;
  data: object;
  language: Language;
  maxBytes: number;
}

export type FillReply = { text: string; missing: string[] } | { error: string } | { tooLarge: true };

function answer({ source, data, language, maxBytes }: FillRequest): FillReply {
  try {
    const filled = fillTemplate(source, data, language);
    return filled.text.length > maxBytes || Buffer.byteLength(filled.text) > maxBytes
      ? { tooLarge: true }
      : filled;
  } catch (error) {
    return { error: describeTemplateError(error) };
  }
}

process.on('message', (request: FillRequest) => process.send?.(answer(request)));
process.send?.('ready');
