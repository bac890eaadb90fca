/** Poppler's XML holds whatever characters a PDF does, which a strict parser would refuse. */
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The text of some markup that Poppler or Tesseract wrote. */
export function unescapeText(markup: string): string {
  return markup
    .replace(/<[^>]*>/g, '')
    .replace(/&(?:#(\d{1,5})|(\w+));/g, (entity, code?: string, word: string = '') =>
      code ? String.fromCodePoint(Number(code)) : (ENTITIES[word] ?? entity),
    );
}

/** Ligatures and other display forms as the letters that a search would ask for. */
export function plainLetters(text: string): string {
  return text
    .replace(/[\u2f00-\u2fdf\ufb00-\ufdff\ufe70-\ufefc]+/g, (forms) => forms.normalize('NFKC'))
    .replace(/[\p{Cc}\ufeff\u200b\u2028\u2029]/gu, '')
    .normalize();
}
