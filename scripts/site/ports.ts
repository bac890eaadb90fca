import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type NetConnectOpts } from 'node:net';
import { SetupError } from '../setup/report.ts';

export const LOOPBACK = '127.0.0.1';

/** Listens for a moment to learn that a port is free. Port 0 finds a free one. */
export async function freePort(port = 0): Promise<number> {
  const server = createServer().listen(port, LOOPBACK);
  await once(server, 'listening');
  const address = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return address.port;
}

/** Reads a port from an environment variable and makes sure that it can be used. */
export async function portFromSetting(variable: string, fallback: number, user: string): Promise<number> {
  const text = process.env[variable]?.trim() || String(fallback);
  if (!/^\d+$/.test(text) || Number(text) < 1 || Number(text) > 65535) {
    throw new SetupError(`${variable} must be a port from 1 to 65535, but is "${text}".`);
  }
  return freePort(Number(text)).catch((error: NodeJS.ErrnoException) => {
    const reason = error.code === 'EADDRINUSE' ? 'is already in use' : `cannot be used (${error.code})`;
    throw new SetupError(
      `Port ${text}, for ${user}, ${reason}. Free it, or choose another with ${variable}.`,
    );
  });
}

export function acceptsConnections(address: NetConnectOpts): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(address, () => {
      socket.destroy();
      resolve(true);
    }).on('error', () => resolve(false));
  });
}
