import { isEmpty, textOf } from '../data.ts';
import type { Conventions, Data, VariableType } from '../template.ts';

export interface Call extends Conventions {
  /** The named arguments, as in `decimals=2`. */
  hash: Data;
  /** The filling only checks the data, so costly drawing may be left out. */
  checking: boolean;
  /** Warns of a value, by the name of its variable. `problem` completes "<name> is <value>, which …". */
  warn(value: unknown, problem: string): void;
}

/** A Handlebars helper. */
export interface Word {
  run(args: unknown[], call: Call): unknown;
  /** What its arguments are, for the list of variables. The last one stands for any more. */
  takes?: VariableType[];
  /** It is how a template asks whether a value is there, so one that is missing is no cause for a warning. */
  asks?: true;
}

/** A value that a document cannot be made with. The message completes "<name> is <value>, which …". */
export class BadValue extends Error {
  readonly value: unknown;
  readonly variable: string | undefined;

  constructor(value: unknown, problem: string, variable?: string) {
    super(problem);
    this.value = value;
    this.variable = variable;
  }
}

/** A convention of the request, unless the call names its own. */
export function convention(
  call: Call,
  name: 'locale' | 'timeZone' | 'currency',
  standardize: (text: string) => string | undefined,
  example: string,
): string {
  const given = call.hash[name];
  if (isEmpty(given)) return call[name];
  const standard = standardize(textOf(given));
  if (!standard) throw new BadValue(given, `is not ${example}`);
  return standard;
}

/** Remembers the formatters that were made last: making one takes fifty times as long as using it. */
export function remembered<Options, T>(make: (locale: string, options: Options) => T): typeof make {
  const made = new Map<string, T>();
  return (locale, options) => {
    const key = locale + JSON.stringify(options);
    if (made.size > 200) made.clear();
    if (!made.has(key)) made.set(key, make(locale, options));
    return made.get(key)!;
  };
}
