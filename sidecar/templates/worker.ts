/** The process in which templates run, so that one that never ends or eats memory can be killed alone. */
import { withShared } from './data.ts';
import { type Compiled, compileTemplate, DataError, type FillOptions, type Language } from './fill.ts';
import { describeTemplateError } from './syntax.ts';
import type { Data, Variable } from './template.ts';
import { findVariables } from './variables.ts';

const LANGUAGES = { html: 'html', css: 'css', fileName: 'text' } as const satisfies Record<string, Language>;

/** A reply is sent once it has taken this long or grown this large, and the rest is asked for again. */
const REPLY_AFTER = { ms: 500, characters: 8_000_000 };
const COMPILED_KEPT = { count: 12, characters: 200_000 };

export type Field = keyof typeof LANGUAGES;
export type Sources = Partial<Record<Field, string>>;

export interface FillRequest extends FillOptions {
  sources: Sources;
  shared: Data;
  /** Without them, the request is for the variables. */
  items?: Data[];
  maxBytes: number;
}

export interface Fault {
  fault: 'template' | 'data' | 'size';
  field: Field;
  reason: string;
}

export interface Texts extends Record<Field, string> {
  warnings: string[];
}

/** A fault at the top is the template's, whatever the data. */
export type FillReply = { items: (Texts | Fault)[]; variables: Variable[] } | Fault;

const kept = new Map<string, Compiled>();

function compiled(field: Field, source: string, eager: boolean): Compiled {
  if (!source.includes('{{')) return () => ({ text: source, missing: [], warnings: [] });
  const key = field + source;
  const template = (!eager && kept.get(key)) || compileTemplate(source, LANGUAGES[field], eager);
  if (kept.size >= COMPILED_KEPT.count) kept.clear();
  if (source.length <= COMPILED_KEPT.characters) kept.set(key, template);
  return template;
}

function faultOf(field: Field, error: unknown): Fault {
  return error instanceof DataError
    ? { fault: 'data', field, reason: error.message }
    : { fault: 'template', field, reason: describeTemplateError(error) };
}

function fillItem(templates: [Field, Compiled][], data: Data, request: FillRequest): Texts | Fault {
  const texts: Texts = { html: '', css: '', fileName: '', warnings: [] };
  for (const [field, template] of templates) {
    try {
      const { text, missing, warnings } = template(data, request);
      const { maxBytes, checking } = request;
      if (text.length > maxBytes || Buffer.byteLength(text) > maxBytes)
        return { fault: 'size', field, reason: '' };
      texts[field] = field === 'fileName' ? text.slice(0, 1000) : checking ? '' : text;
      texts.warnings.push(
        ...missing.map((name) => `The data has no value for {{${name}}}.`),
        ...warnings.slice(0, 20),
      );
    } catch (error) {
      return faultOf(field, error);
    }
  }
  return texts;
}

function answer(request: FillRequest): FillReply {
  const sources = Object.entries(request.sources) as [Field, string][];
  const templates: [Field, Compiled][] = [];
  for (const [field, source] of sources) {
    try {
      templates.push([field, compiled(field, source, !request.items)]);
    } catch (error) {
      return faultOf(field, error);
    }
  }
  if (!request.items) return { items: [], variables: findVariables(sources.map(([, source]) => source)) };

  const items = [];
  const start = performance.now();
  let characters = 0;
  for (const own of request.items) {
    const item = fillItem(templates, withShared(request.shared, own), request);
    items.push(item);
    characters += 'html' in item ? item.html.length + item.css.length : 0;
    if (performance.now() - start > REPLY_AFTER.ms || characters > REPLY_AFTER.characters) break;
  }
  return { items, variables: [] };
}

process.on('message', (request: FillRequest) => process.send?.(answer(request)));
process.send?.('ready');
