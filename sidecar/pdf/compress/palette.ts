import { setImmediate } from 'node:timers/promises';

const PIXELS_PER_TURN = 1e6;

/** The colours that pixels pick from a palette. One past its end has the last colour, as in a reader. */
export async function lookUpColours(pixels: Buffer, palette: Uint8Array, channels: number): Promise<Buffer> {
  const last = Math.floor(palette.length / channels) - 1;
  const samples = Buffer.allocUnsafe(pixels.length * channels);
  for (let start = 0; start < pixels.length; start += PIXELS_PER_TURN) {
    const end = Math.min(pixels.length, start + PIXELS_PER_TURN);
    for (let pixel = start; pixel < end; pixel++) {
      const from = Math.min(pixels[pixel] ?? 0, last) * channels;
      for (let channel = 0; channel < channels; channel++)
        samples[pixel * channels + channel] = palette[from + channel] ?? 0;
    }
    await setImmediate();
  }
  return samples;
}
