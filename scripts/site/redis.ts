import { createHash } from 'node:crypto';
import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findCommand } from '../setup/commands.ts';
import { type Service, startService } from './service.ts';

/** The longest path that a Unix socket may have, with room to spare. */
const SOCKET_PATH_BYTES = 100;

function socketOf(folder: string): string {
  const inside = join(folder, 'redis.sock');
  if (Buffer.byteLength(inside) <= SOCKET_PATH_BYTES) return inside;
  return join(tmpdir(), `h2i-redis-${createHash('sha256').update(folder).digest('hex').slice(0, 16)}.sock`);
}

/** Redis takes connections while it is still reading its data, but does not answer this. */
function answersPing(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect({ path }, () => socket.write('PING\r\n'));
    socket.once('data', (reply) => (resolve(reply.toString().startsWith('+PONG')), socket.destroy()));
    socket.on('error', () => {}).once('close', () => resolve(false));
  });
}

/**
 * The package redis-server would also start a system service. redis-tools has the same program without one, under the
 * name of a checker; it acts as the server when it is called by that name.
 */
function linkServer(folder: string): string {
  const link = join(folder, 'redis-server');
  rmSync(link, { force: true });
  symlinkSync(findCommand('redis-server', 'redis-check-rdb') ?? 'missing', link);
  return link;
}

/** The H2I_REDIS_URL of the Redis that keeps its data in `folder`. */
export function redisUrl(folder: string): string {
  return `unix://${pathToFileURL(socketOf(folder)).pathname}`;
}

/** Starts a Redis that listens on a socket only, and keeps a journal of every change in `folder`. */
export function startRedis(folder: string, log: string): Service {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const socket = socketOf(folder);
  return startService({
    name: 'Redis',
    command: [
      linkServer(folder),
      ...['--port', '0', '--unixsocket', socket, '--unixsocketperm', '600'],
      ...['--dir', folder, '--appendonly', 'yes', '--save', ''],
    ],
    log,
    isReady: () => answersPing(socket),
  });
}
