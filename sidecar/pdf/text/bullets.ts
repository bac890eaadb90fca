import type { Bitmap } from '../pnm.ts';
import { type Box, middleOf, type PageText, type Span, unionOf } from './spans.ts';

/** In grey levels from the background. */
const INK = 60;
const MAX_SPANS = 2000;

/** Where a bullet would be. */
const windowOf = (span: Span): Box => ({
  left: span.left - 1.9 * span.size,
  right: span.left - 0.15 * span.size,
  top: middleOf(span) - 0.5 * span.size,
  bottom: middleOf(span) + 0.55 * span.size,
});

const overlap = (a: Box, b: Box) =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** The lines with room for a bullet before them. */
export function bulletCandidates({ spans, asShown }: PageText): Span[] {
  if (!asShown || spans.length > MAX_SPANS) return [];
  return spans.filter((span) => {
    const window = windowOf(span);
    return window.left > 0 && !spans.some((other) => overlap(other, window));
  });
}

function inkIn({ data, width, height }: Bitmap, window: Box): Box | undefined {
  if (window.top < 0 || window.right >= width || window.bottom >= height) return undefined;
  const background = data[window.top * width + window.left] ?? 255;
  let ink: Box | undefined;
  for (let y = window.top; y <= window.bottom; y++) {
    for (let x = window.left; x <= window.right; x++) {
      if (Math.abs((data[y * width + x] ?? 0) - background) < INK) continue;
      ink = unionOf([{ left: x, top: y, right: x + 1, bottom: y + 1 }, ...(ink ? [ink] : [])]);
    }
  }
  return ink;
}

/** Browsers draw a list's bullets as shapes, which no text layer holds, so they are looked for in a grey picture. */
export function addDrawnBullets(page: PageText, candidates: Span[], picture: Bitmap): void {
  const scale = picture.width / page.width;
  for (const span of candidates) {
    const { left, top, right, bottom } = windowOf(span);
    const pixel = (value: number) => Math.round(value * scale);
    const window = { left: pixel(left), top: pixel(top), right: pixel(right), bottom: pixel(bottom) };
    const ink = inkIn(picture, window);
    if (!ink || ink.left <= window.left || ink.right > window.right) continue;
    if (ink.top <= window.top || ink.bottom > window.bottom) continue;

    const sides = [ink.right - ink.left, ink.bottom - ink.top].map((side) => side / scale / span.size);
    const [shorter, longer] = [Math.min(...sides), Math.max(...sides)];
    if (shorter < 0.18 || longer > 0.6 || longer > 1.5 * shorter) continue;
    span.pieces.unshift({ text: '• ' });
    span.left = ink.left / scale;
  }
}
