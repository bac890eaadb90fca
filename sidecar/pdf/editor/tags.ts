import { PDFDict, type PDFDocument, PDFNumber, type PDFObject, PDFRef } from '@cantoo/pdf-lib';
import type { Copier } from './copier.ts';
import { dictAt, name, treeEntries } from './objects.ts';

const rootOf = ({ catalog }: Copier) => dictAt(catalog, 'StructTreeRoot');

function indexOf(copier: Copier): [number, PDFObject][] {
  return treeEntries(dictAt(rootOf(copier), 'ParentTree'), 'Nums').flatMap(([key, value]) =>
    key instanceof PDFNumber ? [[key.asNumber(), value]] : [],
  );
}

/**
 * Keeps the tags that screen readers follow. Call it before any page is copied, and its result after the last:
 * pages and tags refer to each other by numbers that must not clash between files.
 */
export function prepareTags(copiers: Copier[], { context, catalog }: PDFDocument): () => void {
  const rootRef = context.nextRef();
  const tagged = copiers.filter(rootOf).map((copier) => ({ copier, index: indexOf(copier) }));
  let nextKey = 0;
  for (const { copier, index } of tagged) {
    const stored = copier.catalog.get(name('StructTreeRoot'));
    if (stored instanceof PDFRef) copier.redirect(stored, rootRef);
    copier.tagOffset = nextKey;
    nextKey += index.reduce((most, [key]) => Math.max(most, key + 1), 0);
  }
  for (const copier of copiers) if (!rootOf(copier)) copier.tagOffset = nextKey;

  return () => {
    const kids = tagged.flatMap(({ copier }) => copier.copyList(rootOf(copier), 'K'));
    if (kids.length === 0) return;
    const numbers = tagged.flatMap(({ copier, index }) =>
      index
        .filter(([key]) => copier.tagNumbers.has(key))
        .flatMap(([key, value]) => [PDFNumber.of(key + copier.tagOffset), copier.copy(value)]),
    );
    const root = context.obj({
      Type: 'StructTreeRoot',
      K: kids,
      ParentTree: context.register(context.obj({ Nums: numbers })),
      ParentTreeNextKey: nextKey,
    });
    for (const key of ['RoleMap', 'ClassMap']) {
      const joined = PDFDict.withContext(context);
      for (const { copier } of tagged)
        for (const [label, value] of dictAt(rootOf(copier), key)?.entries() ?? [])
          if (!joined.has(label)) joined.set(label, copier.copy(value));
      if (joined.keys().length > 0) root.set(name(key), joined);
    }
    context.assign(rootRef, root);
    catalog.set(name('StructTreeRoot'), rootRef);
    if (tagged.length === copiers.length) catalog.set(name('MarkInfo'), context.obj({ Marked: true }));
  };
}
