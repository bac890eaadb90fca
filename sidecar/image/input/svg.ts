import { readFile, stat } from 'node:fs/promises';
import { promisify } from 'node:util';
import { constants, gunzip, gunzipSync } from 'node:zlib';
import { SidecarError } from '../../errors.ts';
import { formatBytes } from '../../format-bytes.ts';

const MAX_SVG_BYTES = 10 * 1024 * 1024;
const DECLARATION = /^\s*<\?xml[^>]*>/;

const isGzip = (bytes: Buffer) => bytes[0] === 0x1f && bytes[1] === 0x8b;

function decodeXml(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  const declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
  let encoding = declared && !/^utf-?16/i.test(declared) ? declared : 'utf-8';
  if (mark === 'fffe' || mark === '3c00') encoding = 'utf-16le';
  if (mark === 'feff' || mark === '003c') encoding = 'utf-16be';
  return new TextDecoder(encoding).decode(bytes);
}

function looksLikeSvg(head: Buffer): boolean {
  try {
    const start = isGzip(head)
      ? gunzipSync(head.subarray(0, 4096), { finishFlush: constants.Z_SYNC_FLUSH })
      : head;
    const text = decodeXml(start).trimStart();
    return text.startsWith('<') && !/^<(!doctype )?html/i.test(text) && /<(\w+:)?svg[\s>/]/.test(text);
  } catch {
    return false;
  }
}

function tooLarge(): SidecarError {
  return new SidecarError(
    'file_too_large',
    `An SVG may be at most ${formatBytes(MAX_SVG_BYTES)}, unpacked.`,
    {
      details: { limit_bytes: MAX_SVG_BYTES },
    },
  );
}

/** The file as plain UTF-8, however it was encoded or packed; undefined if it is no SVG. */
export async function readSvg(path: string, head: Buffer): Promise<Buffer | undefined> {
  if (!looksLikeSvg(head)) return undefined;
  if ((await stat(path)).size > MAX_SVG_BYTES) throw tooLarge();
  let bytes: Buffer = await readFile(path);
  try {
    if (isGzip(bytes)) bytes = await promisify(gunzip)(bytes, { maxOutputLength: MAX_SVG_BYTES });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge();
    return undefined;
  }
  return Buffer.from(decodeXml(bytes).replace(DECLARATION, '').trimStart());
}

/** Whether it names a picture that is not embedded. Those are never loaded. */
export function linksToPictures(svg: Buffer): boolean {
  return /<(?:image|feImage)\s[^<>]{0,2000}?href\s*=\s*["'](?!data:|#)/.test(svg.toString('latin1'));
}
