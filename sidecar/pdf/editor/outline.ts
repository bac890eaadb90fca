import {
  type PDFDict,
  type PDFDocument,
  PDFNull,
  PDFNumber,
  type PDFObject,
  type PDFRef,
} from '@cantoo/pdf-lib';
import type { Copier } from './copier.ts';
import { dictAt, name, numberAt } from './objects.ts';

const KEYS = ['Title', 'Dest', 'A', 'C', 'F'];

interface Bookmark {
  entries: Record<string, PDFObject>;
  open: boolean;
  children: Bookmark[];
}

/** The bookmarks below `parent` whose pages are kept. The children of one that goes take its place. */
function keptBelow(parent: PDFDict | undefined, copier: Copier, seen: Set<PDFDict>): Bookmark[] {
  const kept: Bookmark[] = [];
  for (let item = dictAt(parent, 'First'); item && !seen.has(item); item = dictAt(item, 'Next')) {
    seen.add(item);
    const children = keptBelow(item, copier, seen);
    const page = copier.source.targetOf(item);
    if (!(page ? copier.keeps(page) : copier.isWhole || children.length > 0)) {
      for (const child of children) kept.push(child);
      continue;
    }
    const entries: Bookmark['entries'] = {};
    for (const key of KEYS) {
      const value = copier.copy(item.get(name(key)));
      if (value !== PDFNull) entries[key] = value;
    }
    kept.push({ entries, children, open: (numberAt(item, 'Count') ?? 0) > 0 });
  }
  return kept;
}

/** Links `bookmarks` under `parent`, and gives how many show when it is open. */
function link(bookmarks: Bookmark[], parent: PDFDict, parentRef: PDFRef): number {
  const { context } = parent;
  let shown = bookmarks.length;
  let previous: { dict: PDFDict; ref: PDFRef } | undefined;
  for (const { entries, children, open } of bookmarks) {
    const dict = context.obj({ ...entries, Parent: parentRef, Prev: previous?.ref });
    const ref = context.register(dict);
    const below = link(children, dict, ref);
    if (below > 0) dict.set(name('Count'), PDFNumber.of(open ? below : -below));
    if (open) shown += below;
    if (previous) previous.dict.set(name('Next'), ref);
    else parent.set(name('First'), ref);
    parent.set(name('Last'), ref);
    previous = { dict, ref };
  }
  return shown;
}

export function copyOutline(copiers: Copier[], { context, catalog }: PDFDocument): void {
  const bookmarks = copiers.flatMap((copier) =>
    keptBelow(dictAt(copier.catalog, 'Outlines'), copier, new Set()),
  );
  if (bookmarks.length === 0) return;
  const root = context.obj({ Type: 'Outlines' });
  const ref = context.register(root);
  root.set(name('Count'), PDFNumber.of(link(bookmarks, root, ref)));
  catalog.set(name('Outlines'), ref);
}
