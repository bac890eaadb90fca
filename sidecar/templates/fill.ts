import Handlebars from 'handlebars';

export type Language = 'html' | 'css';

/** Helpers that the rewriting below calls. The names cannot clash with a variable's, since they hold a space. */
const NOTE = 'note missing';
const ESCAPE_CSS = 'escape css';

/** Blocks whose subject is expected to be there; `if` and `unless` are how a template asks whether it is. */
const NEEDS_SUBJECT = new Set(['each', 'with']);

/** A tag right before a brace, as in `a{color:{{brand}}}`, which Handlebars misreads unless a comment parts them. */
const BEFORE_BRACE = /(?<!\{)(?:\{\{[^{}]*\}\}|\{\{\{[^{}]*\}\}\})(?=\})/g;

type Expression = hbs.AST.Expression;

const isPath = (node: Expression | undefined): node is hbs.AST.PathExpression =>
  node?.type === 'PathExpression';

function helperCall(name: string, params: Expression[], loc: hbs.AST.SourceLocation): hbs.AST.SubExpression {
  const path = { type: 'PathExpression', data: false, depth: 0, parts: [name], original: name, loc } as const;
  return { type: 'SubExpression', path: { ...path, parts: [name] }, params, loc } as hbs.AST.SubExpression;
}

function noted(path: hbs.AST.PathExpression): hbs.AST.SubExpression {
  const name = { type: 'StringLiteral', value: path.original, original: path.original, loc: path.loc };
  return helperCall(NOTE, [path, name], path.loc);
}

/** Routes each printed variable through a helper, since Handlebars has no hook for one that is missing. */
class Rewriter extends Handlebars.Visitor {
  readonly #language: Language;

  constructor(language: Language) {
    super();
    this.#language = language;
  }

  override MustacheStatement(node: hbs.AST.MustacheStatement): void {
    const isVariable = isPath(node.path) && node.params.length === 0 && !node.hash;
    let value = isVariable ? noted(node.path as hbs.AST.PathExpression) : { ...node, type: 'SubExpression' };
    if (this.#language === 'css' && node.escaped) value = helperCall(ESCAPE_CSS, [value], node.loc);
    Object.assign(node, { path: value.path, params: value.params, hash: value.hash });
  }

  override BlockStatement(node: hbs.AST.BlockStatement): void {
    const [subject] = node.params;
    if (NEEDS_SUBJECT.has(node.path.original) && isPath(subject)) node.params[0] = noted(subject);
    super.BlockStatement(node);
  }
}

/** Keeps a value inside its string or declaration, and leaves colours, lengths and URLs as they are. */
function escapeCss(value: unknown): string {
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- As Handlebars prints a value.
  return String(value ?? '').replace(
    /["'\\<>{};*\n\r\f]/g,
    (character) => `\\${character.charCodeAt(0).toString(16).padStart(6, '0')} `,
  );
}

/** Fills a template and lists the variables that `data` lacks. It may run for ever, so only the worker calls it. */
export function fillTemplate(
  source: string,
  data: object,
  language: Language,
): { text: string; missing: string[] } {
  const missing = new Set<string>();
  const handlebars = Handlebars.create();
  handlebars.registerHelper({
    [NOTE]: (value: unknown, name: string) => {
      if (value === undefined) missing.add(name);
      return value;
    },
    [ESCAPE_CSS]: escapeCss,
  });

  const program = handlebars.parseWithoutProcessing(source.replace(BEFORE_BRACE, '$&{{!}}'));
  new Rewriter(language).accept(program);
  const template = handlebars.compile(program, {
    noEscape: language === 'css',
    // An unknown helper then fails at once, with its line.
    knownHelpersOnly: true,
    knownHelpers: { [NOTE]: true, [ESCAPE_CSS]: true, log: false },
  });
  const text = template(data, { allowProtoMethodsByDefault: false, allowProtoPropertiesByDefault: false });
  return { text, missing: [...missing] };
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
