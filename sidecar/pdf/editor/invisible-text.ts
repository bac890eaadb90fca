import { type PDFContext, PDFHexString, type PDFRef } from '@cantoo/pdf-lib';
import type { Size } from '../../image/raster.ts';
import { numbers } from './overlay.ts';

/** A map from codes to letters lists no more at once. */
const LETTERS_PER_FONT = 100;
/** In thousandths of an em. */
const ADVANCE = 500;

const codeOf = (index: number) => (index + 1).toString(16).padStart(2, '0');

/** A font of blank shapes, whose codes from 1 stand for the letters. */
function blankFont(letters: string[], context: PDFContext): PDFRef {
  const pairs = letters.map(
    (letter, index) => `<${codeOf(index)}> <${PDFHexString.fromText(letter).asString().slice(4)}>`,
  );
  const map = [
    '/CIDInit /ProcSet findresource begin 12 dict begin begincmap',
    '/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def',
    '/CMapName /Adobe-Identity-UCS def /CMapType 2 def',
    '1 begincodespacerange <00> <ff> endcodespacerange',
    `${pairs.length} beginbfchar`,
    ...pairs,
    'endbfchar endcmap CMapName currentdict /CMap defineresource pop end end',
  ];
  return context.register(
    context.obj({
      Type: 'Font',
      Subtype: 'Type3',
      FontBBox: [0, -200, ADVANCE, 800],
      FontMatrix: [0.001, 0, 0, 0.001, 0, 0],
      CharProcs: { blank: context.register(context.stream(`${ADVANCE} 0 0 -200 ${ADVANCE} 800 d1`)) },
      Encoding: { Differences: [1, ...letters.map(() => 'blank')] },
      FirstChar: 1,
      LastChar: letters.length,
      Widths: letters.map(() => ADVANCE),
      ToUnicode: context.register(context.stream(map.join('\n'))),
    }),
  );
}

/** Operators that fill a box with unseen letters, from left to right, so that they can be found and copied. */
export function invisibleText(
  text: string,
  { width, height }: Size,
  context: PDFContext,
): { operators: string; fonts: Record<string, PDFRef> } {
  const letters = [...text];
  const fonts: Record<string, PDFRef> = {};
  let shown = '';
  for (let start = 0; start < letters.length; start += LETTERS_PER_FONT) {
    const part = letters.slice(start, start + LETTERS_PER_FONT);
    fonts[`F${start}`] = blankFont(part, context);
    shown += `/F${start} 1 Tf <${part.map((_, index) => codeOf(index)).join('')}> Tj `;
  }
  const across = (1000 * width) / (ADVANCE * letters.length);
  return { operators: `BT 3 Tr ${numbers([across, 0, 0, height, 0, 0.2 * height])} Tm ${shown}ET`, fonts };
}
