import { availableParallelism, homedir } from 'node:os';
import path from 'node:path';
import { z } from 'zod';

const MB = 1024 * 1024;

export interface Limits {
  maxFileBytes: number;
  maxFiles: number;
  maxTotalUploadBytes: number;
  /** Pixels of one uploaded image. */
  maxPixels: number;
  /** A JSON or form body, or one text field of a multipart body. */
  maxBodyBytes: number;
  maxHtmlBytes: number;
  maxRenderWidth: number;
  maxRenderHeight: number;
  /** Of the viewport, at its scale. */
  maxRenderPixels: number;
  /** Of an image whose size follows the content. */
  maxFullPagePixels: number;
  maxPdfPages: number;
  /** Data rows of one merge. */
  maxRows: number;
  requestTimeoutMs: number;
  renderTimeoutMs: number;
}

export interface QueueSettings {
  concurrency: number;
  maxWaiting: number;
  maxWaitMs: number;
}

export interface Settings {
  apiKey: string;
  host: string;
  port: number;
  publicUrl: string | undefined;
  corsOrigins: string[];
  dataDir: string;
  logLevel: string;
  outputTtlMs: number;
  limits: Limits;
  queues: Record<'render' | 'image' | 'tools' | 'pdf', QueueSettings>;
  browser: { executable: string | undefined; sandbox: boolean; recycleAfter: number };
  outbound: { offline: boolean; allowHosts: string[] };
}

export type EngineSettings = Pick<Settings, 'limits' | 'queues' | 'browser' | 'outbound'>;

const whole = (fallback: number, min = 1, max = 2_000_000_000) => {
  const error = `a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error }).default(fallback);
};
const amount = (fallback: number, max = 1_000_000) => {
  const error = `a number above 0 and up to ${max}`;
  return z.coerce.number({ error }).positive({ error }).max(max, { error }).default(fallback);
};
const toggle = (fallback: boolean) => z.stringbool({ error: 'true or false' }).default(fallback);
const commaList = (entry: z.ZodType<string, string>) =>
  z
    .string()
    .transform((value) => value.split(/[\s,]+/).filter(Boolean))
    .pipe(z.array(entry))
    .default([]);

const webUrl = z.url({ protocol: /^https?$/, error: 'an http or https URL' });
const hostAndPort = z
  .string()
  .refine(
    (entry) => /^(\[[\da-f:.]+\]|[^\s:/@?#*]+):\d{1,5}$/i.test(entry) && URL.canParse(`http://${entry}`),
    {
      error: 'a list of host:port entries, such as wordpress:80,127.0.0.1:8080',
    },
  );

export const environmentSchema = z.object({
  H2I_API_KEY: z.string({ error: 'set to a secret, such as the output of `openssl rand -hex 32`' }),
  H2I_HOST: z.string().default('127.0.0.1'),
  H2I_PORT: whole(3005, 0, 65_535),
  H2I_PUBLIC_URL: webUrl.optional(),
  H2I_CORS_ORIGINS: commaList(webUrl),
  H2I_DATA_DIR: z.string().optional(),
  H2I_LOG_LEVEL: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'], { error: 'debug, info, warn, error or silent' })
    .default('info'),
  H2I_OUTPUT_TTL_SECONDS: whole(86_400),
  H2I_MAX_FILE_MB: amount(100),
  H2I_MAX_FILES: whole(200),
  H2I_MAX_TOTAL_UPLOAD_MB: amount(2048),
  H2I_MAX_MEGAPIXELS: amount(200),
  H2I_MAX_BODY_MB: amount(20, 500),
  H2I_MAX_HTML_MB: amount(5, 100),
  H2I_MAX_RENDER_WIDTH: whole(5000),
  H2I_MAX_RENDER_HEIGHT: whole(8000),
  H2I_MAX_RENDER_MEGAPIXELS: amount(20),
  H2I_MAX_FULL_PAGE_MEGAPIXELS: amount(100),
  H2I_MAX_PDF_PAGES: whole(2000),
  H2I_MAX_ROWS: whole(50_000),
  H2I_TIMEOUT_SECONDS: amount(300),
  H2I_RENDER_TIMEOUT_SECONDS: amount(30),
  H2I_RENDER_CONCURRENCY: whole(Math.min(8, availableParallelism() + 1)),
  H2I_IMAGE_CONCURRENCY: whole(Math.min(4, availableParallelism())),
  H2I_PDF_CONCURRENCY: whole(Math.min(4, availableParallelism())),
  H2I_QUEUE_SIZE: whole(64, 0),
  H2I_QUEUE_WAIT_SECONDS: amount(60),
  H2I_CHROMIUM: z.string().optional(),
  // Chromium refuses to start its sandbox as root.
  H2I_CHROMIUM_SANDBOX: toggle(process.getuid?.() !== 0),
  H2I_BROWSER_RECYCLE_AFTER: whole(1000),
  H2I_OFFLINE: toggle(false),
  H2I_ALLOW_HOSTS: commaList(hostAndPort),
});

/** Reads the settings, or throws an error with a line for each variable that is wrong. */
export function readSettings(environment: NodeJS.ProcessEnv): Settings {
  const given = Object.fromEntries(
    Object.entries(environment).flatMap(([name, value]) => (value?.trim() ? [[name, value.trim()]] : [])),
  );
  const result = environmentSchema.safeParse(given);
  if (!result.success) {
    const lines = result.error.issues.map(({ path: [name], message }) => {
      const value = given[String(name)];
      return `${String(name)} must be ${message}${value === undefined ? '' : `; it is "${value}"`}.`;
    });
    throw new Error([...new Set(lines)].join('\n'));
  }

  const env = result.data;
  const queue = (concurrency: number): QueueSettings => ({
    concurrency,
    maxWaiting: env.H2I_QUEUE_SIZE,
    maxWaitMs: env.H2I_QUEUE_WAIT_SECONDS * 1000,
  });
  const cacheHome = given.XDG_CACHE_HOME ?? path.join(homedir(), '.cache');

  return {
    apiKey: env.H2I_API_KEY,
    host: env.H2I_HOST,
    port: env.H2I_PORT,
    publicUrl: env.H2I_PUBLIC_URL?.replace(/\/+$/, ''),
    corsOrigins: env.H2I_CORS_ORIGINS.map((url) => new URL(url).origin),
    dataDir: path.resolve(env.H2I_DATA_DIR ?? path.join(cacheHome, 'h2i-sidecar')),
    logLevel: env.H2I_LOG_LEVEL,
    outputTtlMs: env.H2I_OUTPUT_TTL_SECONDS * 1000,
    limits: {
      maxFileBytes: Math.round(env.H2I_MAX_FILE_MB * MB),
      maxFiles: env.H2I_MAX_FILES,
      maxTotalUploadBytes: Math.round(env.H2I_MAX_TOTAL_UPLOAD_MB * MB),
      maxPixels: Math.round(env.H2I_MAX_MEGAPIXELS * 1e6),
      maxBodyBytes: Math.round(env.H2I_MAX_BODY_MB * MB),
      maxHtmlBytes: Math.round(env.H2I_MAX_HTML_MB * MB),
      maxRenderWidth: env.H2I_MAX_RENDER_WIDTH,
      maxRenderHeight: env.H2I_MAX_RENDER_HEIGHT,
      maxRenderPixels: Math.round(env.H2I_MAX_RENDER_MEGAPIXELS * 1e6),
      maxFullPagePixels: Math.round(env.H2I_MAX_FULL_PAGE_MEGAPIXELS * 1e6),
      maxPdfPages: env.H2I_MAX_PDF_PAGES,
      maxRows: env.H2I_MAX_ROWS,
      requestTimeoutMs: Math.ceil(env.H2I_TIMEOUT_SECONDS * 1000),
      renderTimeoutMs: Math.ceil(env.H2I_RENDER_TIMEOUT_SECONDS * 1000),
    },
    queues: {
      render: queue(env.H2I_RENDER_CONCURRENCY),
      image: queue(env.H2I_IMAGE_CONCURRENCY),
      tools: queue(env.H2I_IMAGE_CONCURRENCY),
      pdf: queue(env.H2I_PDF_CONCURRENCY),
    },
    browser: {
      executable: env.H2I_CHROMIUM,
      sandbox: env.H2I_CHROMIUM_SANDBOX,
      recycleAfter: env.H2I_BROWSER_RECYCLE_AFTER,
    },
    outbound: { offline: env.H2I_OFFLINE, allowHosts: env.H2I_ALLOW_HOSTS },
  };
}

/** The settings of a command that serves nothing, and so needs no key. */
export function readEngineSettings(environment: NodeJS.ProcessEnv): EngineSettings {
  return readSettings({ ...environment, H2I_API_KEY: 'unused' });
}
