import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ErrorAnswer } from './api.ts';
import { encodeBody } from './body.ts';
import { SidecarApiError } from './error.ts';

export interface ClientOptions {
  /** With any path prefix, such as `https://example.com/h2i`. */
  baseUrl: string;
  apiKey: string;
  /** How often to try again when the sidecar is busy or cannot be reached. Default 2. */
  retries?: number;
  /** In place of the global one, for a proxy or a private certificate authority. */
  fetch?: typeof fetch;
}

export interface CallOptions {
  /** Stops the call and its retries. For a deadline, use `AbortSignal.timeout(ms)`. */
  signal?: AbortSignal;
  /** Give your own to make a call safe to repeat from another process. By default each call makes one. */
  idempotencyKey?: string;
}

type Reader<T> = (response: Response) => Promise<T>;

const FIRST_PAUSE_MS = 250;
const MAX_PAUSE_MS = 60_000;
const GATEWAY_STATUSES = [502, 503, 504];

function factsOf({ status, headers }: Response) {
  const retryAfter = headers.get('retry-after') ?? '';
  return {
    status,
    requestId: headers.get('request-id') ?? undefined,
    retryAfterSeconds: /^\d+$/.test(retryAfter) ? Number(retryAfter) : undefined,
  };
}

function unexpected(response: Response): SidecarApiError {
  const message = `The answer (${response.status}) is not one of the sidecar's. Check baseUrl and any proxy.`;
  return new SidecarApiError(message, { ...factsOf(response), code: 'unexpected_answer' });
}

async function readJson<T>(response: Response): Promise<T> {
  const text = await response.text();
  try {
    return JSON.parse(text) as T;
  } catch {
    throw unexpected(response);
  }
}

async function failureOf(response: Response): Promise<SidecarApiError> {
  const { error } = (await readJson<Partial<ErrorAnswer> | null>(response)) ?? {};
  return error?.code
    ? new SidecarApiError(error.message, { ...error, ...factsOf(response) })
    : unexpected(response);
}

/** The sidecar sends Retry-After exactly where trying again can help. */
function isWorthRetrying({ code, status = 0, retryAfterSeconds }: SidecarApiError, method?: string): boolean {
  // Redis may have taken the job before it failed, and a second try would then make a second one.
  if (code === 'jobs_unavailable' && method === 'POST') return false;
  if (retryAfterSeconds !== undefined) return retryAfterSeconds * 1000 <= MAX_PAUSE_MS;
  return code === 'connection_failed' || (code === 'unexpected_answer' && GATEWAY_STATUSES.includes(status));
}

export async function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => signal?.throwIfAborted());
}

/** Sends requests, turns failures into errors, and tries again where that is safe and can help. */
export class Transport {
  readonly #baseUrl: string;
  readonly #apiKey: string;
  readonly #retries: number;
  readonly #fetch: typeof fetch;

  constructor({ baseUrl, apiKey, retries = 2, fetch: send = fetch }: ClientOptions) {
    if (!/^https?:\/\/[^@?#]+$/i.test(baseUrl) || !URL.canParse(baseUrl))
      throw new TypeError('baseUrl must be an http or https URL without a login or a query.');
    // Checked here, since the error of fetch would quote the key.
    if (!/^[ -~]+$/.test(apiKey?.trim() ?? '')) throw new TypeError('apiKey must be a key, in ASCII.');
    this.#baseUrl = baseUrl.replace(/\/+$/, '');
    this.#apiKey = apiKey.trim();
    this.#retries = retries;
    this.#fetch = send;
  }

  json<T>(method: string, path: string, options: CallOptions, fields?: object): Promise<T> {
    return this.call(method, path, options, fields, readJson<T>);
  }

  async call<T>(
    method: string,
    path: string,
    options: CallOptions,
    fields: object | undefined,
    read: Reader<T>,
  ): Promise<T> {
    const { body, headers } = fields ? encodeBody(fields) : { body: undefined, headers: {} };
    // One key for all tries, so that work whose answer was lost is not done twice.
    const once = fields && { 'idempotency-key': options.idempotencyKey ?? randomUUID() };
    const init: RequestInit = {
      method,
      body,
      headers: { ...headers, ...once, 'x-api-key': this.#apiKey },
      signal: options.signal,
      // A redirect would carry the key to wherever it leads.
      redirect: 'manual',
    };
    return this.#send(`${this.#baseUrl}/v1/${path}`, init, read);
  }

  /** A signed link needs no key, and is never sent one. */
  download<T>(url: string, { signal }: CallOptions, read: Reader<T>): Promise<T> {
    return this.#send(url, { signal }, read);
  }

  async #send<T>(url: string, init: RequestInit, read: Reader<T>): Promise<T> {
    const { origin } = new URL(url);
    for (let tries = 0; ; tries++) {
      try {
        const response = await this.#fetch.call(undefined, url, init);
        if (!response.ok) throw await failureOf(response);
        return await read(response);
      } catch (thrown) {
        init.signal?.throwIfAborted();
        // A broken connection is a TypeError with its reason as the cause.
        const cause = thrown instanceof TypeError && (thrown.cause as NodeJS.ErrnoException | undefined);
        const error = cause
          ? new SidecarApiError(
              `The connection to ${origin} failed: ${cause.message || cause.code}`,
              { code: 'connection_failed' },
              { cause },
            )
          : thrown;
        if (
          !(error instanceof SidecarApiError) ||
          tries >= this.#retries ||
          !isWorthRetrying(error, init.method)
        )
          throw error;
        const backOff = Math.min(MAX_PAUSE_MS, FIRST_PAUSE_MS * 2 ** tries) * (1 + Math.random() / 2);
        await pause(Math.max(backOff, (error.retryAfterSeconds ?? 0) * 1000), init.signal ?? undefined);
      }
    }
  }
}
