const PX_PER_UNIT: Record<string, number> = {
  px: 1,
  pt: 96 / 72,
  pc: 16,
  in: 96,
  cm: 96 / 2.54,
  mm: 96 / 25.4,
};

/** Portrait sides. */
const PAPER = {
  a0: ['841mm', '1189mm'],
  a1: ['594mm', '841mm'],
  a2: ['420mm', '594mm'],
  a3: ['297mm', '420mm'],
  a4: ['210mm', '297mm'],
  a5: ['148mm', '210mm'],
  a6: ['105mm', '148mm'],
  b4: ['250mm', '353mm'],
  b5: ['176mm', '250mm'],
  letter: ['8.5in', '11in'],
  legal: ['8.5in', '14in'],
  executive: ['7.25in', '10.5in'],
  tabloid: ['11in', '17in'],
  // Tabloid on its side.
  ledger: ['17in', '11in'],
} as const;

export type PaperName = keyof typeof PAPER;
export const PAPER_NAMES = Object.keys(PAPER) as PaperName[];

/** A number of pixels or a CSS length such as `2.5cm`, in CSS pixels; NaN for anything else. */
export function toPixels(length: unknown): number {
  if (typeof length === 'number') return length;
  const match =
    typeof length === 'string'
      ? /^(-?\d*[.,]?\d+) *([a-z]{2})?$/.exec(length.trim().toLowerCase().slice(0, 40))
      : null;
  return Number(match?.[1]?.replace(',', '.')) * (PX_PER_UNIT[match?.[2] ?? 'px'] ?? NaN);
}

export function paperSize(name: PaperName): { width: number; height: number } {
  const [width, height] = PAPER[name];
  return { width: toPixels(width), height: toPixels(height) };
}
