import { execFileSync } from 'node:child_process';
import { PDFDocument, StandardFonts, rgb } from '@cantoo/pdf-lib';
import sharp from 'sharp';

/** Enough words for a page to count as printed rather than scanned. */
export const FILLER =
  'Lorem ipsum dolor sit amet, consectetur adipiscing elit,\nsed do eiusmod tempor incididunt ut labore et dolore magna aliqua.';

/** Words that exist only as pixels. */
export const photographed = (words: string) =>
  sharp(
    Buffer.from(
      `<svg width="900" height="200"><rect width="900" height="200" fill="#fff"/>
      <text x="40" y="120" font-family="sans-serif" font-size="48">${words}</text></svg>`,
    ),
  )
    .png()
    .toBuffer();

/** A PDF with a page for each text. A picture becomes a page without text, as a scanner makes it. */
export async function booklet(...pages: (string | Buffer)[]) {
  const document = await PDFDocument.create();
  const font = await document.embedFont(StandardFonts.Helvetica);
  for (const [index, content] of pages.entries()) {
    if (typeof content === 'string') {
      const page = document.addPage([420, 595]);
      const color = rgb((index % 3) / 3, 0.45, 1 - (index % 5) / 5);
      page.drawRectangle({ x: 0, y: 535, width: 420, height: 60, color });
      page.drawText(content, { x: 24, y: 490, font, size: 12, lineHeight: 16 });
    } else {
      const picture = await document.embedPng(content);
      const size = picture.scale(72 / 200);
      document.addPage([size.width, size.height]).drawImage(picture, size);
    }
  }
  return Buffer.from(await document.save());
}

export const numbered = (count: number, word = 'Sheet') =>
  booklet(...Array.from({ length: count }, (_, index) => `${word} ${index + 1}`));

/** Each page's text, as Poppler reads it. */
export const pageTexts = (path: string, ...flags: string[]) =>
  execFileSync('pdftotext', [...flags, path, '-'], { encoding: 'utf8', stdio: 'pipe' })
    .split('\f')
    .slice(0, -1)
    .map((text) => text.replace(/\s+/g, ' ').trim());

export const pageTurns = (path: string) =>
  [...execFileSync('pdfinfo', ['-l', '9999', path], { encoding: 'utf8' }).matchAll(/ rot: +(\d+)/g)].map(
    ([, degrees]) => Number(degrees),
  );
