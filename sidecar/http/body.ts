import { promisify } from 'node:util';
import express, { type Request, type RequestHandler, type Response } from 'express';
import multer from 'multer';
import { messageOf, quote, SidecarError } from '../errors.ts';
import { formatBytes } from '../format-bytes.ts';

export type Fields = Record<string, unknown>;

const PEEK_BYTES = 256 * 1024;

export function runMiddleware(handler: RequestHandler, request: Request, response: Response): Promise<void> {
  return promisify((done: (error?: unknown) => void) => void handler(request, response, done))();
}

export function bodyTooLarge(what: string, limit: number): SidecarError {
  return new SidecarError('body_too_large', `${what} is over the limit of ${formatBytes(limit)}.`, {
    hint: 'Send pictures and fonts as files in a multipart request.',
    details: { limit_bytes: limit },
  });
}

/** Reads a JSON or URL-encoded body. */
export async function readPlainBody(request: Request, response: Response, limit: number): Promise<Fields> {
  const type = request.is(['json', '+json', 'urlencoded']);
  if (type === null || request.get('content-length') === '0') return {};
  if (type === false) {
    throw new SidecarError(
      'unsupported_media_type',
      'Content-Type must be application/json, multipart/form-data or application/x-www-form-urlencoded; ' +
        `received ${quote(request.get('content-type'))}.`,
    );
  }

  const parser =
    type === 'urlencoded' ? express.urlencoded({ limit }) : express.json({ limit, type: () => true });
  await runMiddleware(parser, request, response).catch((error: { type?: string }) => {
    if (error.type === 'entity.too.large') throw bodyTooLarge('The request body', limit);
    throw new SidecarError('invalid_body', `The request body cannot be read: ${messageOf(error)}.`);
  });

  if (Array.isArray(request.body)) throw new SidecarError('invalid_body', 'The JSON body must be an object.');
  const fields = (request.body ?? {}) as Fields;
  if (type === 'urlencoded' && Object.keys(fields)[0]?.trimStart().startsWith('{')) {
    throw new SidecarError('invalid_body', 'The body looks like JSON but was sent as a form.', {
      hint: 'Add the header Content-Type: application/json.',
    });
  }
  return fields;
}

/** The text fields of a small request that is about to be refused, to say why more exactly. Stores nothing. */
export async function peekAtFields(request: Request, response: Response): Promise<Fields> {
  if (!(Number(request.get('content-length')) <= PEEK_BYTES)) return {};
  try {
    if (!request.is('multipart')) return await readPlainBody(request, response, PEEK_BYTES);
    const fieldsOnly = multer({ fileFilter: (_request, _file, done) => done(null, false) }).any();
    await runMiddleware(fieldsOnly, request, response);
    return request.body as Fields;
  } catch {
    return {};
  }
}
