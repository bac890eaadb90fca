import MarkdownIt from 'markdown-it';
import footnotes from 'markdown-it-footnote';
import { parseDocument } from 'yaml';
import type { Content, ReadContext } from '../reader.ts';
import { highlighted } from './listing.ts';
import { autolinks, formulas, paragraphMarks, rawHtml } from './markdown-rules.ts';
import { typeset } from './maths.ts';
import { withoutEscapes } from './terminal.ts';

const FRONT_MATTER = /^\s*---[ \t]*\n(?!\s*\n)([^]*?)\n(?:---|\.\.\.)[ \t]*(?:\n|$)/;

/** Gives the function that renders Markdown. `part` keeps the footnotes of a notebook's cells apart. */
export function markdownRenderer(
  warn: ReadContext['warn'],
  flavour: 'github' | 'jupyter',
): (text: string, part?: string) => string {
  const markdown = new MarkdownIt({ html: true, linkify: true });
  // Its types are those of an older markdown-it.
  markdown.use(footnotes as unknown as (markdown: unknown) => void);
  markdown
    .use(rawHtml)
    .use(autolinks)
    .use(paragraphMarks)
    .use(formulas, flavour === 'jupyter');
  // Every address is judged later, with those of the other formats.
  markdown.validateLink = () => true;

  const { rules } = markdown.renderer;
  rules.formula = (tokens, at) => typeset(tokens[at]?.content ?? '', tokens[at]?.block ?? false, warn);
  rules.footnote_caption = (tokens, at) => String(Number(tokens[at]?.meta?.id) + 1);
  rules.footnote_anchor = () => '';
  rules.fence = rules.code_block = (tokens, at) => {
    const { info = '', content = '' } = tokens[at] ?? {};
    const language = /[\w+#-]+/.exec(info)?.[0].toLowerCase();
    return language === 'math' ? typeset(content, true, warn) : highlighted(content, language);
  };
  return (text, part) => markdown.render(withoutEscapes(text), { docId: part });
}

/** A name, a list of names, or either as objects that have a `name`. */
export function namesIn(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (Array.isArray(value)) return value.map(namesIn).filter(Boolean).join(', ');
  return value && typeof value === 'object' && 'name' in value ? namesIn(value.name) : undefined;
}

function frontMatterOf(source: string, warn: ReadContext['warn']): Record<string, unknown> | undefined {
  // Every value stays text, so that a date is printed as it was written.
  const document = parseDocument(source, { schema: 'failsafe' });
  if (document.errors.length > 0) {
    if (/^\w+:/.test(source)) warn('The front matter is not valid YAML and was printed as text.');
    return undefined;
  }
  try {
    const values: unknown = document.toJS();
    if (!values || typeof values !== 'object' || Array.isArray(values)) return undefined;
    return Object.fromEntries(Object.entries(values).map(([key, value]) => [key.toLowerCase(), value]));
  } catch {
    warn('The front matter has aliases that cannot be expanded, and was printed as text.');
    return undefined;
  }
}

export function readMarkdown(text: string, { warn }: ReadContext): Content {
  const render = markdownRenderer(warn, 'github');
  const [block = '', source] = FRONT_MATTER.exec(text) ?? [];
  const matter = source === undefined ? undefined : frontMatterOf(source, warn);
  if (!matter) {
    const kept = source && /^\w+:/.test(source) ? block : '';
    return { html: (kept && highlighted(kept, 'yaml')) + render(text.slice(kept.length)) };
  }
  return {
    html: render(text.slice(block.length)),
    lang: namesIn(matter.lang),
    heading: {
      title: namesIn(matter.title),
      subtitle: namesIn(matter.subtitle),
      author: namesIn(matter.author ?? matter.authors),
      date: namesIn(matter.date),
      abstract: namesIn(matter.abstract ?? matter.description),
    },
  };
}
