/**
 * A signature's payload: the kind (1 byte), the logarithm of the aspect ratio (2), the border on the left, top,
 * right and bottom as shares (2 each), and features of 11 bytes: a code (8), x, y, and a scale with an orientation.
 * The first features describe the whole content and its centred square; the others, a keypoint each.
 */
import type { Region, Size } from '../image/raster.ts';
import type { Code } from './code.ts';
import { seal, Unreadable, unseal } from './envelope.ts';
import type { Orientation, Point } from './orientation.ts';

export const KINDS = ['lowDetail', 'icon', 'graphic', 'photo'] as const;
export type Kind = (typeof KINDS)[number];

export const VIEW_FEATURES = 4;
export const MAX_FEATURES = 46;

const HEAD_BYTES = 11;
const FEATURE_BYTES = 11;
export const MAX_SIGNATURE_BYTES = HEAD_BYTES + MAX_FEATURES * FEATURE_BYTES;

const ASPECT_STEPS = 2048;
const SMALLEST_SCALE = 0.01;
const SCALE_STEPS_PER_OCTAVE = 12;

/** The place is in shares of the content's width and height; the scale, of the root of its area. */
export interface Feature extends Code, Point {
  scale: number;
}

export interface Description {
  kind: Kind;
  /** Of the content. */
  aspect: number;
  /** What is inside the border, in shares of the picture. */
  content: Region;
  features: Feature[];
}

const within = (value: number, max: number) => Math.min(max, Math.max(0, Math.round(value)));

export function encodeSignature({ kind, aspect, content, features }: Description): string {
  const bytes = Buffer.alloc(HEAD_BYTES + features.length * FEATURE_BYTES);
  bytes[0] = KINDS.indexOf(kind);
  bytes.writeInt16LE(within(Math.log(aspect) * ASPECT_STEPS + 0x8000, 0xffff) - 0x8000, 1);
  const { left, top, width, height } = content;
  [left, top, 1 - left - width, 1 - top - height].forEach((share, side) =>
    bytes.writeUInt16LE(within(share * 0x10000, 0xffff), 3 + 2 * side),
  );
  features.forEach(({ low, high, x, y, scale, orientation }, index) => {
    const at = HEAD_BYTES + index * FEATURE_BYTES;
    bytes.writeInt32LE(low, at);
    bytes.writeInt32LE(high, at + 4);
    bytes[at + 8] = within(x * 255, 255);
    bytes[at + 9] = within(y * 255, 255);
    bytes[at + 10] =
      (within(Math.log2(scale / SMALLEST_SCALE) * SCALE_STEPS_PER_OCTAVE, 31) << 3) | orientation;
  });
  return seal('signature', bytes);
}

/** Reads a payload in place, since a scan holds those of a whole library. */
export class Signature {
  readonly bytes: Uint8Array;
  readonly count: number;
  readonly #view: DataView;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.count = (bytes.length - HEAD_BYTES) / FEATURE_BYTES;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  static parse(text: string): Signature {
    const signature = new Signature(unseal('signature', text));
    const { count } = signature;
    const sound =
      Number.isInteger(count) &&
      count >= 0 &&
      count <= MAX_FEATURES &&
      KINDS.includes(signature.kind) &&
      Math.min(signature.content.width, signature.content.height) > 0.2;
    if (!sound) throw new Unreadable('the signature is damaged');
    return signature;
  }

  get kind(): Kind {
    return KINDS[this.bytes[0]!]!;
  }

  /** The content's size in the units that placements use, which give it an area of 1. */
  get size(): Size {
    const width = Math.exp(this.#view.getInt16(1, true) / ASPECT_STEPS / 2);
    return { width, height: 1 / width };
  }

  get content(): Region {
    const border = (side: number) => this.#view.getUint16(3 + 2 * side, true) / 0x10000;
    const [left, top] = [border(0), border(1)];
    return { left, top, width: 1 - left - border(2), height: 1 - top - border(3) };
  }

  low(index: number): number {
    return this.#view.getInt32(HEAD_BYTES + index * FEATURE_BYTES, true);
  }

  high(index: number): number {
    return this.#view.getInt32(HEAD_BYTES + index * FEATURE_BYTES + 4, true);
  }

  orientation(index: number): Orientation {
    return this.bytes[HEAD_BYTES + index * FEATURE_BYTES + 10]! & 7;
  }

  feature(index: number): Feature {
    const at = HEAD_BYTES + index * FEATURE_BYTES + 8;
    const packed = this.bytes[at + 2]!;
    return {
      low: this.low(index),
      high: this.high(index),
      x: this.bytes[at]! / 255,
      y: this.bytes[at + 1]! / 255,
      scale: SMALLEST_SCALE * 2 ** ((packed >> 3) / SCALE_STEPS_PER_OCTAVE),
      orientation: this.orientation(index),
    };
  }
}
