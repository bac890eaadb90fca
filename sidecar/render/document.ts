/** The page for a request: `html` as it is, or with `css` inside a page that has no margin. */
export function composeDocument(html: string, css = ''): string {
  // A byte-order mark before the doctype would count as text and put the page in quirks mode.
  const [body, sheet] = [html, css].map((text) => text.replace(/^\uFEFF/, '')) as [string, string];
  if (!sheet) return body;
  return (
    '<!DOCTYPE html><html><head><meta charset="utf-8"><style>body{margin:0;padding:0}</style>' +
    // A sheet of its own, since @import only works at the top of one.
    `<style>${sheet.replace(/<\/(?=style)/gi, '<\\/')}</style></head><body>${body}</body></html>`
  );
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
