export interface Template {
  html: string;
  css?: string;
}

export type Data = Record<string, unknown>;

export interface Brand {
  name?: string;
  /** A picture's URL. */
  logo?: string;
  /** Colours, as `#rrggbb` or `#rrggbbaa`. */
  primary?: string;
  accent?: string;
  background?: string;
  text?: string;
  font?: string;
  headingFont?: string;
}

/** What holds for every document of a request. */
export interface Conventions {
  locale: string;
  /** An IANA name, or an offset such as `+05:30`. */
  timeZone: string;
  currency: string;
  brand?: Brand;
}

export const DEFAULT_CONVENTIONS: Conventions = { locale: 'en-US', timeZone: 'UTC', currency: 'USD' };

export const VARIABLE_TYPES = [
  'text',
  'longtext',
  'markdown',
  'number',
  'money',
  'date',
  'image',
  'url',
  'color',
  'boolean',
  'list',
] as const;

export type VariableType = (typeof VARIABLE_TYPES)[number];

export interface Variable {
  /** A path into the data, such as `post.title`. */
  name: string;
  label: string;
  type: VariableType;
  required: boolean;
  /** What the template prints when the value is empty. */
  default?: string;
  /** One of a design's fixed words, which only a translation changes. */
  advanced?: true;
  /** Those of each item of a list. */
  fields?: Variable[];
}
