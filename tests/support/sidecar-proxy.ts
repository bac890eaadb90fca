import { once } from 'node:events';
import { createServer, type IncomingMessage, request, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

/** Returns true if it has dealt with the request itself. */
export type Interception = (
  incoming: IncomingMessage,
  reply: ServerResponse,
) => boolean | void | Promise<void>;

/** Stands between the plugin and the real sidecar for one test, to watch requests or to spoil them. */
export async function sidecarProxy(sidecarUrl: string, intercept: Interception = () => false, prefix = '') {
  const seen: IncomingMessage[] = [];
  const server = createServer(async (incoming, reply) => {
    seen.push(incoming);
    if (await intercept(incoming, reply)) return;
    const { method, headers } = incoming;
    const onward = request(sidecarUrl + incoming.url!.slice(prefix.length), { method, headers }, (answer) =>
      answer.pipe(reply.writeHead(answer.statusCode!, answer.headers)),
    );
    incoming.pipe(onward.on('error', () => reply.destroy()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix}`, seen };
}

/** Answers once the whole request has come, as a server that has tried does. */
export function answerWith(incoming: IncomingMessage, reply: ServerResponse, status: number, body: unknown) {
  incoming
    .resume()
    .on('end', () => reply.writeHead(status).end(typeof body === 'string' ? body : JSON.stringify(body)));
  return true;
}
