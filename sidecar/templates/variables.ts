/** Finds a template's variables, and their types from the way it uses them. */
import {
  type Expression,
  hasArguments,
  type Invocation,
  isCall,
  isPath,
  nameOf,
  parseTemplate,
  type Path,
} from './syntax.ts';
import type { Variable, VariableType } from './template.ts';
import { PARTIALS, WORDS } from './vocabulary/index.ts';

/** What the markup just before a tag says of it. */
const TYPE_BY_PLACE: [RegExp, VariableType][] = [
  [/(\b(src|srcset|poster)\s*=|url\()\s*["']?$/i, 'image'],
  [/\bhref\s*=\s*["']?$/i, 'url'],
  [/(color|background|fill|stroke)\s*[:=]\s*["']?$/i, 'color'],
];
const LONG_TEXT = /(description|excerpt|notes|address|quote|body|summary|details)$/i;
const TYPE_BY_OPTION: Record<string, VariableType> = {
  taxRate: 'number',
  discount: 'number',
  decimals: 'number',
};

/** A use that says more about a variable replaces one that says less. */
const VAGUE: VariableType[] = ['boolean', 'text', 'number'];
const rank = (type: VariableType) => (VAGUE.includes(type) ? VAGUE.indexOf(type) : VAGUE.length);

/** Where a name is looked up: in a list of variables, below a path. Null is the result of a helper. */
type Place = { variables: Variable[]; path: string[] } | null;

interface Scope {
  /** The root first, and the current context last. */
  contexts: Place[];
  blockParams: Map<string, Place>;
  /** Inside a block that may be left out. */
  optional: boolean;
}

/** `post.dueDate` gives "Post due date". */
function labelOf(name: string): string {
  const words = name
    .replace(/^labels\./, '')
    .replace(/(?<=\p{Ll})\p{Lu}/gu, (letter) => ` ${letter.toLowerCase()}`);
  const label = words
    .replace(/[._-]+/g, ' ')
    .replace(/\burl\b/, 'URL')
    .trim();
  return label.charAt(0).toUpperCase() + label.slice(1);
}

function resolve({ data, depth, parts, original }: Path, { contexts, blockParams }: Scope): Place {
  const below = (place: Place | undefined, path: string[]) =>
    place ? { ...place, path: [...place.path, ...path] } : null;
  if (data) return parts[0] === 'root' ? below(contexts[0], parts.slice(1)) : null;
  const [first = '', ...rest] = parts;
  if (blockParams.has(first) && !/^(\.|this\b)/.test(original)) return below(blockParams.get(first), rest);
  return below(contexts.at(-1 - depth), parts);
}

function note(place: Place, type: VariableType, required: boolean): Variable | undefined {
  if (!place || place.path.length === 0) return undefined;
  const { variables, path } = place;
  if (path.length > 1 && path[0] === 'brand') return undefined;
  const indexAt = path.findIndex((part, at) => at > 0 && /^(\d+|length)$/.test(part));
  if (indexAt > 0) return note({ variables, path: path.slice(0, indexAt) }, 'list', required);

  const name = path.join('.');
  let variable = variables.find((known) => known.name === name);
  if (!variable) {
    variable = {
      name,
      label: labelOf(name),
      type,
      required,
      ...(path[0] === 'labels' && { advanced: true }),
    };
    variables.push(variable);
  }
  if (rank(type) > rank(variable.type)) variable.type = type;
  variable.required ||= required;
  return variable;
}

function visitValue(node: Expression, scope: Scope, type: VariableType): Variable | undefined {
  if (isCall(node)) visitCall(node, scope, type);
  return isPath(node) ? note(resolve(node, scope), type, !scope.optional) : undefined;
}

function visitCall(call: Invocation, scope: Scope, type: VariableType): void {
  const name = nameOf(call);
  const { takes = [], asks = false } = WORDS.get(name) ?? {};
  const inner = { ...scope, optional: scope.optional || asks };
  const [first] = call.params.map((param, index) =>
    visitValue(param, inner, name === 'default' ? type : (takes[index] ?? takes.at(-1) ?? 'text')),
  );
  const last = call.params.at(-1) as Partial<hbs.AST.StringLiteral> | undefined;
  if (name === 'default' && first && last?.value) first.default ??= String(last.value);
  if (name === 'sum' && first && last?.value)
    note({ variables: (first.fields ??= []), path: [last.value] }, 'number', true);
  for (const { key, value } of call.hash?.pairs ?? []) {
    visitValue(
      value,
      { ...scope, optional: true },
      (Object.hasOwn(TYPE_BY_OPTION, key) && TYPE_BY_OPTION[key]) || 'text',
    );
  }
}

function visitBlock(block: hbs.AST.BlockStatement, scope: Scope): void {
  const name = nameOf(block);
  const subject = block.params[0] ?? block.path;
  const optional = { ...scope, optional: true };
  const within = (place: Place, isOptional: boolean): Scope => ({
    contexts: [...scope.contexts, place],
    blockParams: new Map([
      ...scope.blockParams,
      ...(block.program?.blockParams ?? []).map(
        (param, index) => [param, index === 0 ? place : null] as const,
      ),
    ]),
    optional: isOptional,
  });

  if (name === 'each') {
    const list = visitValue(subject, block.inverse ? optional : scope, 'list');
    visitProgram(block.program, within(list ? { variables: (list.fields ??= []), path: [] } : null, !list));
  } else if (name === 'with') {
    visitValue(subject, optional, 'boolean');
    visitProgram(block.program, within(isPath(subject) ? resolve(subject, scope) : null, true));
  } else {
    visitValue(subject, optional, 'boolean');
    visitProgram(block.program, optional);
  }
  visitProgram(block.inverse, optional);
}

function visitProgram(program: hbs.AST.Program | undefined, scope: Scope): void {
  let before = '';
  for (const node of program?.body ?? []) {
    if (node.type === 'MustacheStatement') {
      const mustache = node as hbs.AST.MustacheStatement;
      const type = TYPE_BY_PLACE.find(([place]) => place.test(before))?.[1] ?? 'text';
      if (hasArguments(mustache)) visitCall(mustache, scope, type);
      else visitValue(mustache.path, scope, type);
    } else if (node.type === 'BlockStatement') {
      visitBlock(node as hbs.AST.BlockStatement, scope);
    } else if (node.type === 'PartialStatement') {
      const { name, params, hash } = node as hbs.AST.PartialStatement;
      visitCall({ path: node, params, hash }, scope, 'text');
      const partial = isPath(name) && !hash && params.length === 0 && PARTIALS.get(name.original);
      if (partial) visitProgram(parseTemplate(partial), scope);
    } else if ('program' in node) {
      visitProgram(node.program as hbs.AST.Program, { ...scope, optional: true });
    }
    before = node.type === 'ContentStatement' ? (node as hbs.AST.ContentStatement).value.slice(-40) : '';
  }
}

function finished(variables: Variable[]): Variable[] {
  const isGroup = ({ name, type }: Variable) =>
    type !== 'list' && variables.some((other) => other.name.startsWith(`${name}.`));
  return variables
    .filter((variable) => !isGroup(variable))
    .map(({ fields = [], ...variable }) => ({
      ...variable,
      ...(variable.type === 'text' &&
        !variable.advanced &&
        LONG_TEXT.test(variable.name) && { type: 'longtext' }),
      ...(fields.length > 0 && { fields: finished(fields) }),
    }));
}

/** In the order of their first use. */
export function findVariables(sources: string[]): Variable[] {
  const variables: Variable[] = [];
  for (const source of sources) {
    visitProgram(parseTemplate(source), {
      contexts: [{ variables, path: [] }],
      blockParams: new Map(),
      optional: false,
    });
  }
  return finished(variables);
}
