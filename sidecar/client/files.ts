import { randomUUID } from 'node:crypto';
import { openAsBlob } from 'node:fs';
import { access, rename, rm, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';

/** An output, whole. */
export interface ReceivedFile {
  bytes: Uint8Array<ArrayBuffer>;
  contentType: string;
  warnings: string[];
  requestId: string | undefined;
}

/** A file to send, which is read from disk as it is sent. `name` may hold folders, as a page's asset needs. */
export async function fileFromPath(path: string, name: string = basename(path)): Promise<File> {
  // The error of openAsBlob names neither the file nor the cause.
  await access(path);
  return new File([await openAsBlob(path)], name);
}

export async function receiveFile(response: Response): Promise<ReceivedFile> {
  return {
    bytes: new Uint8Array(await response.arrayBuffer()),
    contentType: response.headers.get('content-type') ?? 'application/octet-stream',
    warnings: JSON.parse(response.headers.get('h2i-warnings') ?? '[]') as string[],
    requestId: response.headers.get('request-id') ?? undefined,
  };
}

/** The path has the whole file or is left as it was. */
export async function saveFile(response: Response, path: string): Promise<void> {
  const partial = `${path}.${randomUUID()}.partial`;
  try {
    await writeFile(partial, response.body as unknown as AsyncIterable<Uint8Array>);
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
}
