import {
  attribute,
  type Child,
  type Element,
  escapeHtml,
  hasClass,
  isElement,
  nodesOf,
  setAttribute,
  setChildren,
  textOf,
} from '../html-tree.ts';

export interface Heading {
  element: Element;
  level: number;
  text: string;
  /** Our own, since it must be found again in the PDF, whatever the heading's script. */
  id: string;
}

const isNoteMark = (node: Child) => isElement(node) && hasClass(node, 'footnote-ref');

export function headingsAmong(elements: Element[]): Heading[] {
  return elements
    .filter((element) => /^h[1-6]$/.test(element.tagName) && attribute(element, 'hidden') === undefined)
    .map((element, index) => {
      const text = element.childNodes.map((child) => (isNoteMark(child) ? '' : textOf(child))).join('');
      return {
        element,
        id: `h2i-section-${index}`,
        level: Number(element.tagName[1]),
        text: text.replace(/\s+/g, ' ').trim(),
      };
    })
    .filter(({ text }) => text);
}

/** Gives headings the ids that GitHub does, or where a link asks for it, Jupyter's, which keep their case. */
export function nameHeadings(headings: Heading[], elements: Element[]): void {
  const taken = new Set(elements.map((element) => attribute(element, 'id')));
  const links = new Set(elements.map((element) => attribute(element, 'href')));
  const repeats = new Map<string, number>();
  for (const { element, text } of headings) {
    if (attribute(element, 'id')) continue;
    const hyphenated = text.replaceAll(' ', '-');
    const isLinked = links.has(`#${encodeURI(hyphenated.replace(/\p{Cs}/gu, ''))}`);
    const slug = isLinked ? hyphenated : hyphenated.toLowerCase().replace(/[^\p{L}\p{M}\p{N}_-]/gu, '');
    let id = slug;
    while (taken.has(id)) {
      repeats.set(slug, (repeats.get(slug) ?? 0) + 1);
      id = `${slug}-${repeats.get(slug)}`;
    }
    taken.add(id);
    setAttribute(element, 'id', id);
  }
}

/** Chromium records where an element is only if a link leads to it, even one that does not show. */
export function markHeadings(body: Element, headings: Heading[]): void {
  for (const { element, id } of headings) {
    setChildren(element, [...nodesOf(`<span id="${id}" class="h2i-mark"></span>`), ...element.childNodes]);
  }
  const links = headings.map(({ id }) => `<a href="#${id}"></a>`).join('');
  setChildren(body, [...body.childNodes, ...nodesOf(`<div style="display:none!important">${links}</div>`)]);
}

/** The entries of a table of contents, whose page numbers are filled in once the pages are known. */
export function contentsHtml(headings: Heading[], depth: number, title: string): string {
  const levels = [...new Set(headings.map(({ level }) => level))].sort().slice(0, depth);
  const entries = headings.flatMap(({ id, level, text }) => {
    if (!levels.includes(level)) return [];
    return (
      `<a href="#${id}" class="h2i-level-${levels.indexOf(level)}" style="--level:${levels.indexOf(level)}">` +
      `<bdi>${escapeHtml(text)}</bdi><i></i><b>0</b></a>`
    );
  });
  return entries.length > 0
    ? `<div class="h2i-contents-title">${escapeHtml(title)}</div>${entries.join('')}`
    : '';
}
