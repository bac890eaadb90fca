const START = '<!DOCTYPE html><html><head><meta charset="utf-8"><style>body{margin:0;padding:0}';
const BEFORE_SHEET = '</style><style>';
const BEFORE_BODY = '</style></head><body>';
const END = '</body></html>';

/** Whatever may come before the first element without putting the page in quirks mode. */
const PROLOGUE = /^(?:\s|<!--(?:[^-]|-(?!->)){0,5000}-->|<\?xml[^>]*>){0,5000}<!doctype[^>]*>|^/i;

/** A page, and its parts if it is a fragment with a style sheet. */
export interface Composed {
  html: string;
  parts?: { base: string; sheet: string; body: string };
}

/**
 * The page for a request: `html` as it is, or with `css` inside a page that has no margin.
 *
 * @param base Styles of the sidecar's own, which go before the caller's.
 */
export function composeDocument(html: string, css = '', base = ''): Composed {
  // A byte-order mark before the doctype would count as text and put the page in quirks mode.
  const [body, given] = [html, css].map((text) => text.replace(/^\uFEFF/, '')) as [string, string];
  if (!given)
    return { html: base ? body.replace(PROLOGUE, (start) => `${start}<style>${base}</style>`) : body };
  // A sheet of its own, since @import only works at the top of one.
  const sheet = given.replace(/<\/(?=style)/gi, '<\\/');
  // These tags set attributes on elements outside the body's content.
  const isFragment = !/<(?:html|body|frameset)[\s/>]/i.test(body);
  return {
    html: START + base + BEFORE_SHEET + sheet + BEFORE_BODY + body + END,
    parts: isFragment ? { base, sheet, body } : undefined,
  };
}

/** What the caller wrote of a page, which spares a search the fonts in its base. */
export function ownText({ html, parts }: Composed): string {
  return parts ? parts.sheet + parts.body : html;
}

/** Whether a page asks for text to be fitted or for broken pictures to be removed. */
export function asksForFitting(html: string): boolean {
  return /\sdata-(?:fit|optional)[\s=/>]/i.test(html);
}

const NEEDS_OWN_CONTEXT = [
  // Runs scripts, may hold them, or looks different when they are off.
  /<(?:script|noscript|iframe|frame|object|embed|canvas|video|audio)[\s/>]/i,
  /[\s/"']on[a-z]{3,40}\s*=|\(\s*scripting\b/i,
  // May leave for another page, or set a policy that outlives this one.
  /http-equiv(?!\s*=\s*["']?(?:content-type|x-ua-compatible))/i,
];

/**
 * Whether a document must have a fresh context in place of a shared page. A wrong yes costs time; a wrong no
 * runs nothing, since shared pages have JavaScript turned off.
 */
export function needsOwnContext(html: string): boolean {
  return NEEDS_OWN_CONTEXT.some((pattern) => pattern.test(html));
}

const MARKS_DOCUMENT = [
  // Any meta element but those known to be inert: a colour scheme, for one, stays in force after its element has gone.
  /<meta(?!\s+(?:charset\s*=|name\s*=\s*["']?viewport["'\s]))/i,
  // Link colours, focus, and the name of the preferred style sheet.
  /[\s/"'](?:[av]?link\s*=|autofocus)|<(?:style|link)\s[^<>]*title\s*=/i,
];

/** Whether HTML may set something on the browser's document object, which replacing the content would not undo. */
export function marksDocument(html: string): boolean {
  return MARKS_DOCUMENT.some((pattern) => pattern.test(html));
}
