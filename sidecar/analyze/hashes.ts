import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { promisify } from 'node:util';
import type { Sharp } from 'sharp';
import { readStill } from '../image/input/read.ts';
import { fromRaster, whole } from '../image/raster.ts';
import { groundFor, meanOf } from './grey.ts';
import type { ToolOptions } from './options.ts';
import { bitsToHex } from './phash.ts';
import type { Subject } from './subject.ts';

type Hasher = (subject: Subject) => Promise<string>;

const BLOCKS = 16;
const BLOCKHASH_COPY = { width: 8 * BLOCKS, height: 8 * BLOCKS };

const digest =
  (algorithm: string): Hasher =>
  async ({ source }) => {
    const hash = createHash(algorithm);
    for await (const chunk of createReadStream(source.path, { highWaterMark: 512 * 1024 }))
      hash.update(chunk as Buffer);
    return hash.digest('hex');
  };

/** PixLab's "phash". It must equal hashes stored from there, so it heeds neither orientation nor transparency. */
const ahash: Hasher = async ({ source }) => {
  const drawn = await source.draw?.({ size: { width: 8, height: 8 }, grey: true });
  const squash = (image: Sharp) => image.resize(8, 8, { fit: 'fill' }).grayscale().raw().toBuffer();
  const levels = drawn?.data ?? (await source.decode(squash, { autoOrient: false }));
  const mean = meanOf(levels);
  return bitsToHex([...levels].map((level) => level > mean));
};

/** `image-hash` decodes in JavaScript, so it is given a copy small enough to take a millisecond. */
const blockhash: Hasher = async ({ source }) => {
  const copy = await readStill(source, whole(source), BLOCKHASH_COPY);
  const ground = groundFor(copy);
  const data = await fromRaster(copy)
    .flatten({ background: { r: ground, g: ground, b: ground } })
    .png({ compressionLevel: 0 })
    .toBuffer();
  // Loaded at first use: it would add a tenth of a second to every start.
  const { imageHash } = await import('image-hash');
  return (await promisify(imageHash)({ data, ext: 'image/png' }, BLOCKS, true)) as string;
};

export const HASHERS: Record<ToolOptions['hashType'], Hasher> = {
  phash: (subject) => subject.phash(),
  md5: digest('md5'),
  sha1: digest('sha1'),
  sha256: digest('sha256'),
  ahash,
  blockhash,
};
