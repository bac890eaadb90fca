import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf } from '../errors.ts';

/** How long requests in flight may take to finish after a stop was asked for. */
const DRAIN_MS = 5000;

const LISTEN_PROBLEMS: Record<string, string> = {
  EADDRINUSE: 'the port is already in use. Stop what is using it, or set H2I_PORT to another port',
  EACCES: 'this user may not use that port. Set H2I_PORT to one above 1023',
  EADDRNOTAVAIL: 'this machine has no such address. Check H2I_HOST',
  ENOTFOUND: 'the name does not resolve. Check H2I_HOST',
};

export interface Listener {
  url: string;
  close(): Promise<void>;
}

export async function listen(app: RequestListener, host: string, port: number): Promise<Listener> {
  // Longer than clients and proxies keep an idle connection, so that none is closed as it is being reused.
  const server = createServer({ keepAliveTimeout: 75_000 }, app).listen(port, host);
  await once(server, 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new Error(
      `Cannot listen on ${host}:${port}: ${LISTEN_PROBLEMS[error.code ?? ''] ?? messageOf(error)}.`,
    );
  });

  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      const idle = setInterval(() => server.closeIdleConnections(), 50);
      const overdue = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await once(server.close(), 'close');
      clearInterval(idle);
      clearTimeout(overdue);
    },
  };
}
