import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import path from 'node:path';
import { type Content, placeContent } from './content.ts';

/** A private folder whose entries are deleted once they are older than a lifetime. */
export class ExpiringFolder {
  readonly path: string;
  readonly lifetimeMs: number;

  constructor(folder: string, lifetimeMs: number) {
    this.path = folder;
    this.lifetimeMs = lifetimeMs;
  }

  pathOf(name: string): string {
    return path.join(this.path, name);
  }

  /** Called before each write too, since a cache cleaner may remove the folder under a running sidecar. */
  async create(): Promise<void> {
    await mkdir(this.path, { recursive: true, mode: 0o700 });
  }

  /** A reader sees the whole file or none. */
  async write(name: string, content: Content): Promise<void> {
    await this.create();
    const partial = this.pathOf(`${randomUUID()}.partial`);
    await placeContent(content, partial);
    await rename(partial, this.pathOf(name));
  }

  async sweep(now = Date.now()): Promise<void> {
    await this.create();
    for (const name of await readdir(this.path)) {
      const entry = await stat(this.pathOf(name)).catch(() => undefined);
      if (entry && entry.mtimeMs + this.lifetimeMs < now) {
        await rm(this.pathOf(name), { recursive: true, force: true });
      }
    }
  }
}
