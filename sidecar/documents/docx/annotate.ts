/**
 * mammoth passes over list numbers, alignment, picture sizes, equations and page breaks. Before it reads a part,
 * each of those is noted here and a bookmark left in its place, which comes out as an anchor in the HTML.
 */
import { toTex } from './equations.ts';
import { type ListPlace, Numbering } from './numbering.ts';
import { markPageBreaks } from './page-breaks.ts';
import { Styles } from './styles.ts';
import { child, descendant, isOn, node, valueAt, type XmlNode } from './xml-tree.ts';

export type Note =
  | { type: 'paragraph'; align?: string; isRtl: boolean; number?: ListPlace['number'] }
  | { type: 'picture'; width: number; height: number; crop: number[] }
  | { type: 'formula'; tex: string; displayed: boolean }
  | { type: 'page-break' }
  | { type: 'contents'; title?: string };

export const NOTE_PREFIX = 'h2i-note-';
const EMU_PER_PIXEL = 9525;
/** Word's own limit for a table. */
const MAX_COLUMNS = 63;
const ALIGNMENTS: Record<string, string> = { center: 'center', right: 'end', end: 'end', both: 'justify' };

const named = (local: string) => (each: XmlNode) => each.name.endsWith(`:${local}`);

const textIn = ({ name, text, children }: XmlNode): string =>
  name === 'w:t' ? text : children.map(textIn).join('');

export class Annotator {
  readonly notes: Note[] = [];
  readonly #styles: Styles;
  readonly #numbering: Numbering;
  readonly #forPrint: boolean;
  readonly #warn: (message: string) => void;

  constructor(
    parts: { styles?: XmlNode; numbering?: XmlNode },
    forPrint: boolean,
    warn: (message: string) => void,
  ) {
    this.#styles = new Styles(parts.styles);
    this.#numbering = new Numbering(parts.numbering, this.#styles);
    this.#forPrint = forPrint;
    this.#warn = warn;
  }

  annotate(part: XmlNode): XmlNode {
    const body = child(part, 'w:body');
    if (body) markPageBreaks(body, this.#styles, !this.#forPrint, () => this.#block({ type: 'page-break' }));
    this.#rewrite(part);
    return part;
  }

  #bookmark(note: Note): XmlNode {
    return node('w:bookmarkStart', { 'w:name': `${NOTE_PREFIX}${this.notes.push(note) - 1}` });
  }

  #block(note: Note): XmlNode {
    return node('w:p', {}, [this.#bookmark(note)]);
  }

  #rewrite(element: XmlNode): XmlNode[] {
    const { name } = element;
    if (name === 'm:oMath' || name === 'm:oMathPara')
      return [this.#bookmark({ type: 'formula', tex: toTex(element), displayed: name !== 'm:oMath' })];
    if (name === 'w:r' && isOn(child(element, 'w:rPr', 'w:vanish'))) return [];
    // mammoth reads the fallback alone, and the text in both must not be counted twice.
    if (name === 'mc:Choice' || name === 'w:del' || name === 'w:moveFrom')
      return [{ ...element, children: [] }];
    if (name === 'w:ruby') return child(element, 'w:rubyBase')?.children ?? [];
    if (name === 'w:cr') return [node('w:br')];
    // Word's own table of contents has the page numbers of another layout.
    const contents =
      name === 'w:p' && this.#forPrint && /^toc ?(?:\d|(heading))$/.exec(this.#styles.nameOf(element));
    if (contents) return [this.#block({ type: 'contents', title: contents[1] && textIn(element) })];

    if (name === 'w:p') this.#noteParagraph(element);
    element.children = element.children.flatMap((each) => this.#rewrite(each));
    if (name === 'w:fldSimple' || name === 'w:dir' || name === 'w:bdo') return element.children;
    if (name === 'w:tr') fillRowStart(element);
    if (name === 'w:tbl') markHeaderRow(element);
    return name === 'w:drawing' ? this.#noteDrawing(element) : [element];
  }

  #noteParagraph(paragraph: XmlNode): void {
    const styles = this.#styles;
    if (child(paragraph, 'w:pPr', 'w:rPr', 'w:del')) return;
    const place = this.#numbering.next(paragraph);
    const align = ALIGNMENTS[valueAt(styles.property(paragraph, 'w:jc')) ?? ''];
    const isRtl = isOn(styles.property(paragraph, 'w:bidi'));
    const styleName = styles.nameOf(paragraph);
    const outlineLevel = Number(valueAt(styles.property(paragraph, 'w:outlineLvl')) ?? 9) + 1;
    const heading = Number(/^heading ?(\d)$/.exec(styleName)?.[1] ?? outlineLevel);

    // These ids are in the style map.
    let role: string | undefined;
    if (heading <= 9 && !/^(sub)?title$/.test(styleName)) role = `Heading${Math.min(6, heading)}`;
    else if (place) role = `H2I${place.number ? 'Number' : 'Bullet'}${place.level}`;
    // Without a role, mammoth must not find a list of its own.
    const kept = child(paragraph, 'w:pPr')?.children.filter(({ name }) => name === 'w:pStyle') ?? [];
    const properties = node('w:pPr', {}, role ? [node('w:pStyle', { 'w:val': role })] : kept);
    const note: Note = { type: 'paragraph', align, isRtl, number: place?.number };
    paragraph.children = [
      properties,
      ...(align || isRtl || place?.number ? [this.#bookmark(note)] : []),
      ...paragraph.children.filter(({ name }) => name !== 'w:pPr'),
    ];
  }

  #noteDrawing(drawing: XmlNode): XmlNode[] {
    const graphic = descendant(drawing, named('graphicData'));
    if (!graphic?.children.some(named('pic'))) {
      this.#warn('A chart, diagram or drawn shape was left out.');
      return [];
    }
    const { cx, cy } = descendant(drawing, named('extent'))?.attributes ?? {};
    const cut = descendant(drawing, named('srcRect'))?.attributes ?? {};
    const [width, height] = [Number(cx) / EMU_PER_PIXEL, Number(cy) / EMU_PER_PIXEL];
    const crop = [cut.t, cut.r, cut.b, cut.l].map((side) => Number(side) / 1000 || 0);
    return [this.#bookmark({ type: 'picture', width, height, crop }), drawing];
  }
}

/** A row may begin some columns in, and mammoth would move its cells under the wrong headers. */
function fillRowStart(row: XmlNode): void {
  const skipped = Math.min(MAX_COLUMNS, Number(valueAt(row, 'w:trPr', 'w:gridBefore')));
  if (!(skipped >= 1)) return;
  const span = node('w:gridSpan', { 'w:val': String(skipped) });
  row.children.unshift(node('w:tc', {}, [node('w:tcPr', {}, [span])]));
}

/** Few authors tell Word to repeat a header row, but most make it bold or have the table's style set it off. */
function markHeaderRow(table: XmlNode): void {
  const [first, second] = table.children.filter(({ name }) => name === 'w:tr');
  if (!first || !second || descendant(first, ({ name }) => name === 'w:vMerge')) return;
  const isText = (run: XmlNode) => run.name === 'w:r' && Boolean(child(run, 'w:t')?.text.trim());
  const isBold = (row: XmlNode) =>
    descendant(row, isText) && !descendant(row, (run) => isText(run) && !isOn(child(run, 'w:rPr', 'w:b')));
  const isStyled =
    child(table, 'w:tblPr', 'w:tblLook')?.attributes['w:firstRow'] === '1' &&
    /Table\d|List|Shading|Accent|^Table$/.test(valueAt(table, 'w:tblPr', 'w:tblStyle') ?? '');
  if (!isStyled && (!isBold(first) || isBold(second))) return;
  first.children = [
    node('w:trPr', {}, [...(child(first, 'w:trPr')?.children ?? []), node('w:tblHeader')]),
    ...first.children,
  ];
}
