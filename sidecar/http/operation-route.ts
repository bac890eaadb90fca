import type { Request, RequestHandler, Response } from 'express';
import type { Logger } from 'pino';
import { SidecarError } from '../errors.ts';
import type { Settings } from '../settings.ts';
import type { ExpiringFolder } from '../store/expiring-folder.ts';
import type { OutputStore } from '../store/outputs.ts';
import { Scratch } from '../store/scratch.ts';
import { type Answer, streamAnswer } from './answer.ts';
import { refuseMisplacedKey } from './auth.ts';
import { readPlainBody } from './body.ts';
import { type Call, prepare } from './execute.ts';
import { fingerprintOf, type Idempotency } from './idempotency.ts';
import type { Operation } from './operation.ts';
import { UploadReceiver } from './uploads.ts';

export interface RouteServices {
  settings: Settings;
  logger: Logger;
  uploadFolder: ExpiringFolder;
  outputs: OutputStore;
  idempotency: Idempotency;
}

function hangUpSignal(response: Response): AbortSignal {
  const controller = new AbortController();
  response.once('close', () => {
    if (!response.writableEnded) controller.abort(new SidecarError('client_closed', 'The caller hung up.'));
  });
  return controller.signal;
}

function baseUrlOf(request: Request): string {
  const { localAddress, localPort } = request.socket;
  return `${request.protocol}://${request.get('host') ?? `${localAddress}:${localPort}`}`;
}

/** Serves an operation: reads the request, runs it once for its idempotency key, answers and cleans up. */
export function operationRoute(name: string, operation: Operation, services: RouteServices): RequestHandler {
  const { settings, uploadFolder, outputs, idempotency } = services;
  const { limits } = settings;

  return async (request, response) => {
    const hangUp = hangUpSignal(response);
    const key = response.get('Idempotency-Key');
    const base = settings.publicUrl ?? baseUrlOf(request);
    const answer = async (given: Answer) =>
      void (response.headersSent || (await streamAnswer(response, given)));
    const scratch = new Scratch(uploadFolder.path);

    // Refused before its upload is stored, unless it may be a repeat that needs no slot.
    if (!key) operation.queue.assertRoom();

    const receiver = request.is('multipart')
      ? new UploadReceiver(uploadFolder, operation.fileFields, limits, key !== undefined)
      : undefined;
    try {
      const sent = await (receiver?.receive(request, response) ??
        readPlainBody(request, response, limits.maxBodyBytes));
      refuseMisplacedKey(request, sent);
      const body = { response: request.query.response, ...sent };
      const files = receiver?.files ?? [];

      const call: Call = {
        name,
        operation,
        body,
        files,
        timeoutMs: limits.requestTimeoutMs,
        logger: services.logger.child({ requestId: response.get('Request-Id') }),
        scratch,
        store: async (output) => base + (await outputs.save(output)),
      };
      const work = prepare(call, (late) => void answer(late));
      if (!key) return await answer(await work(hangUp));

      const outcome = await idempotency.once(key, fingerprintOf(name, body, files), hangUp, work);
      if (outcome.replayed && !response.headersSent) response.set('Idempotency-Replayed', 'true');
      await answer(outcome.answer);
    } finally {
      await Promise.all([receiver?.discard(), scratch.discard()]);
    }
  };
}
