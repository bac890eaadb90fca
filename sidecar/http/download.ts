import { extname } from 'node:path';
import type { Request, RequestHandler } from 'express';
import type { ByteRange } from '../store/area.ts';
import type { OutputStore } from '../store/outputs.ts';
import { sendStream } from './answer.ts';

/** The one part that is asked for. For anything else, HTTP allows the whole file. */
function rangeOf(request: Request, size: number): ByteRange | 'outside' | undefined {
  const ranges = request.range(size, { combine: true });
  if (ranges === -1) return 'outside';
  return typeof ranges === 'object' && ranges.type === 'bytes' && ranges.length === 1 ? ranges[0] : undefined;
}

/** Serves an output by its signed link, whole or in part. */
export function download(outputs: OutputStore): RequestHandler {
  return async (request, response) => {
    const file = await outputs.find(request.path, request.query.exp, request.query.sig);
    const range = rangeOf(request, file.size);
    if (range === 'outside')
      return void response.status(416).set('Content-Range', `bytes */${file.size}`).end();

    const stream = request.method === 'HEAD' ? undefined : await file.open(range);
    const extension = extname(request.path);
    // A document opened from here must not run scripts on this origin.
    if (/svg|html|xml/.test(extension)) response.set('Content-Security-Policy', 'sandbox');
    if (range) response.status(206).set('Content-Range', `bytes ${range.start}-${range.end}/${file.size}`);
    const length = range ? range.end - range.start + 1 : file.size;
    response.type(extension).set({ 'Accept-Ranges': 'bytes', 'Content-Length': String(length) });
    if (stream) await sendStream(response, stream);
    else response.end();
  };
}
