import { readFileSync } from 'node:fs';
import type { Data, Variable } from '../template.ts';
import { findVariables } from '../variables.ts';
import { CATALOGUE, type Entry } from './catalogue.ts';

export type DesignName = keyof typeof CATALOGUE;
export const DESIGN_NAMES = Object.keys(CATALOGUE) as DesignName[];

export interface Design extends Pick<Entry, 'title' | 'description' | 'options'> {
  name: DesignName;
  html: string;
  css: string;
  sample: Data;
  variables: Variable[];
}

const read = (file: string) => readFileSync(new URL(file, import.meta.url), 'utf8');

/** The template says which variables there are; the catalogue, what to call them and which are required. */
function described(variables: Variable[], entry: Entry, prefix = ''): Variable[] {
  const order = Object.keys(entry.variables);
  const place = ({ name }: Variable) =>
    order.includes(prefix + name) ? order.indexOf(prefix + name) : order.length;
  return variables
    .toSorted((a, b) => place(a) - place(b))
    .map(({ fields, ...variable }) => {
      const [label = variable.label, type = variable.type] = entry.variables[prefix + variable.name] ?? [];
      return {
        ...variable,
        label,
        type,
        required: entry.required.includes(prefix + variable.name),
        ...(fields && { fields: described(fields, entry, `${variable.name}.`) }),
      };
    });
}

function load(name: DesignName): Design {
  const entry: Entry = CATALOGUE[name];
  const { title, description, options, sample } = entry;
  const [html, css] = [read(`${name}.hbs`), `${read('base.css')}\n${read(`${name}.css`)}`];
  return {
    name,
    title,
    description,
    html,
    css,
    options,
    sample,
    variables: described(findVariables([html]), entry),
  };
}

const loaded = new Map<DesignName, Design>();

export function designNamed(name: DesignName): Design {
  if (!loaded.has(name)) loaded.set(name, load(name));
  return loaded.get(name)!;
}
