import type { Redis } from 'ioredis';
import type { RateLimiterAbstract, RateLimiterRes } from 'rate-limiter-flexible';
import type { RateLimit } from './key-store.ts';

export interface Allowance {
  allowed: boolean;
  remaining: number;
  resetSeconds: number;
}

/** Counts each key's requests in fixed windows: in Redis for all replicas, or else in this process alone. */
export class RateLimits {
  readonly #redis: Redis | undefined;
  readonly #limiters = new Map<string, Promise<RateLimiterAbstract>>();

  constructor(redis: Redis | undefined) {
    this.#redis = redis;
  }

  async count(keyId: string, limit: RateLimit): Promise<Allowance> {
    const name = `${limit.requests}/${limit.seconds}`;
    const limiter = this.#limiters.get(name) ?? this.#create(limit);
    this.#limiters.set(name, limiter);
    // The library rejects with the same kind of result when the limit is passed.
    const result = await (await limiter).consume(keyId).catch((refusal: RateLimiterRes | Error) => refusal);
    if (result instanceof Error) throw result;
    return {
      allowed: result.consumedPoints <= limit.requests,
      remaining: result.remainingPoints,
      resetSeconds: Math.max(1, Math.ceil(result.msBeforeNext / 1000)),
    };
  }

  async #create({ requests, seconds }: RateLimit): Promise<RateLimiterAbstract> {
    const { RateLimiterMemory, RateLimiterRedis } = (await import('rate-limiter-flexible')).default;
    const options = { points: requests, duration: seconds, keyPrefix: 'h2i:rate' };
    const local = new RateLimiterMemory(options);
    if (!this.#redis) return local;
    return new RateLimiterRedis({ ...options, storeClient: this.#redis, insuranceLimiter: local });
  }
}
