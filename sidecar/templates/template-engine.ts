import { type ChildProcess, fork } from 'node:child_process';
import path from 'node:path';
import { untilAborted, withDeadline } from '../abort.ts';
import { SidecarError } from '../errors.ts';
import { formatBytes } from '../format-bytes.ts';
import type { Language } from './fill.ts';
import type { FillReply, FillRequest } from './worker.ts';

const FILL_TIMEOUT_MS = 5000;
const WORKER_HEAP_MB = 256;
const WORKER_FILE = new URL(`worker${path.extname(import.meta.url)}`, import.meta.url);

function nextMessage<T>(worker: ChildProcess, onExit: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const exited = () => reject(onExit());
    worker.once('exit', exited).once('message', (message) => {
      worker.off('exit', exited);
      resolve(message as T);
    });
  });
}

/** Fills Handlebars templates in child processes that have no secrets, a small heap and a deadline. */
export class TemplateEngine {
  readonly #maxBytes: number;
  readonly #idle: ChildProcess[] = [];
  readonly #workers = new Set<ChildProcess>();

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
    const worker = this.#takeIdle() ?? (await this.#start(signal));
    const tooSlow = () => invalid(`it takes more than ${FILL_TIMEOUT_MS / 1000} s`);
    const reply = await withDeadline(signal, FILL_TIMEOUT_MS, tooSlow, (deadline) => {
      worker.send(request);
      return untilAborted(
        nextMessage<FillReply>(worker, () => invalid('it needs too much memory')),
        deadline,
      );
    }).catch((error: unknown) => {
      worker.kill('SIGKILL');
      throw error;
    });
    this.#idle.push(worker);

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
    for (const worker of this.#workers) worker.kill('SIGKILL');
  }

  #takeIdle(): ChildProcess | undefined {
    const worker = this.#idle.pop();
    return worker && !worker.connected ? this.#takeIdle() : worker;
  }

  async #start(signal: AbortSignal): Promise<ChildProcess> {
    const worker = fork(WORKER_FILE, {
      env: {},
      execArgv: [...process.execArgv, `--max-old-space-size=${WORKER_HEAP_MB}`],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    this.#workers.add(worker);
    // An error here is a message to a worker that has died, which its exit reports.
    worker.on('error', () => {}).once('exit', () => this.#workers.delete(worker));
    await untilAborted(
      nextMessage(worker, () => new Error('The template worker did not start.')),
      signal,
    ).catch((error: unknown) => {
      worker.kill('SIGKILL');
      throw error;
    });
    return worker;
  }
}
