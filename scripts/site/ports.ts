import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer, type NetConnectOpts } from 'node:net';
import { SetupError } from '../setup/report.ts';

export const LOOPBACK = '127.0.0.1';

/** Listens for a moment to learn that a port is free. */
async function tryPort(port: number): Promise<number> {
  const server = createServer().listen(port, LOOPBACK);
  await once(server, 'listening');
  await once(server.close(), 'close');
  return port;
}

/** From below the range that the system hands out by itself, so that nothing takes it before its server has started. */
export function freePort(): Promise<number> {
  return tryPort(randomInt(10_000, 32_000)).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EADDRINUSE') throw error;
    return freePort();
  });
}

/** Reads a port from an environment variable and makes sure that it can be used. */
export async function portFromSetting(variable: string, fallback: number, user: string): Promise<number> {
  const text = process.env[variable]?.trim() || String(fallback);
  if (!/^\d+$/.test(text) || Number(text) < 1 || Number(text) > 65535) {
    throw new SetupError(`${variable} must be a port from 1 to 65535, but is "${text}".`);
  }
  return tryPort(Number(text)).catch((error: NodeJS.ErrnoException) => {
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
