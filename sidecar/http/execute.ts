import path from 'node:path';
import type { Logger } from 'pino';
import { z } from 'zod';
import { withDeadline } from '../abort.ts';
import { invalidParameter, SidecarError } from '../errors.ts';
import { choice, flag, parseFields } from '../fields.ts';
import { placeContent, sourceOf } from '../store/content.ts';
import { extensionOf, type Output } from '../store/outputs.ts';
import type { Scratch } from '../store/scratch.ts';
import { type Answer, errorAnswer } from './answer.ts';
import { checkForLostText, type Fields } from './body.ts';
import type { Operation, Upload } from './operation.ts';

const MAX_WARNINGS = 100;

const commonSchema = z.object({
  response: choice(['json', 'binary'], { aliases: { url: 'json' } }).default('json'),
  continueOnError: flag().default(false),
});

export interface Call {
  name: string;
  operation: Operation;
  body: Fields;
  files: Upload[];
  timeoutMs: number;
  logger: Logger;
  /** The caller discards it once the answer has been sent. */
  scratch: Scratch;
  progress?: (done: number, total: number) => void;
  /** Stores an output and gives its URL. */
  store: (output: Output) => Promise<string>;
}

function explain({ name, operation, body, logger }: Call, error: unknown): SidecarError {
  if (error instanceof SidecarError) {
    if (error.cause) logger.warn({ err: error.cause }, error.message);
    return error;
  }
  logger.error({ err: error }, `/v1/${name} failed`);
  return new SidecarError(operation.failureCode, 'Processing failed unexpectedly.', {
    hint: "The sidecar's log has the cause under this request id.",
    details: { reason: 'processing_failed', operation: name, action: body.action, endpoint: `/v1/${name}` },
  });
}

/**
 * Checks a call's fields, throwing if they are wrong, and gives the function that does its work. That one
 * never throws: a failure is an answer too. It settles only when the work has stopped, so `onDeadline` tells
 * of a deadline that passes sooner.
 */
export function prepare(
  call: Call,
  onDeadline: (answer: Answer) => void,
): (signal: AbortSignal) => Promise<Answer> {
  const { operation, timeoutMs } = call;
  const common = parseFields(commonSchema, call.body);
  const own = parseFields(operation.schema, operation.withDefaults?.(call.body) ?? call.body);
  const warnings = new Set([...checkForLostText(call.body), ...own.warnings, ...common.warnings]);
  const binary = common.fields.response === 'binary';
  let file: Answer['file'];
  let published = false;

  const notOneOutput = () =>
    invalidParameter('response', 'json unless the request makes exactly one file', 'binary');
  const publish = async (output: Output) => {
    if (!binary) return call.store(output);
    if (published) throw notOneOutput();
    published = true;
    // Under a name of its own, since the operation may delete its file.
    const kept = 'path' in output && { path: path.join(await call.scratch.folder(), 'answer') };
    if (kept) await placeContent(output, kept.path);
    file = { extension: extensionOf(output.format), ...(await sourceOf(kept || output)) };
    return '';
  };
  const run = (signal: AbortSignal) =>
    operation.run({
      fields: own.fields,
      files: call.files,
      signal,
      binary,
      continueOnError: common.fields.continueOnError,
      warn: (message) => void (warnings.size < MAX_WARNINGS && warnings.add(message)),
      publish,
      scratch: () => call.scratch.folder(),
      progress: call.progress ?? (() => {}),
      explain: (error) => explain(call, signal.aborted ? signal.reason : error),
    });
  const timedOut = () => {
    const error = new SidecarError('timeout', `The request took longer than ${timeoutMs / 1000} s.`);
    onDeadline(errorAnswer(error));
    return error;
  };

  return (callerSignal) =>
    withDeadline(callerSignal, timeoutMs, timedOut, async (signal): Promise<Answer> => {
      try {
        const body = await operation.queue.run(() => run(signal), signal);
        if (binary && !file) throw notOneOutput();
        const listed = (body as { warnings?: string[] }).warnings ?? [];
        return { status: 200, body: { ...body, warnings: [...new Set([...warnings, ...listed])] }, file };
      } catch (error) {
        return errorAnswer(explain(call, signal.aborted ? signal.reason : error));
      }
    });
}
