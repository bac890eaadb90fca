import { createHash } from 'node:crypto';
import { addAbortListener } from 'node:events';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { RequestHandler } from 'express';
import { quote, SidecarError } from '../errors.ts';
import { sourceOf } from '../store/content.ts';
import type { ExpiringFolder } from '../store/expiring-folder.ts';
import type { Answer } from './answer.ts';
import type { Fields } from './body.ts';
import type { ReceivedUpload } from './uploads.ts';

const RECORD_VERSION = 1;

/** A record's file is this as one line of JSON, followed by the bytes of a binary answer. */
interface RecordHead extends Pick<Answer, 'status' | 'body'> {
  version: number;
  fingerprint: string;
  expires: number;
  extension?: string;
}

interface Outcome {
  answer: Answer;
  replayed: boolean;
}

interface Run {
  fingerprint: string;
  outcome: Promise<Outcome>;
  controller: AbortController;
  callers: number;
}

const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');

/** Checks the key's form and echoes it; later steps read it from the response header. */
export const checkIdempotencyKey: RequestHandler = (request, response, next) => {
  const key = (request.get('idempotency-key') ?? request.get('x-idempotency-key'))?.trim();
  if (key === undefined) return next();
  if (!/^[\w.:-]{8,128}$/.test(key)) {
    throw new SidecarError(
      'invalid_idempotency_key',
      `Idempotency-Key must be 8 to 128 characters from A-Z a-z 0-9 . _ : -; received ${quote(key)}.`,
    );
  }
  response.set('Idempotency-Key', key);
  next();
};

/** What makes two requests the same: not their boundary, nor the order of their text fields. */
export function fingerprintOf(operation: string, fields: Fields, files: ReceivedUpload[]): string {
  const sorted = Object.entries(fields).sort(([a], [b]) => (a < b ? -1 : 1));
  const contents = files.map(({ field, originalName, digest }) => [field, originalName, digest]);
  return sha256(JSON.stringify([operation, sorted, contents]));
}

function conflict(): SidecarError {
  return new SidecarError(
    'idempotency_conflict',
    'This Idempotency-Key was already used for a different request.',
    {
      hint: 'Use a new key for each new request, and the same key only to retry it.',
    },
  );
}

/** Does the work for a key once, and gives every repeat the same answer for as long as outputs are kept. */
export class Idempotency {
  readonly #folder: ExpiringFolder;
  readonly #runs = new Map<string, Run>();

  constructor(folder: ExpiringFolder) {
    this.#folder = folder;
  }

  /** Repeats that overlap share one run, which is aborted only when all their callers have gone. */
  async once(
    key: string,
    fingerprint: string,
    signal: AbortSignal,
    work: (signal: AbortSignal) => Promise<Answer>,
  ): Promise<Outcome> {
    const earlier = this.#runs.get(key);
    if (earlier && earlier.fingerprint !== fingerprint) throw conflict();
    if (earlier?.controller.signal.aborted) {
      await earlier.outcome.catch(() => {});
      return this.once(key, fingerprint, signal, work);
    }

    const run = earlier ?? this.#start(key, fingerprint, work);
    run.callers++;
    const listener = addAbortListener(signal, () => {
      if (--run.callers === 0) run.controller.abort(signal.reason);
    });
    const outcome = await run.outcome.finally(() => listener[Symbol.dispose]());
    return earlier ? { ...outcome, replayed: true } : outcome;
  }

  #start(key: string, fingerprint: string, work: (signal: AbortSignal) => Promise<Answer>): Run {
    const controller = new AbortController();
    const outcome = this.#replayOrWork(sha256(key), fingerprint, () => work(controller.signal));
    const run = {
      fingerprint,
      controller,
      callers: 0,
      outcome: outcome.finally(() => this.#runs.delete(key)),
    };
    this.#runs.set(key, run);
    return run;
  }

  async #replayOrWork(name: string, fingerprint: string, work: () => Promise<Answer>): Promise<Outcome> {
    const stored = await this.#read(name);
    if (stored && stored.fingerprint !== fingerprint) throw conflict();
    if (stored) return { answer: stored.answer, replayed: true };

    // Counted from the start, so that a record never outlives the links in it.
    const expires = Date.now() + this.#folder.lifetimeMs - 1000;
    const answer = await work();
    // From 499 up are a hang-up and the failures that a retry may cure.
    if (answer.status < 499) {
      const { status, body, file } = answer;
      const head: RecordHead = {
        version: RECORD_VERSION,
        fingerprint,
        expires,
        status,
        body,
        extension: file?.extension,
      };
      const bytes = file ? await buffer(await file.open()) : Buffer.of();
      await this.#folder.write(name, {
        bytes: Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), bytes]),
      });
      if (file) answer.file = { ...file, ...(await sourceOf({ bytes })) };
    }
    return { answer, replayed: false };
  }

  async #read(name: string): Promise<{ fingerprint: string; answer: Answer } | undefined> {
    try {
      const record = await readFile(this.#folder.pathOf(name));
      const headEnd = record.indexOf('\n');
      const head = JSON.parse(record.toString('utf8', 0, headEnd)) as RecordHead;
      if (head.version !== RECORD_VERSION || head.expires < Date.now()) return undefined;
      const file = head.extension
        ? { extension: head.extension, ...(await sourceOf({ bytes: record.subarray(headEnd + 1) })) }
        : undefined;
      return { fingerprint: head.fingerprint, answer: { status: head.status, body: head.body, file } };
    } catch {
      // No record, or one that a power cut damaged: the work is done again.
      return undefined;
    }
  }
}
