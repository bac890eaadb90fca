export interface Bookmark {
  title: string;
  /** A greater level goes under the bookmark before it. */
  level: number;
  pageObject: number;
  /** In points from the page's lower edge; absent for the whole page. */
  top?: number;
}

interface Item {
  object: number;
  level: number;
  entries: string[];
  children: Item[];
}

const pdfText = (text: string) => `<FEFF${Buffer.from(text, 'utf16le').swap16().toString('hex')}>`;

/** Links the items below `parent`, all open, and gives their number. */
function link(parent: Item): number {
  const { children, entries } = parent;
  let count = children.length;
  children.forEach((item, index) => {
    const [previous, next] = [children[index - 1], children[index + 1]];
    item.entries.push(`/Parent ${parent.object} 0 R`);
    (previous ? item.entries : entries).push(
      previous ? `/Prev ${previous.object} 0 R` : `/First ${item.object} 0 R`,
    );
    (next ? item.entries : entries).push(next ? `/Next ${next.object} 0 R` : `/Last ${item.object} 0 R`);
    count += link(item);
  });
  if (count > 0) entries.push(`/Count ${count}`);
  return count;
}

/** The root first, and then the items, numbered from `firstObject`. */
function outlineOf(bookmarks: Bookmark[], firstObject: number): Item[] {
  const root: Item = { object: firstObject, level: -Infinity, entries: ['/Type /Outlines'], children: [] };
  const items = [root];
  let open = [root];
  for (const { title, level, pageObject, top } of bookmarks) {
    const view = top === undefined ? '/Fit' : `/XYZ null ${top.toFixed(1)} null`;
    const entries = [`/Title ${pdfText(title)}`, `/Dest [${pageObject} 0 R ${view}]`];
    const item = { object: firstObject + items.length, level, entries, children: [] };
    open = open.filter((each) => each.level < level);
    open.at(-1)?.children.push(item);
    open.push(item);
    items.push(item);
  }
  link(root);
  return items;
}

/**
 * Appends an outline to a PDF that has none and has a plain cross-reference table. Chromium's own outline drops the
 * space where a heading wraps, and doubles a heading that has moved to the next page.
 */
export function withBookmarks(pdf: Buffer, bookmarks: Bookmark[]): Buffer {
  if (bookmarks.length === 0) return pdf;
  const [, trailer = '', previous] =
    /trailer\s*<<([^]*)>>\s*startxref\s+(\d+)/.exec(pdf.toString('latin1', pdf.lastIndexOf('trailer'))) ?? [];
  const [size, root] = [/\/Size (\d+)/, /\/Root (\d+)/].map((key) => Number(key.exec(trailer)?.[1])) as [
    number,
    number,
  ];
  const catalogAt = pdf.lastIndexOf(`\n${root} 0 obj\n`);
  if (!previous || catalogAt < 0) throw new Error('The PDF has no catalog where its trailer says.');
  const catalog = pdf.toString(
    'latin1',
    pdf.indexOf('<<', catalogAt) + 2,
    pdf.indexOf('\nendobj', catalogAt),
  );

  const objects: [number, string][] = [
    [root, `<</Outlines ${size} 0 R\n${catalog}`],
    ...outlineOf(bookmarks, size).map(({ object, entries }): [number, string] => [
      object,
      `<<${entries.join(' ')}>>`,
    ]),
  ];
  let update = '\n';
  let table = 'xref\n0 1\n0000000000 65535 f \n';
  for (const [object, body] of objects) {
    table += `${object} 1\n${String(pdf.length + update.length).padStart(10, '0')} 00000 n \n`;
    update += `${object} 0 obj\n${body}\nendobj\n`;
  }
  const entries = trailer.replace(/\/Size \d+/, `/Size ${size + objects.length - 1} /Prev ${previous}`);
  const end = `${table}trailer\n<<${entries}>>\nstartxref\n${pdf.length + update.length}\n%%EOF\n`;
  return Buffer.concat([pdf, Buffer.from(update + end, 'latin1')]);
}
