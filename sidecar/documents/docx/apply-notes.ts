import { parseFragment, serialize } from 'parse5';
import {
  attribute,
  type Element,
  elementsOf,
  escapeHtml,
  isElement,
  nodesOf,
  replaceNode,
  setAttribute,
  setChildren,
  textOf,
} from '../html-tree.ts';
import { CONTENTS_PLACE, PAGE_BREAK } from '../reader.ts';
import { type Note, NOTE_PREFIX } from './annotate.ts';

export type FormulaWriter = (tex: string, displayed: boolean) => string;

function addStyle(element: Element, rule: string): void {
  setAttribute(element, 'style', `${attribute(element, 'style') ?? ''}${rule};`);
}

const cssString = (text: string) =>
  `"${text.replace(/[^\w .()]/gu, (sign) => `\\${sign.codePointAt(0)?.toString(16)} `)}"`;

/** Gives the HTML that takes the place of the note's anchor. */
function noteParagraph(block: Element, { align, isRtl, number }: Note & { type: 'paragraph' }): string {
  if (align) addStyle(block, `text-align:${align}`);
  if (isRtl) setAttribute(block, 'dir', 'rtl');
  if (!number?.label) return '';
  if (block.tagName !== 'li') return textOf(block).trim() && `${escapeHtml(number.label)} `;

  setAttribute(block, 'value', String(number.value));
  setAttribute(block, 'data-label', number.label);
  if (number.label !== `${number.value}.`)
    addStyle(block, `list-style-type:${cssString(`${number.label} `)}`);
  return '';
}

function notePicture(picture: Element, { width, height, crop }: Note & { type: 'picture' }): void {
  if (!(width > 0 && height > 0)) return;
  setAttribute(picture, 'width', String(Math.round(width)));
  addStyle(picture, `aspect-ratio:${(width / height).toFixed(4)}`);
  if (crop.some(Boolean))
    addStyle(picture, `object-view-box:inset(${crop.map((side) => `${side}%`).join(' ')})`);
}

/** Gives mammoth's notes the form of Markdown's. */
function tidyFootnotes(element: Element): void {
  const href = attribute(element, 'href') ?? '';
  const parent = element.parentNode as Element;
  if (/^#(foot|end)note-ref-/.test(href)) {
    replaceNode(element, []);
  } else if (/^#(foot|end)note-/.test(href)) {
    setChildren(element, nodesOf(textOf(element).replace(/\D/g, '')));
    setAttribute(parent, 'class', 'footnote-ref');
  } else if (element.tagName === 'li' && /^(foot|end)note-/.test(attribute(element, 'id') ?? '')) {
    if (!attribute(parent, 'class')) replaceNode(parent, [...nodesOf('<hr class="footnotes-sep">'), parent]);
    setAttribute(parent, 'class', 'footnotes');
  }
}

/** Carries out the notes whose anchors are in mammoth's HTML. */
export function applyNotes(html: string, notes: Note[], formula: FormulaWriter): string {
  const root = parseFragment(html);
  const elements = elementsOf(root);
  elements.forEach((anchor, index) => {
    const id = attribute(anchor, 'id');
    const note = id?.startsWith(NOTE_PREFIX) ? notes[Number(id.slice(NOTE_PREFIX.length))] : undefined;
    if (!note) return tidyFootnotes(anchor);

    const parent = anchor.parentNode as Element;
    if (note.type === 'page-break') return replaceNode(parent, nodesOf(PAGE_BREAK));
    if (note.type === 'contents') {
      const [place] = nodesOf(CONTENTS_PLACE) as [Element];
      setAttribute(place, 'data-title', note.title || undefined);
      return replaceNode(parent, [place]);
    }
    let replacement = '';
    if (note.type === 'paragraph') replacement = noteParagraph(parent, note);
    else if (note.type === 'formula') replacement = formula(note.tex, note.displayed);
    else {
      const picture = elements.slice(index + 1, index + 3).find(({ tagName }) => tagName !== 'a');
      if (picture?.tagName === 'img') notePicture(picture, note);
    }
    replaceNode(anchor, replacement ? nodesOf(replacement) : []);
  });

  for (const element of elements) {
    const { tagName, childNodes } = element;
    const [first] = childNodes;
    if (!first && /^(p|h\d)$/.test(tagName)) replaceNode(element, []);
    if (tagName === 'img' && !attribute(element, 'src')) {
      replaceNode(element, nodesOf(`<em>[${escapeHtml(attribute(element, 'alt') ?? 'Picture')}]</em>`));
    }
    // An item that only holds a deeper list is there because the list began at that depth.
    if (tagName === 'li' && first && isElement(first) && /^[uo]l$/.test(first.tagName))
      addStyle(element, 'list-style:none');
  }
  return serialize(root);
}
