import { randomUUID } from 'node:crypto';
import { mkdir, open, readdir, rename, rm, stat, utimes } from 'node:fs/promises';
import path from 'node:path';
import { type Area, type ByteRange, type Entry, storageUnavailable, type Stored } from './area.ts';
import { type Content, placeContent, type Source } from './content.ts';

function fail(error: unknown): never {
  throw storageUnavailable('H2I_DATA_DIR', error);
}

function absentOrFail(error: NodeJS.ErrnoException): undefined {
  return error.code === 'ENOENT' ? undefined : fail(error);
}

async function flush(file: string): Promise<void> {
  const handle = await open(file);
  await handle.sync().finally(() => handle.close());
}

/** A private folder. */
export class DiskArea implements Area {
  readonly path: string;
  readonly #durable: boolean;

  /** A write to a `durable` one survives a power cut, and takes longer. */
  constructor(folder: string, { durable = false } = {}) {
    this.path = folder;
    this.#durable = durable;
  }

  /** Called before each write too, since a cache cleaner may remove the folder under a running sidecar. */
  async create(): Promise<void> {
    await mkdir(this.path, { recursive: true, mode: 0o700 });
  }

  async write(name: string, content: Content | Source): Promise<void> {
    const partial = path.join(this.path, `${randomUUID()}.partial`);
    try {
      await this.create();
      await placeContent(content, partial);
      // A linked file comes with its own age, by which it would be swept.
      if ('path' in content) await utimes(partial, new Date(), new Date());
      if (this.#durable) await flush(partial);
      await rename(partial, path.join(this.path, name));
      if (this.#durable) await flush(this.path);
    } catch (error) {
      await rm(partial, { force: true }).catch(() => {});
      fail(error);
    }
  }

  async find(name: string): Promise<Stored | undefined> {
    const file = path.join(this.path, name);
    const found = await stat(file).catch(absentOrFail);
    const read = async (range?: ByteRange) => (await open(file).catch(fail)).createReadStream(range);
    return found && { size: found.size, open: read };
  }

  async *list(): AsyncIterable<Entry> {
    for (const name of (await readdir(this.path).catch(absentOrFail)) ?? []) {
      const found = await stat(path.join(this.path, name)).catch(absentOrFail);
      if (found) yield { name, modifiedMs: found.mtimeMs };
    }
  }

  async remove(name: string): Promise<void> {
    await rm(path.join(this.path, name), { recursive: true, force: true }).catch(fail);
  }
}
