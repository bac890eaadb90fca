import { createReadStream, createWriteStream } from 'node:fs';
import { copyFile, link, stat, writeFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';

/** A file's content: in memory, or on disk when it may be large. */
export type Content = { bytes: Uint8Array } | { path: string };

/** Content that is read as a stream, as often as needed. */
export interface Source {
  size: number;
  open(): Readable | Promise<Readable>;
}

export async function sourceOf(content: Content | Source): Promise<Source> {
  if ('open' in content) return content;
  if ('bytes' in content) return { size: content.bytes.length, open: () => Readable.from([content.bytes]) };
  return { size: (await stat(content.path)).size, open: () => createReadStream(content.path) };
}

/** Puts content at a new path. A file on the same disk is linked and not copied. */
export async function placeContent(content: Content | Source, target: string): Promise<void> {
  if ('open' in content) await pipeline(await content.open(), createWriteStream(target));
  else if ('bytes' in content) await writeFile(target, content.bytes);
  else await link(content.path, target).catch(() => copyFile(content.path, target));
}
