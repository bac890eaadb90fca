import { createHash, timingSafeEqual } from 'node:crypto';
import type { Request, RequestHandler } from 'express';
import { SidecarError } from '../errors.ts';
import { peekAtFields } from './body.ts';

const HINT = 'Send the key in the X-Api-Key header, or as Authorization: Bearer <key>.';

const digest = (key: string) => createHash('sha256').update(key).digest();

function presentedKey(request: Request): string | undefined {
  return (
    request.get('x-api-key')?.trim() ||
    /^\s*bearer\s+(.+)/i.exec(request.get('authorization') ?? '')?.[1]?.trim()
  );
}

/** Queries and bodies end up in logs, so a key there is refused even beside a good header. */
export function refuseMisplacedKey(request: Request, body: Record<string, unknown>): void {
  const received = [
    ...(body.api_key === undefined ? [] : ['body_api_key']),
    ...(request.query.key === undefined ? [] : ['query_key']),
  ];
  if (received.length === 0) return;
  throw new SidecarError('api_key_location_not_allowed', 'The API key may only be sent in a header.', {
    hint: HINT,
    details: { allowed: ['x-api-key', 'authorization_bearer'], received },
  });
}

export function requireKey(apiKey: string): RequestHandler {
  const expected = digest(apiKey);
  return async (request, response, next) => {
    const key = presentedKey(request);
    const valid = key !== undefined && timingSafeEqual(digest(key), expected);
    if (valid && request.query.key === undefined) return next();

    refuseMisplacedKey(request, await peekAtFields(request, response));
    response.set('WWW-Authenticate', 'Bearer');
    throw new SidecarError('invalid_api_key', key ? 'The API key is not valid.' : 'No API key was sent.', {
      hint: HINT,
    });
  };
}
