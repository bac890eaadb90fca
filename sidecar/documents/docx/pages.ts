import { parseFragment, serialize, serializeOuter } from 'parse5';
import {
  attribute,
  type Child,
  elementsOf,
  hasClass,
  isElement,
  nodesOf,
  replaceNode,
  textOf,
} from '../html-tree.ts';
import { markdownWriter } from './markdown.ts';

const hasName = (node: Child, name: string) => isElement(node) && hasClass(node, name);

function plainText(node: Child): string {
  if (!isElement(node)) return textOf(node);
  if (hasClass(node, 'footnote-ref')) return '';
  const text = node.childNodes.map(plainText).join('');
  if (/^t[dh]$/.test(node.tagName)) return `${text.trim()}\t`;
  return /^(p|h\d|li|[uo]l|tr|pre|br)$/.test(node.tagName) ? `\n${text.trim()}\n` : text;
}

/** The pages of a DOCX file's HTML, each with the notes that it refers to. */
export function pagesOf(html: string, as: 'markdown' | 'text'): string[] {
  const root = parseFragment(html);
  for (const element of elementsOf(root)) {
    const { tagName, parentNode } = element;
    if (tagName !== 'br' || !parentNode) continue;
    // A heading is one line, and a break at the end of a paragraph would show as a backslash.
    if (/^h\d$/.test(parentNode.nodeName) || parentNode.childNodes.at(-1) === element)
      replaceNode(element, nodesOf(' '));
    else if (parentNode.nodeName === 'pre') replaceNode(element, nodesOf('\n'));
  }

  const noteList = root.childNodes.filter(isElement).find((element) => hasClass(element, 'footnotes'));
  const notes = noteList?.childNodes.filter(isElement) ?? [];
  const pages: Child[][] = [[]];
  for (const node of root.childNodes) {
    if (hasName(node, 'h2i-page-break')) pages.push([]);
    else if (node !== noteList && !hasName(node, 'footnotes-sep')) pages.at(-1)?.push(node);
  }
  if (pages.length > 1 && pages.at(-1)?.length === 0) pages.pop();

  const toMarkdown = markdownWriter();
  return pages.map((blocks) => {
    const cited = blocks
      .filter(isElement)
      .flatMap((block) => elementsOf(block))
      .filter((element) => /^#(foot|end)note-/.test(attribute(element, 'href') ?? ''))
      .flatMap((link) => {
        const note = notes[Number(textOf(link)) - 1];
        return note ? { number: textOf(link), note } : [];
      });
    if (as === 'text') {
      const text = [...blocks, ...cited.map(({ note }) => note)].map(plainText).join('');
      return text.replace(/\n+/g, '\n').trim();
    }
    // A block at a time, since Turndown's time grows with the square of a parent's length.
    const parts = blocks.map((block) => toMarkdown(serializeOuter(block)));
    for (const { number, note } of cited)
      parts.push(`[^${number}]: ${toMarkdown(serialize(note)).replace(/\n(?=.)/g, '\n    ')}`);
    return parts.filter(Boolean).join('\n\n');
  });
}
