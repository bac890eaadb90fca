import { randomUUID } from 'node:crypto';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import path from 'node:path';

/** The temporary files of one request or job item. Nothing is made on disk until a folder is asked for. */
export class Scratch {
  readonly #path: string;
  #used = false;

  constructor(parent: string) {
    this.#path = path.join(parent, randomUUID());
  }

  /** A new, empty folder each time. */
  async folder(): Promise<string> {
    this.#used = true;
    await mkdir(this.#path, { recursive: true, mode: 0o700 });
    return mkdtemp(this.#path + path.sep);
  }

  async discard(): Promise<void> {
    if (this.#used) await rm(this.#path, { recursive: true, force: true, maxRetries: 3 });
  }
}
