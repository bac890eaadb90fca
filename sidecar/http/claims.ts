import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';

/** How long the claim of a replica that has died stands in the way. */
const CLAIM_MS = 15_000;

const TAKE = `
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2], 'NX')
return redis.call('GET', KEYS[1])`;

/** A time of 0 releases it. */
const PROLONG = `if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('PEXPIRE', KEYS[1], ARGV[2]) end`;

export type Claim = { release(): Promise<void> } | { heldFor: string };

/**
 * Claims a name among the replicas for some purpose, or tells for which it is held. Without Redis, and while it is
 * down, every claim is granted: doing work twice is better than not answering.
 */
export async function claim(redis: Redis | undefined, name: string, purpose: string): Promise<Claim> {
  const key = `h2i:claim:${name}`;
  const ours = `${purpose} ${randomUUID()}`;
  const run = (script: string, ms: number) => redis?.eval(script, 1, key, ours, ms).catch(() => undefined);

  const holder = (await run(TAKE, CLAIM_MS)) as string | undefined;
  if (holder && holder !== ours) return { heldFor: holder.split(' ')[0] ?? '' };
  const renewal = setInterval(() => void run(PROLONG, CLAIM_MS), CLAIM_MS / 5);
  return {
    async release() {
      clearInterval(renewal);
      await run(PROLONG, 0);
    },
  };
}
