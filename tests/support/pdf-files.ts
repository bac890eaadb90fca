/** Makes PDFs for tests. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { PDFDocument, PDFName, type PDFPage, type PDFRef, PDFString, StandardFonts } from '@cantoo/pdf-lib';

export interface Draft {
  document: PDFDocument;
  pages: PDFPage[];
}

/** Pages of 300 by 400 points that say `<label> 1`, `<label> 2` and so on. `more` adds to them. */
export async function makePdf(
  count: number,
  label = 'Page',
  more: (draft: Draft) => unknown = () => {},
): Promise<Buffer> {
  const document = await PDFDocument.create({ updateMetadata: false });
  const font = await document.embedFont(StandardFonts.Helvetica);
  const pages = Array.from({ length: count }, (_, index) => {
    const page = document.addPage([300, 400]);
    if (label) page.drawText(`${label} ${index + 1}`, { x: 40, y: 340, size: 14, font });
    return page;
  });
  await more({ document, pages });
  return Buffer.from(await document.save({ useObjectStreams: false, updateFieldAppearances: false }));
}

export function setEntry(dict: PDFDocument['catalog'] | PDFPage['node'], key: string, value: unknown): void {
  dict.set(PDFName.of(key), dict.context.obj(value as never));
}

/** Adds operators to a page's content. */
export function addContent(page: PDFPage, operators: string): void {
  page.node.addContentStream(page.doc.context.register(page.doc.context.stream(operators)));
}

export function imageObject(
  { context }: PDFDocument,
  data: Uint8Array,
  entries: Parameters<PDFDocument['context']['stream']>[1] = {},
): PDFRef {
  const usual = { Type: 'XObject', Subtype: 'Image', BitsPerComponent: 8, ColorSpace: 'DeviceRGB' };
  return context.register(
    'Filter' in entries
      ? context.stream(data, { ...usual, ...entries })
      : context.flateStream(data, { ...usual, ...entries }),
  );
}

export function drawImage(page: PDFPage, image: PDFRef, [x, y, width, height]: number[]): void {
  const name = page.node.newXObject('Image', image).asString();
  addContent(page, `q ${width} 0 0 ${height} ${x} ${y} cm ${name} Do Q`);
}

/** A bookmark for each page, by a named destination, and a link from the first page to each of the others. */
export function addNavigation({ document: { context, catalog }, pages }: Draft, label: string): void {
  const root = context.nextRef();
  const items = pages.map(() => context.nextRef());
  const nameOf = (index: number) => PDFString.of(`p${index + 1}`);
  for (const [index, item] of items.entries()) {
    const [Title, Prev, Next] = [PDFString.of(`${label} ${index + 1}`), items[index - 1], items[index + 1]];
    context.assign(item, context.obj({ Title, Parent: root, Prev, Next, Dest: nameOf(index) }));
    const Rect = [40, 30 * index, 140, 30 * index + 20];
    const link = {
      Type: 'Annot',
      Subtype: 'Link',
      Rect,
      Border: [0, 0, 0],
      A: { S: 'GoTo', D: nameOf(index) },
    };
    if (index > 0) pages[0]?.node.addAnnot(context.register(context.obj(link)));
  }
  context.assign(root, context.obj({ First: items[0], Last: items.at(-1), Count: items.length }));
  setEntry(catalog, 'Outlines', root);
  setEntry(catalog, 'Names', {
    Dests: { Names: pages.flatMap(({ ref }, index) => [nameOf(index), [ref, 'Fit']]) },
  });
}

/** Runs `work` with the bytes as a file, in a folder that is removed afterwards. */
export function asFile<T>(bytes: Uint8Array, work: (file: string) => T): T {
  const folder = mkdtempSync(path.join(tmpdir(), 'h2i-pdf-'));
  try {
    writeFileSync(path.join(folder, 'in.pdf'), bytes);
    return work(path.join(folder, 'in.pdf'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The file as qpdf rewrites it with some options. */
export function rewritten(bytes: Uint8Array, ...options: string[]): Buffer {
  return asFile(bytes, (file) => {
    execFileSync('qpdf', [...options, file, `${file}.out`]);
    return readFileSync(`${file}.out`);
  });
}
