import { crc32 } from 'node:zlib';

/** Of both parts of a fingerprint. Raise it with any change that makes old and new ones match less well. */
export const FINGERPRINT_VERSION = 1;

const TAGS = { signature: 0x53, detail: 0x44 };
const HEAD_BYTES = 6;

export type Part = keyof typeof TAGS;

/** Its message completes a sentence that begins with where the fault is. */
export class Unreadable extends Error {}

/** Base64 of the version, a tag for the part, the payload's CRC-32 and the payload. */
export function seal(part: Part, payload: Uint8Array): string {
  const head = Buffer.from([FINGERPRINT_VERSION, TAGS[part], 0, 0, 0, 0]);
  head.writeUInt32LE(crc32(payload), 2);
  return Buffer.concat([head, payload]).toString('base64');
}

export function unseal(part: Part, text: string): Buffer {
  const bytes = Buffer.from(text, 'base64');
  if (bytes.length < HEAD_BYTES || bytes[1] !== TAGS[part])
    throw new Unreadable(`that is not a ${part} from /v1/fingerprint`);
  if (bytes[0] !== FINGERPRINT_VERSION) {
    throw new Unreadable(
      `the ${part} is of version ${bytes[0]}, and this sidecar reads version ${FINGERPRINT_VERSION}`,
    );
  }
  const payload = bytes.subarray(HEAD_BYTES);
  if (bytes.readUInt32LE(2) !== crc32(payload)) throw new Unreadable(`the ${part} is damaged`);
  return payload;
}
