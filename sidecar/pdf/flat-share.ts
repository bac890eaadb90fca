/** A prime, so that the samples do not fall into columns. */
const SAMPLES = 5003;

/** The share of pixels that equal their neighbour: high in text and drawings, low in photos. */
export function flatShareOf(data: Buffer, channels: number): number {
  const pixels = data.length / channels;
  if (pixels < 2) return 1;
  let alike = 0;
  for (let step = 0; step < SAMPLES; step++) {
    const at = Math.floor((step * (pixels - 1)) / SAMPLES) * channels;
    if (data.compare(data, at, at + channels, at + channels, at + 2 * channels) === 0) alike++;
  }
  return alike / SAMPLES;
}
