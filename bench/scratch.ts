import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { type Reply, type Sidecar, startSidecar } from '../tests/support/sidecar.ts';

/** Runs a suite with the built sidecar and an empty folder, and removes both afterwards. */
export async function withSidecarAndFolder<T>(
  suite: (sidecar: Sidecar, folder: string) => Promise<T>,
): Promise<T> {
  const sidecar = await startSidecar({}, { built: true });
  const folder = await mkdtemp(path.join(tmpdir(), 'h2i-bench-'));
  try {
    return await suite(sidecar, folder);
  } finally {
    await sidecar.stop();
    await rm(folder, { recursive: true });
  }
}

/** A failure is quick, and must not be counted as speed. */
export function succeeded(reply: Reply): Reply {
  if (reply.status !== 200)
    throw new Error(`The sidecar answered ${reply.status}: ${reply.bytes.toString()}`);
  return reply;
}
