import { readdirSync, readFileSync } from 'node:fs';

export interface ProcessInfo {
  pid: number;
  parent: number;
  /** `Z` for one that has ended and has not been reaped. */
  state: string;
  command: string;
}

/** Empty for a process that has just ended. */
export function readProc(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

function infoOf(pid: number): ProcessInfo {
  const [state = '', parent] = readProc(pid, 'stat').split(') ').at(-1)!.split(' ');
  return { pid, parent: Number(parent), state, command: readProc(pid, 'cmdline').replaceAll('\0', ' ') };
}

export function isRunning(pid: number): boolean {
  return !['', 'Z'].includes(infoOf(pid).state);
}

/** Every process below `root`, from Linux's /proc. */
export function descendantsOf(root: number): ProcessInfo[] {
  const all = readdirSync('/proc').map(Number).filter(Boolean).map(infoOf);
  const below = (pid: number): ProcessInfo[] =>
    all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...below(child.pid)]);
  return below(root);
}
