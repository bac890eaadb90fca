/** A few operations on parse5's tree. */
import { defaultTreeAdapter, type DefaultTreeAdapterTypes as Tree, parseFragment } from 'parse5';

export type Element = Tree.Element;
export type Parent = Tree.ParentNode;
export type Child = Tree.ChildNode;

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ESCAPES[character] ?? '');
}

export function isElement(node: Tree.Node): node is Element {
  return 'tagName' in node;
}

/** All below `root`, in document order. */
export function elementsOf(root: Parent, found: Element[] = []): Element[] {
  for (const child of root.childNodes) {
    if (!isElement(child)) continue;
    found.push(child);
    elementsOf(child, found);
  }
  return found;
}

export function attribute(element: Element, name: string): string | undefined {
  return element.attrs.find((each) => each.name === name)?.value;
}

export function setAttribute(element: Element, name: string, value: string | undefined): void {
  element.attrs = element.attrs.filter((each) => each.name !== name);
  if (value !== undefined) element.attrs.push({ name, value });
}

export function hasClass(element: Element, name: string): boolean {
  return attribute(element, 'class')?.split(/\s+/).includes(name) ?? false;
}

/** The text that a reader sees. */
export function textOf(node: Tree.Node): string {
  if (defaultTreeAdapter.isTextNode(node)) return node.value;
  if (node.nodeName === 'br') return ' ';
  return 'childNodes' in node && node.nodeName !== 'style' ? node.childNodes.map(textOf).join('') : '';
}

export function nodesOf(html: string): Child[] {
  return parseFragment(html).childNodes;
}

export function setChildren(parent: Parent, children: Child[]): void {
  parent.childNodes = children;
  for (const child of children) child.parentNode = parent;
}

export function replaceNode(node: Child, replacements: Child[]): void {
  const parent = node.parentNode;
  if (!parent) return;
  parent.childNodes.splice(parent.childNodes.indexOf(node), 1, ...replacements);
  for (const each of replacements) each.parentNode = parent;
}
