import { descendantsOf, readProc } from '../tests/support/processes.ts';

/** Proportional set size, so that a page which several processes share is counted once. */
export function treeMegabytes(root: number): number {
  const pids = [root, ...descendantsOf(root).map(({ pid }) => pid)];
  const kilobytes = pids.map((pid) => Number(/^Pss: +(\d+)/m.exec(readProc(pid, 'smaps_rollup'))?.[1] ?? 0));
  return kilobytes.reduce((sum, each) => sum + each, 0) / 1024;
}
