/** What GitHub and Jupyter add to the Markdown that markdown-it knows. */
import type { MarkdownIt, StateBlock, StateCore, StateInline } from 'markdown-it';
import { escapeHtml } from '../html-tree.ts';
import { CONTENTS_PLACE } from '../reader.ts';

const ALLOWED_TAGS = new Set(
  `a abbr b bdi bdo big blockquote br caption center cite code col colgroup dd del details dfn div dl dt em figcaption
  figure font h1 h2 h3 h4 h5 h6 hr i img ins kbd li mark ol p picture pre q rp rt ruby s samp small source span strike
  strong sub summary sup table tbody td tfoot th thead time tr tt u ul var wbr`.split(/\s+/),
);

/** Any other tag is printed, so that `List<String>` and `<script>` read as they were typed. */
function withKnownTags(html: string): string {
  return html.replace(
    /<!--[^]*?-->|<\/?([a-z][^\s/<>]*)(?:"[^"]*"|'[^']*'|[^<>"'])*>|</gi,
    (tag, name?: string) => {
      if (tag.startsWith('<!--')) return '';
      return name && ALLOWED_TAGS.has(name.toLowerCase()) ? tag : escapeHtml(tag);
    },
  );
}

export function rawHtml(markdown: MarkdownIt): void {
  markdown.renderer.rules.html_inline = (tokens, at) => withKnownTags(tokens[at]?.content ?? '');
  markdown.renderer.rules.html_block = (tokens, at) => {
    const html = withKnownTags(tokens[at]?.content ?? '');
    return html.trimStart().startsWith('&lt;') ? `<p>${html}</p>` : html;
  };
}

/** A bare domain is a link only with `www.`; otherwise README.md and setup.py would be. */
export function autolinks({ linkify }: MarkdownIt): void {
  linkify.set({ fuzzyLink: true });
  const match = linkify.match.bind(linkify);
  linkify.match = (text) => (match(text) ?? []).filter(({ schema, raw }) => schema || /^www\./i.test(raw));
}

/** Task lists, alerts and `[TOC]`, each known by the start of a paragraph's source. */
function markedParagraphs({ tokens }: StateCore): void {
  tokens.forEach((inline, at) => {
    const [container, paragraph, end] = [tokens[at - 2], tokens[at - 1], tokens[at + 1]];
    if (inline.type !== 'inline' || paragraph?.type !== 'paragraph_open' || !end) return;

    const task = container?.type === 'list_item_open' && /^\[([ x])\]\s+/i.exec(inline.content);
    const alert =
      container?.type === 'blockquote_open' &&
      /^\[!(note|tip|important|warning|caution)\][ \t]*(\n|$)/i.exec(inline.content);
    if (task) {
      container.attrJoin('class', task[1] === ' ' ? 'h2i-task' : 'h2i-task h2i-done');
      inline.content = inline.content.slice(task[0].length);
    } else if (alert) {
      const kind = alert[1]?.toLowerCase() ?? '';
      container.attrJoin('class', `h2i-alert h2i-${kind}`);
      const label = `<strong class="h2i-label">${kind.charAt(0).toUpperCase()}${kind.slice(1)}</strong>`;
      inline.content = label + inline.content.slice(alert[0].length);
    } else if (/^(\[toc\]|\[\[_?toc_?\]\])$/i.test(inline.content)) {
      paragraph.type = 'contents';
      end.hidden = true;
      inline.content = '';
    }
  });
}

export function paragraphMarks(markdown: MarkdownIt): void {
  markdown.core.ruler.after('block', 'marked_paragraphs', markedParagraphs);
  markdown.renderer.rules.contents = () => CONTENTS_PLACE;
}

const ENVIRONMENT = /\\begin\{([a-zA-Z]+\*?)\}[^]*?\\end\{\1\}/y;
const INLINE_FORMULAS: [RegExp, displayed: boolean][] = [
  [/\$\$([^]+?)\$\$/y, true],
  [/\$`([^`]+)`\$/y, false],
  // No space inside either dollar and no digit after the last, or "$5 and $10" would be a formula.
  [/(?<!\w)\$(?!\s)((?:\\[^]|[^\\$`])+)(?<!\s)\$(?!\w)/y, false],
];
/** Jupyter has no such scruple. */
const LOOSE_FORMULA: [RegExp, boolean] = [/\$((?:\\[^]|[^\\$`])*?[\\^_=](?:\\[^]|[^\\$`])*)\$(?!\d)/y, false];

function inlineFormula(state: StateInline, silent: boolean, loose: boolean): boolean {
  const first = state.src[state.pos];
  if (first !== '$' && first !== '\\') return false;
  const patterns = first === '\\' ? [[ENVIRONMENT, true] as const] : [...INLINE_FORMULAS];
  for (const [pattern, displayed] of loose && first === '$' ? [...patterns, LOOSE_FORMULA] : patterns) {
    pattern.lastIndex = state.pos;
    const match = pattern.exec(state.src);
    if (!match || pattern.lastIndex > state.posMax) continue;
    if (!silent) {
      const token = state.push('formula', '', 0);
      token.content = pattern === ENVIRONMENT ? match[0] : (match[1] ?? '');
      token.block = displayed;
    }
    state.pos = pattern.lastIndex;
    return true;
  }
  return false;
}

/** A formula on lines of its own is taken whole, since one of them may look like a list item or an underline. */
function blockFormula(state: StateBlock, first: number, last: number, silent: boolean): boolean {
  const lineAt = (line: number) => state.getLines(line, line + 1, state.blkIndent, false).trim();
  const start = state.src[(state.bMarks[first] ?? 0) + (state.tShift[first] ?? 0)];
  const opening =
    (start === '$' || start === '\\') && /^(?:\$\$|\\begin(\{[a-zA-Z]+\*?\}))/.exec(lineAt(first));
  if (!opening) return false;

  const closing = opening[1] ? `\\end${opening[1]}` : '$$';
  for (let line = first; line < Math.min(last, first + 200); line++) {
    const text = lineAt(line).slice(line === first ? 2 : 0);
    if (!text.includes(closing)) continue;
    if (text.indexOf(closing) !== text.length - closing.length) return false;
    if (silent) return true;
    const source = state.getLines(first, line + 1, state.blkIndent, false).trim();
    state.push('formula', '', 0).content = opening[1] ? source : source.slice(2, -2);
    state.line = line + 1;
    return true;
  }
  return false;
}

export function formulas(markdown: MarkdownIt, loose: boolean): void {
  markdown.inline.ruler.before('escape', 'formula', (state, silent) => inlineFormula(state, silent, loose));
  markdown.block.ruler.before('fence', 'formula', blockFormula, { alt: ['paragraph', 'blockquote', 'list'] });
}
