import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { isBuilt } from '../../scripts/setup/build.ts';
import { LAUNCH_ENVIRONMENT } from '../../sidecar/image/launch-environment.ts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export interface TestFile {
  /** Default `images`. */
  field?: string;
  name: string;
  bytes: Uint8Array | string;
  type?: string;
}

export interface Reply {
  status: number;
  headers: Headers;
  bytes: Buffer;
  /** The parsed JSON, or undefined for a binary answer. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Tests assert its shape.
  body: any;
}

export interface PostOptions {
  /** Makes the request multipart, even when empty. */
  files?: TestFile[];
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

export interface Client {
  url: string;
  apiKey: string;
  post(route: string, fields: Record<string, unknown>, options?: PostOptions): Promise<Reply>;
  /** A route with the key, or a whole output URL without it. */
  get(routeOrUrl: string): Promise<Reply>;
  delete(route: string): Promise<Reply>;
}

export interface Sidecar extends Client {
  pid: number;
  dataDir: string;
  log(): string;
  /** Resolves with the exit code. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

export async function toReply(response: Response): Promise<Reply> {
  const bytes = Buffer.from(await response.arrayBuffer());
  const isJson = response.headers.get('content-type')?.includes('json');
  return {
    status: response.status,
    headers: response.headers,
    bytes,
    body: isJson ? JSON.parse(bytes.toString()) : undefined,
  };
}

function toForm(fields: Record<string, unknown>, files: TestFile[]): FormData {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) {
    if (value !== undefined) form.append(name, typeof value === 'string' ? value : JSON.stringify(value));
  }
  for (const { field = 'images', name, bytes, type } of files) {
    form.append(field, new Blob([bytes as BlobPart], { type }), name);
  }
  return form;
}

export function clientFor(url: string, apiKey: string): Client {
  const auth = { 'x-api-key': apiKey };
  return {
    url,
    apiKey,
    post: (route, fields, { files, headers, signal } = {}) =>
      fetch(url + route, {
        method: 'POST',
        headers: { ...auth, ...(files ? {} : { 'content-type': 'application/json' }), ...headers },
        body: files ? toForm(fields, files) : JSON.stringify(fields),
        signal,
      }).then(toReply),
    get: (target) =>
      (target.startsWith('/') ? fetch(url + target, { headers: auth }) : fetch(target)).then(toReply),
    delete: (route) => fetch(url + route, { method: 'DELETE', headers: auth }).then(toReply),
  };
}

/**
 * Starts a real sidecar process on a free port, with its own key and data folder. Its pages are offline unless
 * `env` says otherwise. It runs dist/sidecar while that is up to date, since the source costs twice as much to
 * load, in each of its threads and child processes too. `worker` starts a worker.
 */
export async function startSidecar(
  env: Record<string, string> = {},
  { built = isBuilt('sidecar'), worker = false } = {},
): Promise<Sidecar> {
  const scratch = await mkdtemp(path.join(tmpdir(), 'h2i-test-'));
  const settings = {
    ...LAUNCH_ENVIRONMENT,
    H2I_PORT: '0',
    H2I_API_KEY: randomBytes(16).toString('hex'),
    H2I_DATA_DIR: scratch,
    H2I_OFFLINE: 'true',
    H2I_DRAIN_SECONDS: '5',
    H2I_WORKER_PORT: '0',
    ...env,
  };
  const entry = built ? ['dist/sidecar/main.js'] : ['--import', 'tsx', 'sidecar/main.ts'];
  const child = spawn(process.execPath, worker ? [...entry, 'worker'] : entry, {
    cwd: ROOT,
    env: { ...process.env, ...settings },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const endWithUs = () => child.kill();
  process.once('exit', endWithUs);
  const exited = once(child, 'close').then(async () => {
    process.off('exit', endWithUs);
    await rm(scratch, { recursive: true, force: true, maxRetries: 5 });
    return child.exitCode;
  });

  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      log += `${line}\n`;
      const listening = /listening on (http[^"]+)/.exec(line);
      if (listening?.[1]) resolve(listening[1]);
    });
    void exited.then((code) => reject(new Error(`The sidecar exited with code ${code}:\n${log}`)));
  });

  return {
    ...clientFor(url, settings.H2I_API_KEY),
    pid: child.pid!,
    dataDir: settings.H2I_DATA_DIR,
    log: () => log,
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return exited;
    },
  };
}
