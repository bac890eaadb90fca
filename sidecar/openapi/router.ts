import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { type Request, Router } from 'express';
import type { Api, OpenApiDocument } from './document.ts';
import { SWAGGER_FILES, swaggerFolder } from './swagger-files.ts';

/** The browser itself keeps the page from reaching any other host. */
function policyFor(page: string): string {
  const script = /<script>(.*)<\/script>/s.exec(page)?.[1] ?? '';
  return [
    "default-src 'self'",
    `script-src 'self' 'sha256-${createHash('sha256').update(script).digest('base64')}'`,
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** Serves `/openapi.json` and the page `/docs`. They tell no secret, and need no key. */
export function docsRouter(api: Api, baseUrlOf: (request: Request) => string): Router {
  let document: Promise<OpenApiDocument> | undefined;
  const page = readFileSync(new URL('page/index.html', import.meta.url), 'utf8');

  return Router({ strict: true })
    .get('/openapi.json', async (request, response) => {
      // Most sidecars are never asked, so none of this is loaded at the start.
      document ??= import('./document.ts').then(({ openApiDocument }) => openApiDocument(api));
      response.json({ ...(await document), servers: [{ url: baseUrlOf(request) }] });
    })
    .get('/docs', (_request, response) => {
      response.set('Content-Security-Policy', policyFor(page)).type('html').send(page);
    })
    .get('/docs/', (_request, response) => response.redirect('../docs'))
    .get('/docs/:file', ({ params: { file } }, response, next) => {
      if (!SWAGGER_FILES.includes(file)) return next();
      response.set('Cache-Control', 'no-cache').sendFile(file, { root: swaggerFolder() });
    });
}
