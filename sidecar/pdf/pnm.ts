import sharp, { type Sharp } from 'sharp';
import type { Size } from '../image/raster.ts';

/** Eight-bit pixels, grey or RGB. */
export interface Bitmap extends Size {
  data: Buffer;
  channels: 1 | 3;
}

const HEADER = /^P(?:(4)\n(\d+) (\d+)|([56])\n(\d+) (\d+)\n255)\n/;
const MAX_HEADER_BYTES = 40;

export function fromBitmap({ data, width, height, channels }: Bitmap): Sharp {
  return sharp(data, { raw: { width, height, channels }, limitInputPixels: false });
}

function unpackBits({ data, width, height }: Bitmap): Bitmap {
  const stride = Math.ceil(width / 8);
  const grey = Buffer.alloc(width * height, 255);
  for (let y = 0; y < height; y++) {
    for (let column = 0; column < stride; column++) {
      const byte = data[y * stride + column] ?? 0;
      for (let bit = 0; byte && bit < 8 && column * 8 + bit < width; bit++)
        if (byte & (128 >> bit)) grey[y * width + column * 8 + bit] = 0;
    }
  }
  return { data: grey, width, height, channels: 1 };
}

/** Reads the PBM, PGM or PPM pictures that Poppler writes one after another, which sharp cannot open. */
export async function* readPnm(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Bitmap> {
  let head: Buffer = Buffer.alloc(0);
  let current: { bitmap: Bitmap; packed: boolean; filled: number } | undefined;

  for await (let chunk of chunks) {
    while (chunk.length > 0) {
      if (!current) {
        head = head.length > 0 ? Buffer.concat([head, chunk]) : chunk;
        const match = HEADER.exec(head.toString('latin1', 0, MAX_HEADER_BYTES));
        if (!match && head.length >= MAX_HEADER_BYTES) throw new Error('Poppler wrote no PNM picture.');
        if (!match) break;
        const [kind, width = 0, height = 0] = match.slice(1).filter(Boolean).map(Number);
        const channels = kind === 6 ? 3 : 1;
        const data = Buffer.allocUnsafe((kind === 4 ? Math.ceil(width / 8) : width * channels) * height);
        current = { bitmap: { data, width, height, channels }, packed: kind === 4, filled: 0 };
        chunk = head.subarray(match[0].length);
        head = Buffer.alloc(0);
      }
      const copied = chunk.copy(current.bitmap.data, current.filled);
      current.filled += copied;
      chunk = chunk.subarray(copied);
      if (current.filled < current.bitmap.data.length) continue;
      const { bitmap, packed } = current;
      current = undefined;
      yield packed ? unpackBits(bitmap) : bitmap;
    }
  }
}
