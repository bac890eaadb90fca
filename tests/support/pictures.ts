/** Pictures made for tests, and tolerant ways to look at results. */
import { crc32 } from 'node:zlib';
import sharp, { type Sharp } from 'sharp';
import { expect } from 'vitest';

export const RED = [220, 40, 40];
export const GREEN = [40, 180, 60];
export const BLUE = [40, 70, 210];
export const YELLOW = [240, 210, 50];
export const WHITE = [255, 255, 255];
export const BLACK = [0, 0, 0];

/** The colours of `quadrants` in reading order. */
export const UPRIGHT = [RED, GREEN, BLUE, YELLOW];

export function painted(width: number, height: number, colourAt: (x: number, y: number) => number[]): Sharp {
  const channels = colourAt(0, 0).length as 3 | 4;
  const data = new Uint8ClampedArray(width * height * channels);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) data.set(colourAt(x, y), (y * width + x) * channels);
  }
  return sharp(Buffer.from(data.buffer), { raw: { width, height, channels } });
}

export function flat(width: number, height: number, background: string): Sharp {
  return sharp({ create: { width, height, channels: 3, background } });
}

export function quadrants(width = 120, height = 80, colours = UPRIGHT): Sharp {
  return painted(width, height, (x, y) => colours[(x < width / 2 ? 0 : 1) + (y < height / 2 ? 0 : 2)]!);
}

/** A square of `colour` in the middle of a transparent ground, under which `hidden` lies. */
export function logo(colour = BLACK, side = 64, hidden = BLACK): Sharp {
  const inside = (at: number) => at >= side / 4 && at < (3 * side) / 4;
  return painted(side, side, (x, y) => (inside(x) && inside(y) ? [...colour, 255] : [...hidden, 0]));
}

/** Something like a photo: broad shapes, fine detail and grain, different for each seed. */
export function scene(seed = 1, width = 480, height = 320, grain = 12): Sharp {
  let state = seed * 7919;
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const waves = [5, 8, 11, 14, 20, 26, 60, 170].map((reach) => ({
    across: (random() - 0.5) * 2 * reach,
    down: (random() - 0.5) * 2 * reach,
    phase: random() * 7,
    strength: 70 / Math.sqrt(reach),
  }));
  return painted(width, height, (x, y) => {
    const parts = waves.map(
      (wave) => wave.strength * Math.sin((wave.across * x) / width + (wave.down * y) / height + wave.phase),
    );
    const level = parts.reduce((sum, part) => sum + part, 128 + (random() - 0.5) * grain);
    return [level + parts[0]!, level, level - parts[1]!];
  });
}

/** A JPEG stored turned or mirrored, with the EXIF tag that shows it as `upright`. */
export async function storedWithOrientation(upright: Sharp, tag: number): Promise<Buffer> {
  const { data, info } = await upright.raw().toBuffer({ resolveWithObject: true });
  const { width: w, height: h } = info;
  // From the EXIF standard: where on the display each stored pixel belongs.
  const shownAt: Record<number, (x: number, y: number) => number[]> = {
    1: (x, y) => [x, y],
    2: (x, y) => [w - 1 - x, y],
    3: (x, y) => [w - 1 - x, h - 1 - y],
    4: (x, y) => [x, h - 1 - y],
    5: (x, y) => [y, x],
    6: (x, y) => [w - 1 - y, x],
    7: (x, y) => [w - 1 - y, h - 1 - x],
    8: (x, y) => [y, h - 1 - x],
  };
  const stored = painted(tag > 4 ? h : w, tag > 4 ? w : h, (x, y) => {
    const [left = 0, top = 0] = shownAt[tag]!(x, y);
    return [...data.subarray((top * w + left) * 3, (top * w + left + 1) * 3)];
  });
  return stored
    .withMetadata({ orientation: tag })
    .jpeg({ quality: 95, chromaSubsampling: '4:4:4' })
    .toBuffer();
}

export const FRAME_COLOURS = [UPRIGHT, [GREEN, BLUE, YELLOW, RED], [BLUE, YELLOW, RED, GREEN]];
export const TIMING = { delay: [100, 200, 300], loop: 3 };

export async function animation(format: 'gif' | 'webp', width = 100, height = 100): Promise<Buffer> {
  const frames = await Promise.all(
    FRAME_COLOURS.map((colours) => quadrants(width, height, colours).png().toBuffer()),
  );
  return sharp(frames, { join: { animated: true } })
    .toFormat(format, { ...TIMING, lossless: true })
    .toBuffer();
}

export function withJpegSegment(jpeg: Buffer, marker: number, payload: Buffer): Buffer {
  const header = Buffer.from([0xff, marker, (payload.length + 2) >> 8, (payload.length + 2) & 0xff]);
  return Buffer.concat([jpeg.subarray(0, 2), header, payload, jpeg.subarray(2)]);
}

export function pngChunk(type: string, data: Buffer): Buffer {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

export interface View {
  width: number;
  height: number;
  /** Red, green, blue and alpha. */
  at(x: number, y: number): number[];
  /** The box around all pixels that pass the test. */
  boxOf(test: (pixel: number[]) => boolean): { left: number; top: number; right: number; bottom: number };
}

export async function view(file: Buffer, page = 0): Promise<View> {
  const { data, info } = await sharp(file, { page })
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  const at = (x: number, y: number) => {
    const start = (Math.floor(y) * width + Math.floor(x)) * 4;
    return [...data.subarray(start, start + 4)];
  };
  const boxOf: View['boxOf'] = (test) => {
    const box = { left: width, top: height, right: 0, bottom: 0 };
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        if (!test(at(x, y))) continue;
        [box.left, box.top] = [Math.min(box.left, x), Math.min(box.top, y)];
        [box.right, box.bottom] = [Math.max(box.right, x + 1), Math.max(box.bottom, y + 1)];
      }
    }
    return box;
  };
  return { width, height, at, boxOf };
}

/** Compares as many channels as `expected` has. */
export function expectColour(actual: number[], expected: number[], tolerance = 8): void {
  const distance = Math.max(...expected.map((level, channel) => Math.abs(level - actual[channel]!)));
  expect(distance, `${actual} should be near ${expected}`).toBeLessThanOrEqual(tolerance);
}

export function expectQuadrants(picture: View, colours = UPRIGHT, tolerance = 8): void {
  colours.forEach((colour, index) => {
    const [x, y] = [index % 2 ? 0.75 : 0.25, index > 1 ? 0.75 : 0.25];
    expectColour(picture.at(x * picture.width, y * picture.height), colour, tolerance);
  });
}
