/** Word breaks lines and splits text anywhere. Markdown can do neither, so the HTML is brought into its shape first. */
import {
  attribute,
  type Child,
  type Element,
  isElement,
  nodesOf,
  type Parent,
  setChildren,
  textOf,
} from '../html-tree.ts';

const SPAN = /^(strong|em|s|sub|sup|code|a)$/;
const BLOCK = /^(p|[uo]l|table)$/;
const KEPT_LINK = /^((https?|mailto|tel):|#(foot|end)note-)/i;

const isBreak = (node: Child) => node.nodeName === 'br';
const isGap = (node: Child) => isBreak(node) || (!isElement(node) && !textOf(node).trim());

/** Underlining, highlights, bookmarks and links to them. Text that they part is escaped wrongly, piece by piece. */
const hasNoMarkdown = (element: Element) =>
  /^(u|mark)$/.test(element.tagName) ||
  (element.tagName === 'a' && !KEPT_LINK.test(attribute(element, 'href') ?? ''));

/** A break at the edge of emphasis would keep its marks from closing. */
function withGapsOutside(span: Element): Child[] {
  const { childNodes } = span;
  const start = childNodes.findIndex((node) => !isGap(node));
  if (start < 0) return childNodes;
  const end = childNodes.findLastIndex((node) => !isGap(node)) + 1;
  setChildren(span, childNodes.slice(start, end));
  return [...childNodes.slice(0, start), span, ...childNodes.slice(end)];
}

/** A break that no text follows would show as a backslash. */
function withoutLastBreaks(nodes: Child[]): Child[] {
  let isAtEnd = true;
  return nodes
    .toReversed()
    .filter((node) => {
      if (!isGap(node)) isAtEnd = BLOCK.test(node.nodeName);
      return !(isAtEnd && isBreak(node));
    })
    .reverse();
}

/** `breakAs` is the text that stands for a break, where there can be none. */
export function tidyLines(parent: Parent, breakAs?: string): void {
  const { nodeName } = parent;
  const text = /^h\d$/.test(nodeName) ? ' ' : nodeName === 'pre' ? '\n' : breakAs;
  const children = parent.childNodes.flatMap((child) => {
    if (!isElement(child)) return child;
    if (isBreak(child)) return text ? nodesOf(text) : child;
    tidyLines(child, text);
    if (hasNoMarkdown(child)) return child.childNodes;
    return SPAN.test(child.tagName) ? withGapsOutside(child) : child;
  });
  setChildren(parent, /^(p|li)$/.test(nodeName) ? withoutLastBreaks(children) : children);
}
