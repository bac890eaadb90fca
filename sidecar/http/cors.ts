import type { RequestHandler } from 'express';

const HEADERS = {
  'Access-Control-Allow-Methods': 'GET, POST, DELETE',
  'Access-Control-Allow-Headers':
    'Authorization, Content-Type, Idempotency-Key, X-Api-Key, X-Idempotency-Key',
  'Access-Control-Expose-Headers':
    'Request-Id, Idempotency-Key, Idempotency-Replayed, Retry-After, H2I-Warnings, ' +
    'RateLimit-Limit, RateLimit-Remaining, RateLimit-Reset',
};

/** Lets pages of the listed origins, and no others, call from a browser. */
export function cors(origins: string[]): RequestHandler {
  return (request, response, next) => {
    const origin = request.get('origin');
    if (origins.length > 0) response.vary('Origin');
    if (origin && origins.includes(origin))
      response.set({ 'Access-Control-Allow-Origin': origin, ...HEADERS });
    if (request.method === 'OPTIONS') response.status(204).end();
    else next();
  };
}
