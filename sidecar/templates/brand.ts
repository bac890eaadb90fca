import { fontRules } from './fonts.ts';
import type { Brand, Template } from './template.ts';

/** A CSS string that holds any text. */
function quoted(text: string): string {
  return `"${text.replace(/["\\<\p{Cc}]/gu, (character) => `\\${character.charCodeAt(0).toString(16)} `)}"`;
}

/** A list of families, each quoted but the generic ones. */
function families(list: string): string {
  const names = list.split(',').map((name) => name.trim().replace(/^(["'])(.*)\1$/, '$2'));
  return names
    .map((name) => (/^(serif|sans-serif|monospace|cursive|system-ui)$/.test(name) ? name : quoted(name)))
    .join();
}

/** White, unless near-black has more contrast with the colour by WCAG's measure. */
function readableOn(hex: string): string {
  const [red = 0, green = 0, blue = 0] = [1, 3, 5].map((at) => {
    const channel = parseInt(hex.slice(at, at + 2), 16) / 255;
    return channel <= 0.04045 ? channel / 12.92 : ((channel + 0.055) / 1.055) ** 2.4;
  });
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.2 ? '#14161a' : '#ffffff';
}

const PROPERTIES: [property: string, key: keyof Brand, write: (value: string) => string][] = [
  ['primary', 'primary', String],
  ['on-primary', 'primary', readableOn],
  ['accent', 'accent', String],
  ['on-accent', 'accent', readableOn],
  ['background', 'background', String],
  // Text follows a background that is given without it.
  ['text', 'background', readableOn],
  ['text', 'text', String],
  ['font', 'font', families],
  ['heading-font', 'font', families],
  ['heading-font', 'headingFont', families],
  ['logo', 'logo', (url) => `url(${quoted(url)})`],
];

/** The style sheet that goes before that of filled templates: the brand's properties and the fonts that they name. */
export function baseStyles(pages: Template[], brand: Brand = {}): string {
  const declarations = PROPERTIES.flatMap(([property, key, write]) =>
    brand[key] ? [`--brand-${property}:${write(brand[key])}`] : [],
  );
  const texts = new Set([
    `${brand.font};${brand.headingFont};`,
    ...pages.flatMap(({ html, css = '' }) => [html, css]),
  ]);
  // More specific than the `:root` in which a template may set its own defaults.
  return fontRules([...texts]) + (declarations.length > 0 ? `html:root{${declarations.join(';')}}` : '');
}
