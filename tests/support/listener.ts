import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

export type Handler = (response: ServerResponse, request: IncomingMessage) => unknown;

export type Listener = Awaited<ReturnType<typeof startListener>>;

/** A web server on loopback that stands in for the network. A path without a handler is a 404. */
export async function startListener(host = '127.0.0.1', port = 0) {
  const routes = new Map<string, Handler>();
  const requests: IncomingMessage[] = [];
  let connections = 0;
  const server = createServer((request, response) => {
    requests.push(request);
    response.setHeader('Access-Control-Allow-Origin', '*');
    const handler = routes.get(request.url!.split('?')[0]!) ?? (() => response.writeHead(404).end());
    handler(response, request);
  });
  server.on('connection', () => connections++);
  await once(server.listen(port, host), 'listening');
  const endpoint = `${host}:${(server.address() as AddressInfo).port}`;

  /** Adds a path and gives its URL. */
  const route = (handler: Handler) => {
    const path = `/${routes.size}`;
    routes.set(path, handler);
    return `http://${endpoint}${path}`;
  };

  return {
    endpoint,
    port: (server.address() as AddressInfo).port,
    requests,
    connections: () => connections,
    route,
    serve: (type: string, body: string | Uint8Array, delayMs = 0) =>
      route((response) =>
        setTimeout(() => response.writeHead(200, { 'Content-Type': type }).end(body), delayMs),
      ),
    /** A page that cannot finish until `open` is called, and so holds its render in flight. */
    gate() {
      const held: ServerResponse[] = [];
      let isOpen = false;
      const finish = (response: ServerResponse) =>
        response.writeHead(200, { 'Content-Type': 'text/html' }).end('Open');
      const url = route((response) => (held.push(response), isOpen && finish(response)));
      return {
        url,
        arrivals: () => held.length,
        open() {
          isOpen = true;
          held.forEach(finish);
        },
      };
    },
    async close() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}
