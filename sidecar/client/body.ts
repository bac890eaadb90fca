import type { FileInput } from './api.ts';

// Only these count, so that no object in a caller's data is ever taken for a file.
const isFile = (value: unknown): value is FileInput => value instanceof Blob || value instanceof Uint8Array;

function toJson(value: unknown): string {
  return JSON.stringify(value, function (this: Record<string, unknown>, name, inner: unknown) {
    // Not `inner`, which for a Buffer is already its JSON.
    if (isFile(this[name]))
      throw new TypeError(`A file cannot be sent inside another value, as in "${name}".`);
    return inner;
  });
}

/** JSON, or a multipart form if a field holds files. Either can be sent again. */
export function encodeBody(fields: object): { body: string | FormData; headers: Record<string, string> } {
  const entries = Object.entries(fields as Record<string, unknown>).filter(
    ([, value]) => value !== undefined && value !== null,
  );
  const filesIn = (value: unknown) => [value].flat().filter(isFile);
  if (!entries.some(([, value]) => filesIn(value).length > 0))
    return { body: toJson(fields), headers: { 'content-type': 'application/json' } };

  const form = new FormData();
  for (const [name, value] of entries) {
    const files = filesIn(value);
    if (files.length === 0) {
      form.append(name, typeof value === 'string' ? value : toJson(value));
    } else if (files.length < [value].flat().length) {
      throw new TypeError(`${name} mixes files with other values.`);
    }
    for (const [index, file] of files.entries()) {
      const blob = file instanceof Blob ? file : new Blob([file as Uint8Array<ArrayBuffer>]);
      form.append(name, blob, file instanceof File ? file.name : `${name}-${index + 1}`);
    }
  }
  return { body: form, headers: {} };
}
