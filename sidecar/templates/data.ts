import type { Data } from './template.ts';

export function isRecord(value: unknown): value is Data {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isEmpty(value: unknown): boolean {
  return (
    value === undefined || value === null || value === '' || (Array.isArray(value) && value.length === 0)
  );
}

/** A value as Handlebars prints it. */
export function textOf(value: unknown): string {
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- Data may hold anything.
  return String(value ?? '');
}

export function valueAt(data: unknown, path: string): unknown {
  return path
    .split('.')
    .reduce((at, key) => (isRecord(at) && Object.hasOwn(at, key) ? at[key] : undefined), data);
}

/** A copy of `data` with a value at a dotted path. Any key is a plain key, `__proto__` too. */
export function withValue(data: unknown, path: string, value: unknown): Data {
  const [key = '', ...rest] = path.split('.');
  const inner = rest.length > 0 ? withValue(valueAt(data, key), rest.join('.'), value) : value;
  return { ...(isRecord(data) && data), [key]: inner };
}

/** `own`, with the shared value wherever it has none or an empty one. */
export function withShared(shared: Data, own: Data): Data {
  const merged = Object.entries(shared).map(([key, value]): [string, unknown] => {
    const mine = Object.hasOwn(own, key) ? own[key] : undefined;
    return [key, isRecord(value) && isRecord(mine) ? withShared(value, mine) : isEmpty(mine) ? value : mine];
  });
  return { ...own, ...Object.fromEntries(merged) };
}
