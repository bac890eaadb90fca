/** The parts of a document that belong to no single page, when pages are taken from it. */
import {
  PDFArray,
  PDFDict,
  type PDFDocument,
  PDFHexString,
  PDFName,
  PDFNull,
  PDFNumber,
  type PDFObject,
  PDFString,
} from '@cantoo/pdf-lib';
import type { Copier } from './copier.ts';
import { asDict, dictAt, name, numberAt, treeEntries, valueAt } from './objects.ts';
import { readXmp, withoutProperties, writeXmp } from './xmp.ts';

const SETTINGS = ['Lang', 'ViewerPreferences', 'PageLayout', 'PageMode', 'OutputIntents', 'Extensions'];

const bytesOf = (key: PDFObject) =>
  Buffer.from(key instanceof PDFString || key instanceof PDFHexString ? key.asBytes() : []);

/** A name tree's keys must be sorted and unique. `onClash` says what becomes of a later one. */
function nameTree(pairs: [PDFObject, PDFObject][], { context }: PDFDocument, onClash: 'drop' | 'rename') {
  const byKey = new Map<string, PDFObject>();
  for (const [key, value] of pairs) {
    let hex = bytesOf(key).toString('hex');
    while (onClash === 'rename' && byKey.has(hex)) hex += hex.startsWith('feff') ? '005f' : '5f';
    if (!byKey.has(hex)) byKey.set(hex, value);
  }
  const sorted = [...byKey].sort(([a], [b]) => (a < b ? -1 : 1));
  return context.obj({ Names: sorted.flatMap(([hex, value]) => [PDFHexString.of(hex), value]) });
}

/** Named destinations, which links from outside use, the scripts of forms, and attached files. */
export function copyNames(copiers: Copier[], target: PDFDocument, withAttachments: boolean): void {
  const { context, catalog } = target;
  const names = PDFDict.withContext(context);
  const oldStyle = PDFDict.withContext(context);
  const destinations: [PDFObject, PDFObject][] = [];
  for (const copier of copiers) {
    for (const { key, destination } of copier.source.destinations.values()) {
      const page = copier.source.pageOf(destination);
      if (!page || !copier.keeps(page)) continue;
      if (!(key instanceof PDFName)) destinations.push([key, copier.copy(destination)]);
      else if (!oldStyle.has(key)) oldStyle.set(key, copier.copy(destination));
    }
  }
  if (destinations.length > 0) names.set(name('Dests'), nameTree(destinations, target, 'drop'));
  if (oldStyle.keys().length > 0) catalog.set(name('Dests'), context.register(oldStyle));

  for (const kind of withAttachments ? ['JavaScript', 'EmbeddedFiles'] : ['JavaScript']) {
    const pairs = copiers.flatMap((copier) =>
      treeEntries(dictAt(dictAt(copier.catalog, 'Names'), kind), 'Names').map(
        ([key, value]): [PDFObject, PDFObject] => [key, copier.copy(value)],
      ),
    );
    if (pairs.length > 0) names.set(name(kind), nameTree(pairs, target, 'rename'));
  }
  if (names.keys().length > 0) catalog.set(name('Names'), context.register(names));
  const associated = withAttachments
    ? copiers.flatMap((copier) => copier.copyList(copier.catalog, 'AF'))
    : [];
  if (associated.length > 0) catalog.set(name('AF'), context.obj(associated));
}

/** Without this, a hidden layer would show. */
export function copyLayers(copiers: Copier[], { context, catalog }: PDFDocument): void {
  const layersOf = (copier: Copier) => dictAt(copier.catalog, 'OCProperties');
  const [first, ...rest] = copiers.filter(layersOf);
  if (!first) return;
  const all = (read: (copier: Copier) => PDFObject[]) => [first, ...rest].flatMap(read);
  const setting = (key: string) => all((copier) => copier.copyList(dictAt(layersOf(copier), 'D'), key));
  const joined = () =>
    context.obj({
      OCGs: all((copier) => copier.copyList(layersOf(copier), 'OCGs')),
      D: Object.fromEntries(
        ['ON', 'OFF', 'Order', 'AS', 'RBGroups', 'Locked'].map((key) => [key, setting(key)]),
      ),
    });
  catalog.set(name('OCProperties'), rest.length === 0 ? first.copy(layersOf(first)) : joined());
}

/** Keeps the labels of pages, such as "iv", as long as the pages stay in their order. */
export function copyLabels(
  picks: { copier: Copier; page: number }[],
  { context, catalog }: PDFDocument,
): void {
  const rangesOf = (copier: Copier) =>
    treeEntries(dictAt(copier.catalog, 'PageLabels'), 'Nums').map(([key, value]) => ({
      start: key instanceof PDFNumber ? key.asNumber() : 0,
      style: asDict(copier.catalog.context.lookup(value)),
    }));
  const ranges = new Map(
    [...new Set(picks.map(({ copier }) => copier))].map((each) => [each, rangesOf(each)]),
  );
  const inOrder = picks.every(
    ({ copier, page }, index) => picks[index - 1]?.copier !== copier || (picks[index - 1]?.page ?? 0) < page,
  );
  if (!inOrder || [...ranges.values()].every((each) => each.length === 0)) return;

  const numbers: PDFObject[] = [];
  let previous: { style?: PDFDict; number: number } | undefined;
  for (const [index, { copier, page }] of picks.entries()) {
    const { start = 0, style } = ranges.get(copier)?.findLast((range) => range.start < page) ?? {};
    const number = style ? (numberAt(style, 'St') ?? 1) + page - 1 - start : index + 1;
    if (previous?.style !== style || previous?.number !== number - 1) {
      const look = style ? { S: valueAt(style, 'S'), P: valueAt(style, 'P') } : { S: 'D' };
      numbers.push(PDFNumber.of(index), context.obj({ ...look, St: number }));
    }
    previous = { style, number };
  }
  catalog.set(name('PageLabels'), context.obj({ Nums: numbers }));
}

/** The title and the like, and how the document opens, are those of the first file. */
export function copyDescription([first, ...rest]: Copier[], target: PDFDocument): void {
  if (!first) return;
  const { context, catalog } = target;
  for (const key of SETTINGS) {
    const value = first.copy(first.catalog.get(name(key)));
    if (value !== PDFNull) catalog.set(name(key), value);
  }
  const opening = valueAt(first.catalog, 'OpenAction');
  const page = opening instanceof PDFArray ? first.source.pageOf(opening) : undefined;
  if (opening && rest.length === 0 && (page ? first.keeps(page) : first.isWhole))
    catalog.set(name('OpenAction'), first.copy(opening));

  const info = asDict(first.catalog.context.lookup(first.catalog.context.trailerInfo.Info));
  if (info) context.trailerInfo.Info = context.register(first.copy(info));
  // XMP may claim PDF/A, which the other files need not be, and may hold pictures of the pages.
  const xmp = rest.length === 0 ? readXmp(first.catalog) : undefined;
  if (xmp)
    writeXmp(
      catalog,
      withoutProperties(xmp, [
        ['xmp', 'Thumbnails'],
        ['xmp', 'PageInfo'],
      ]),
    );
}
