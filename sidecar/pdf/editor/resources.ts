import { PDFDict, type PDFObject, PDFStream } from '@cantoo/pdf-lib';
import { asDict, dictAt, name, sourceOf, valueAt, valuesAt } from './objects.ts';

/** Colour spaces stay, since some apply without being named. */
const KINDS = ['XObject', 'Font', 'Pattern', 'Shading', 'ExtGState', 'Properties'];
const NAME = /\/([^\s\0()<>[\]{}/%]+)/g;

const trimmed = new WeakSet<PDFDict>();

/** The content of a page, a form, a pattern or a Type 3 font. */
function streamsOf(holder: PDFObject | undefined): (PDFObject | undefined)[] {
  if (holder instanceof PDFStream) return [holder];
  const dict = asDict(holder);
  const glyphs = dictAt(dict, 'CharProcs');
  return glyphs ? glyphs.values().map((glyph) => glyphs.context.lookup(glyph)) : valuesAt(dict, 'Contents');
}

/** Adds every name in the content, and in that of forms and fonts that borrow its resources. False if unreadable. */
function addNames(holder: PDFObject | undefined, resources: PDFDict, names: Set<string>): boolean {
  const source = sourceOf(streamsOf(holder));
  if (source === undefined) return false;
  for (const [, written = ''] of source.matchAll(NAME)) {
    const label = written.replace(/#[\da-f]{2}/gi, (escape) => escape.toUpperCase());
    if (names.has(label)) continue;
    names.add(label);
    for (const kind of ['XObject', 'Font']) {
      const inner = valueAt(dictAt(resources, kind), label);
      const dict = asDict(inner);
      const borrows = (valueAt(dict, 'BBox') ?? valueAt(dict, 'CharProcs')) && !valueAt(dict, 'Resources');
      if (borrows && !addNames(inner, resources, names)) return false;
    }
  }
  return true;
}

/** Many writers give all pages one list of resources, through which a page would carry every other page's images. */
export function trimResources(holder: PDFObject): void {
  const dict = asDict(holder);
  const resources = dictAt(dict, 'Resources');
  if (!dict || !resources || trimmed.has(dict)) return;
  trimmed.add(dict);
  const names = new Set<string>();
  if (!addNames(holder, resources, names)) return;

  const own = resources.clone();
  for (const kind of KINDS) {
    const all = dictAt(resources, kind);
    if (!all) continue;
    const used = PDFDict.withContext(dict.context);
    for (const label of names) {
      const value = all.get(name(label));
      if (value) used.set(name(label), value);
    }
    own.set(name(kind), used);
  }
  dict.set(name('Resources'), own);
}
