import { spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError } from '../setup/report.ts';

export interface ServiceOptions {
  name: string;
  command: string[];
  env?: NodeJS.ProcessEnv;
  log: string;
  isReady: () => Promise<boolean>;
}

export interface Service {
  /** The id of the process, and of its process group. */
  pid: number;
  ready: Promise<void>;
  /** Settles when the process ends, with an error that quotes its log. */
  ended: Promise<SetupError>;
  stop: () => Promise<void>;
}

const START_SECONDS = 90;
const STOP_SECONDS = 30;

/**
 * A watcher in the service's process group waits on a pipe from us, and ends the group when the pipe closes.
 * So no server is left behind even when we are killed outright.
 */
const WITH_WATCHER = '(read _ <&3; kill -TERM 0) & exec "$@" 3<&-';

function signalGroup(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(-pid, signal);
  } catch {
    // The group has already gone.
  }
}

/** Starts a long-running server in a process group of its own, with its output in a log file. */
export function startService({ name, command, env, log, isReady }: ServiceOptions): Service {
  const output = openSync(log, 'w');
  const child = spawn('/bin/sh', ['-c', WITH_WATCHER, 'sh', ...command], {
    env: { ...process.env, ...env },
    detached: true,
    stdio: ['ignore', output, output, 'pipe'],
  });
  closeSync(output);
  const { pid } = child;
  if (pid === undefined) throw new SetupError(`${name} could not be started.`);

  const failure = (what: string): SetupError =>
    new SetupError(`${name} ${what}. The end of ${log}:\n${readFileSync(log, 'utf8').slice(-2000)}`);
  let running = true;
  const ended = new Promise<SetupError>((resolve) =>
    child.once('exit', () => {
      running = false;
      child.stdio[3]?.destroy();
      resolve(failure('stopped'));
    }),
  );

  async function waitUntilReady(): Promise<void> {
    const deadline = Date.now() + START_SECONDS * 1000;
    while (!(await isReady())) {
      if (!running) throw await ended;
      if (Date.now() > deadline) throw failure(`was not ready after ${START_SECONDS} seconds`);
      await sleep(50);
    }
  }

  return {
    pid,
    ready: waitUntilReady(),
    ended,
    async stop() {
      if (!running) return;
      signalGroup(pid, 'SIGTERM');
      const force = setTimeout(() => signalGroup(pid, 'SIGKILL'), STOP_SECONDS * 1000);
      await ended;
      clearTimeout(force);
    },
  };
}
