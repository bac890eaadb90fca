import { once } from 'node:events';
import type { Redis, RedisOptions } from 'ioredis';
import type { Logger } from 'pino';
import { messageOf, SidecarError } from './errors.ts';

/** A Redis that is silent for this long counts as down. */
export const REDIS_PATIENCE_MS = 5000;

export function redisUnavailable(cause?: unknown): SidecarError {
  return new SidecarError(
    'jobs_unavailable',
    'Jobs need Redis, and the one in H2I_REDIS_URL does not answer.',
    {
      hint: 'Jobs that were accepted carry on when it is back. The other routes still work.',
      retryAfterSeconds: 5,
      cause,
    },
  );
}

async function connect(url: string, options: Omit<RedisOptions, 'replyMapping'>): Promise<Redis> {
  // Loaded only here, so that a sidecar without Redis starts without it.
  const { Redis } = await import('ioredis');
  const all = { retryStrategy: (attempt: number) => Math.min(attempt * 50, 1000), ...options };
  const { protocol, pathname } = new URL(url);
  return protocol === 'unix:'
    ? new Redis({ ...all, path: decodeURIComponent(pathname) })
    : new Redis(url, all);
}

/**
 * The connection for those whom a caller waits for: while Redis is down, a command fails at once. It resolves after
 * the first attempt, whatever came of it, and goes on trying.
 */
export async function connectPromptly(url: string, logger: Logger): Promise<Redis> {
  const redis = await connect(url, {
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    autoResendUnfulfilledCommands: false,
    connectTimeout: REDIS_PATIENCE_MS,
    socketTimeout: REDIS_PATIENCE_MS,
  });
  let down = false;
  redis.on('error', (error) => {
    if (!down) logger.warn(`Redis (H2I_REDIS_URL) cannot be reached: ${messageOf(error) || 'no connection'}`);
    down = true;
  });
  redis.on('ready', () => {
    if (down) logger.info('Redis can be reached again');
    down = false;
  });
  await once(redis, 'ready', { signal: AbortSignal.timeout(REDIS_PATIENCE_MS) }).catch(() => {});
  return redis;
}

/** The connection for workers: a command waits until Redis is back, and one that was cut off is sent again. */
export async function connectPatiently(url: string): Promise<Redis> {
  // Longer than any of BullMQ's blocking reads, so that only a dead link is given up.
  const redis = await connect(url, { maxRetriesPerRequest: null, socketTimeout: 30_000 });
  // The prompt connection reports an outage, once.
  return redis.on('error', () => {});
}

/** The ways in which this Redis is set up to lose jobs. */
export async function redisRisks(redis: Redis): Promise<string[]> {
  const info = await redis.info();
  const risks: [RegExp, string][] = [
    [/^aof_enabled:0/m, 'Redis runs without appendonly, so a crash of it loses the latest jobs.'],
    [/^maxmemory_policy:(?!noeviction)/m, 'Redis may evict jobs. Set its maxmemory-policy to noeviction.'],
  ];
  return risks.filter(([pattern]) => pattern.test(info)).map(([, risk]) => risk);
}
