import hljs from 'highlight.js';
import { escapeHtml } from '../html-tree.ts';
import { inVolumes, VOLUME_BREAK } from '../reader.ts';

/** Beyond this, colour costs more time than the print. */
const MAX_HIGHLIGHTED = 1_000_000;
/** A block of up to this many lines is kept on one page. */
const SHORT_LINES = 12;
const MAX_HANG = 40;
const LINES_PER_VOLUME = 10_000;
/** Listings that are a whole document, and so stand inside nothing. */
const TOP_LEVEL = ['h2i-text', 'h2i-source'];

/** Control characters as the signs that stand for them, where a font would show nothing or an empty box. */
export function showControls(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\0-\b\v-\x1f]/g, (control) => String.fromCharCode(0x2400 + control.charCodeAt(0)));
}

/**
 * Preformatted text, from HTML whose only elements are spans. Each line is a block, so that what wraps hangs under
 * its own indent and is not taken for the next line.
 */
export function listing(html: string, className: string): string {
  const open: string[] = [];
  const lines = html
    .replace(/\n+$/, '')
    .split('\n')
    .map((line) => {
      const reopened = open.join('');
      for (const [tag] of line.matchAll(/<[^>]*>/g)) {
        if (tag === '</span>') open.pop();
        else open.push(tag);
      }
      const text = line.replace(/<[^>]*>/g, '');
      const indent = /^[ \t]*/.exec(text)?.[0].replaceAll('\t', '    ').length ?? 0;
      const hang = indent > 0 && text.length > 50 ? ` style="--indent:${Math.min(indent, MAX_HANG)}"` : '';
      return `<div${hang}>${text ? reopened + line + '</span>'.repeat(open.length) : '<br>'}</div>`;
    });
  const short = lines.length <= SHORT_LINES ? ' h2i-short' : '';
  return (TOP_LEVEL.includes(className) ? inVolumes(lines, LINES_PER_VOLUME) : [lines])
    .map((part) => `<pre class="h2i-listing ${className}${short}">${part.join('')}</pre>`)
    .join(VOLUME_BREAK);
}

export function highlighted(code: string, language: string | undefined, className = 'h2i-code'): string {
  const text = showControls(code.replace(/\r\n?/g, '\n'));
  const known = language && text.length <= MAX_HIGHLIGHTED && hljs.getLanguage(language);
  return listing(
    known ? hljs.highlight(text, { language, ignoreIllegals: true }).value : escapeHtml(text),
    className,
  );
}
