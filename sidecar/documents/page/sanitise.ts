import { attribute, type Element, isElement, type Parent, setAttribute, setChildren } from '../html-tree.ts';

/** What runs, embeds another page, or speaks for the whole document. */
const ACTIVE = new Set([
  'script',
  'iframe',
  'frame',
  'frameset',
  'embed',
  'applet',
  'canvas',
  'video',
  'audio',
]);
const INERT = new Set(['meta', 'base', 'template', 'noembed', 'noframes', 'source']);
/** Their content is what shows without them. */
const UNWRAPPED = new Set(['noscript', 'object']);

const LINK = /^(#|https?:|mailto:|tel:)/i;

function isStyleSheet(element: Element): boolean {
  return (
    element.tagName === 'style' ||
    (element.tagName === 'link' && /\bstylesheet\b/i.test(attribute(element, 'rel') ?? ''))
  );
}

function cleanAttributes(element: Element): void {
  const isLink = element.tagName === 'a' || element.tagName === 'area';
  // A relative link would lead nowhere from a PDF.
  element.attrs = element.attrs.filter(
    ({ name, value }) => !name.startsWith('on') && !(isLink && name === 'href' && !LINK.test(value.trim())),
  );
  if (element.tagName === 'details') {
    setAttribute(element, 'open', '');
    // Only one of a name can be open.
    setAttribute(element, 'name', undefined);
  }
}

export interface Findings {
  /** The names of active elements that were removed. */
  removed: Set<string>;
  hasStyleSheet: boolean;
}

/** Leaves what can be printed. The tab has JavaScript off as well, so this is not the only barrier. */
export function sanitise(
  root: Parent,
  options: { keepStyles: boolean },
  findings: Findings = { removed: new Set(), hasStyleSheet: false },
): Findings {
  const inDrawing = isElement(root) && root.namespaceURI.endsWith('/svg');
  const kept = root.childNodes.flatMap((child) => {
    if (!isElement(child)) return child.nodeName === '#comment' ? [] : child;
    const name = child.tagName;
    if (ACTIVE.has(name)) findings.removed.add(name);
    if (ACTIVE.has(name) || INERT.has(name)) return [];
    if (isStyleSheet(child)) {
      findings.hasStyleSheet ||= options.keepStyles && !inDrawing;
      if (!options.keepStyles && !inDrawing) return [];
    } else if (name === 'link') {
      return [];
    }
    cleanAttributes(child);
    sanitise(child, options, findings);
    return UNWRAPPED.has(name) ? child.childNodes : child;
  });
  setChildren(root, kept);
  return findings;
}
