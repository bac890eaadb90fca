import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { redisUrl, startRedis } from '../../scripts/site/redis.ts';

export type TestRedis = Awaited<ReturnType<typeof startTestRedis>>;

/** A private Redis that keeps its data through `kill` and `start`. */
export async function startTestRedis() {
  const folder = mkdtempSync(join(tmpdir(), 'h2i-redis-'));
  const launch = () => startRedis(folder, join(folder, 'log'));
  let service = launch();
  await service.ready;
  return {
    folder,
    url: redisUrl(folder),
    async kill() {
      process.kill(service.pid, 'SIGKILL');
      await service.ended;
    },
    async start() {
      service = launch();
      await service.ready;
    },
    async remove() {
      await service.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
