import colour from '@img/colour';

export interface Colour {
  r: number;
  g: number;
  b: number;
  /** From 0 to 1. */
  alpha: number;
}

export const WHITE: Colour = { r: 255, g: 255, b: 255, alpha: 1 };
export const BLACK: Colour = { r: 0, g: 0, b: 0, alpha: 1 };
export const CLEAR: Colour = { r: 255, g: 255, b: 255, alpha: 0 };

/** A CSS colour, or hex digits without their `#`. */
export function parseColour(text: string): Colour | undefined {
  const css = text.trim().toLowerCase();
  if (css.length > 100) return undefined;
  try {
    // The package's types describe an ES module, but it is CommonJS and exports the function itself.
    const parse = colour as unknown as typeof colour.default;
    const parsed = parse(/^[\da-f]{3,8}$/.test(css) ? `#${css}` : css)
      .rgb()
      .round();
    return { r: parsed.red(), g: parsed.green(), b: parsed.blue(), alpha: parsed.alpha() };
  } catch {
    return undefined;
  }
}

export function toHex({ r, g, b }: Omit<Colour, 'alpha'>): string {
  return `#${((r << 16) | (g << 8) | b).toString(16).padStart(6, '0')}`;
}
