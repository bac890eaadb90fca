import { randomUUID } from 'node:crypto';
import { mkdirSync, accessSync, constants } from 'node:fs';
import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express';
import type { Logger } from 'pino';
import { quote, SidecarError } from '../errors.ts';
import { OUTPUT_KINDS, type OutputStore } from '../store/outputs.ts';
import { errorAnswer, sendAnswer } from './answer.ts';
import { requireKey } from './auth.ts';
import { cors } from './cors.ts';
import { checkIdempotencyKey } from './idempotency.ts';
import type { Operation, Resource } from './operation.ts';
import { operationRoute, type RouteServices } from './operation-route.ts';

export interface AppServices extends RouteServices {
  version: string;
  operations: Record<string, Operation>;
  resources: Record<string, Resource>;
  /** The state of each engine that can be missing, for `/v1/status`. */
  engineStatus: () => Promise<Record<string, unknown>>;
}

function identifyAndLog(logger: Logger): RequestHandler {
  return (request, response, next) => {
    const requestId = randomUUID();
    const start = performance.now();
    // The query is left out, since it holds signatures and misplaced keys.
    const { method, path } = request;
    response.set({
      'Request-Id': requestId,
      'Cache-Control': 'private, no-store',
      'X-Content-Type-Options': 'nosniff',
    });
    response.once('close', () => {
      const status = response.writableEnded ? response.statusCode : 499;
      const entry = { requestId, method, path, status, ms: Math.round(performance.now() - start) };
      logger[path.startsWith('/health') ? 'debug' : 'info'](entry, 'request');
    });
    next();
  };
}

/** Existing monitors read `db`; the data folder is the only storage that this server has. */
function health(dataDir: string): RequestHandler {
  return (_request, response) => {
    try {
      // Synchronous, because image work can hold every thread of the pool that asynchronous calls wait for.
      mkdirSync(dataDir, { recursive: true, mode: 0o700 });
      accessSync(dataDir, constants.W_OK);
      sendAnswer(response, { status: 200, body: { status: 'ok', db: 'up' } });
    } catch {
      sendAnswer(response, {
        status: 503,
        body: { status: 'degraded', db: 'down', error: 'db_unavailable' },
      });
    }
  };
}

function download(outputs: OutputStore): RequestHandler {
  return (request, response, next) => {
    const file = outputs.locate(request.path, request.query.exp, request.query.sig);
    // An SVG opened from here must not run scripts on this origin.
    if (file.endsWith('.svg')) response.set('Content-Security-Policy', 'sandbox');
    response.sendFile(file, { dotfiles: 'allow', cacheControl: false }, (error) => {
      if (error && !response.headersSent)
        next(new SidecarError('not_found', 'This output is no longer stored.'));
    });
  };
}

const notFound: RequestHandler = ({ method, path }) => {
  throw new SidecarError('not_found', `There is no route ${method} ${quote(path)}.`);
};

function answerError(logger: Logger): ErrorRequestHandler {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Express knows an error handler by its four parameters.
  return (error: unknown, _request, response, _next) => {
    const known = error instanceof SidecarError;
    if (!known) logger.error({ err: error, requestId: response.get('Request-Id') }, 'Unexpected failure');
    if (response.headersSent) return;
    sendAnswer(
      response,
      errorAnswer(known ? error : new SidecarError('internal_error', 'The sidecar failed unexpectedly.')),
    );
  };
}

export function createApp(services: AppServices): Express {
  const { settings, logger, operations, version } = services;
  const app = express().disable('x-powered-by').disable('etag');

  app.use(identifyAndLog(logger), cors(settings.corsOrigins));
  app.get(['/health', '/health/health'], health(settings.dataDir));
  app.get(new RegExp(`^/(?:${OUTPUT_KINDS.join('|')})/[^/]+$`), download(services.outputs));

  app.use('/v1', checkIdempotencyKey, requireKey(settings.apiKey));
  app.get('/v1/status', async (_request, response) => {
    const engines = await services.engineStatus();
    const queues = Object.fromEntries(
      Object.entries(operations).map(([name, { queue }]) => [name, queue.load]),
    );
    sendAnswer(response, {
      status: 200,
      body: { status: 'ok', version, limits: settings.limits, ...engines, queues },
    });
  });
  for (const [route, read] of Object.entries(services.resources)) {
    app.get(`/v1/${route}`, async ({ params, query }, response) => {
      const body = await read({ params: params as Record<string, string>, query });
      sendAnswer(response, { status: 200, body: { ...body } });
    });
  }
  for (const [name, operation] of Object.entries(operations)) {
    app.post(`/v1/${name}`, operationRoute(name, operation, services));
  }

  return app.use(notFound, answerError(logger));
}
