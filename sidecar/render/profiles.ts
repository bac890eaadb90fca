import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';

const PREFIX = 'h2i-browser-';
const NAME = new RegExp(`^${PREFIX}(\\d+)-\\w{6}$`);

/** A browser's profile folder. Its name holds the sidecar's process id, by which an abandoned one is known. */
export function createProfile(): Promise<string> {
  return mkdtemp(path.join(tmpdir(), `${PREFIX}${process.pid}-`));
}

/** Never fails: what stays is tried again at the next start. */
export async function removeProfile(folder: string): Promise<void> {
  await rm(folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
}

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Call it before the first launch: a restarted container gives the sidecar the id that the killed one had. */
export async function removeAbandonedProfiles(): Promise<void> {
  for (const name of await readdir(tmpdir()).catch(() => [])) {
    const pid = Number(NAME.exec(name)?.[1]);
    if (pid && (pid === process.pid || hasEnded(pid))) await removeProfile(path.join(tmpdir(), name));
  }
}
