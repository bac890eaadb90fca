import { type ImageUse, isMask } from '../image-list.ts';
import type { ReadablePdf } from '../readable.ts';

/** No more than a page number, a stamp or a scanner's name. */
export const FEW_LETTERS = 80;

export interface Letters {
  readable: number;
  /** From fonts that do not say which letters their shapes are. */
  garbled: number;
}

export function countLetters(text: string): Letters {
  const visible = text.replace(/\s+/g, '');
  const readable = visible.replace(/[\p{Co}\p{Cc}\ufffd]+/gu, '').length;
  return { readable, garbled: visible.length - readable };
}

/** For each page with images, their area as a share of the page's. */
export function coverageOf(uses: ImageUse[], { pages }: ReadablePdf): Map<number, number> {
  const coverage = new Map<number, number>();
  for (const use of uses.filter((each) => !isMask(each))) {
    const { width = 1, height = 1 } = pages[use.page - 1] ?? {};
    const area = ((72 * use.width) / use.ppi.across) * ((72 * use.height) / use.ppi.down);
    coverage.set(use.page, (coverage.get(use.page) ?? 0) + (area / (width * height) || 0));
  }
  return coverage;
}

/** Whether a page shows more than its text layer tells. */
export function isScan({ readable, garbled }: Letters, coverage: number): boolean {
  if (garbled > readable) return true;
  return readable === 0 ? coverage > 0 : readable < FEW_LETTERS && coverage >= 0.5;
}
