import path from 'node:path';
import { SidecarError } from '../errors.ts';
import { formatBytes } from '../format-bytes.ts';
import { ProcessPool } from '../process-pool.ts';
import type { Language } from './fill.ts';
import type { FillReply, FillRequest } from './worker.ts';

const FILL_TIMEOUT_MS = 5000;
const WORKER_HEAP_MB = 256;
const WORKER_FILE = new URL(`worker${path.extname(import.meta.url)}`, import.meta.url);

/** Fills Handlebars templates in child processes that have no secrets, a small heap and a deadline. */
export class TemplateEngine {
  readonly #maxBytes: number;
  readonly #pool = new ProcessPool<FillRequest, FillReply>({
    entry: WORKER_FILE,
    env: {},
    nodeFlags: [`--max-old-space-size=${WORKER_HEAP_MB}`],
    timeoutMs: FILL_TIMEOUT_MS,
  });

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** `language` is also the name of the field, for messages. The caller bounds how many run at once. */
  async fill(
    source: string,
    data: object,
    language: Language,
    signal: AbortSignal,
    warn: (message: string) => void,
  ): Promise<string> {
    if (!source.includes('{{')) return source;

    const invalid = (reason: string) =>
      new SidecarError('invalid_template', `The ${language} template cannot be filled: ${reason}.`, {
        details: { field: language },
      });
    const request: FillRequest = { source, data, language, maxBytes: this.#maxBytes };
    const reply = await this.#pool.ask(request, signal, {
      tooSlow: () => invalid(`it takes more than ${FILL_TIMEOUT_MS / 1000} s`),
      died: () => invalid('it needs too much memory'),
    });

    if ('error' in reply) throw invalid(reply.error);
    if ('tooLarge' in reply) {
      throw new SidecarError(
        'html_too_large',
        `Filled with its data, ${language} is over the limit of ${formatBytes(this.#maxBytes)}.`,
        {
          details: { limit_bytes: this.#maxBytes },
        },
      );
    }
    for (const name of reply.missing) warn(`The data has no value for {{${name}}}.`);
    return reply.text;
  }

  close(): void {
    this.#pool.close();
  }
}
