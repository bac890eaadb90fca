import Handlebars from 'handlebars';

/** A tag right before a brace, as in `a{color:{{brand}}}`, which Handlebars misreads unless a comment parts them. */
const BEFORE_BRACE = /(?<!\{)(?:\{\{[^{}]*\}\}|\{\{\{[^{}]*\}\}\})(?=\})/g;

export type Expression = hbs.AST.Expression;
export type Path = hbs.AST.PathExpression;

/** A mustache, a block or a subexpression. */
export interface Invocation {
  path: Expression;
  params: Expression[];
  hash?: hbs.AST.Hash;
}

export const isPath = (node: Expression | undefined): node is Path => node?.type === 'PathExpression';

export const isCall = (node: Expression | undefined): node is hbs.AST.SubExpression =>
  node?.type === 'SubExpression';

export const nameOf = ({ path }: Invocation): string => (isPath(path) ? path.original : '');

/** A name alone is always a variable, so `{{date}}` and `{{date date}}` both work. */
export const hasArguments = ({ params, hash }: Invocation): boolean =>
  params.length > 0 || hash !== undefined;

export function parseTemplate(source: string): hbs.AST.Program {
  return Handlebars.parseWithoutProcessing(source.replace(BEFORE_BRACE, '$&{{!}}'));
}

/** A Handlebars error as one sentence that starts with its line, where it has one. */
export function describeTemplateError(error: unknown): string {
  const { message = String(error), lineNumber } = error as { message?: string; lineNumber?: number };
  const syntax = /^(?:Parse|Lexical) error on line (\d+)[^\n]*\n([^\n]*)/.exec(message);
  if (syntax) {
    const problem = message.endsWith("got 'EOF'") ? 'a block or a {{ is never closed' : 'syntax error';
    return `line ${syntax[1]}: ${problem} near ${JSON.stringify(syntax[2])}`;
  }
  const reason = message
    .replace(/ - \d+:\d+$/, '')
    .replace(/^You specified knownHelpersOnly, but used the /, '');
  return `${lineNumber ? `line ${lineNumber}: ` : ''}${reason.slice(0, 200)}`;
}
