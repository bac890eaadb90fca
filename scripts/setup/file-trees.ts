import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Lists the files at or below a path, relative to `base` and sorted. Follows links and skips dead ones. */
export function listFiles(base: string, path = '.'): string[] {
  const full = join(base, path);
  if (!existsSync(full)) return [];
  if (!statSync(full).isDirectory()) return [path];
  return readdirSync(full)
    .sort()
    .flatMap((name) => listFiles(base, join(path, name)));
}

/** Copies contents only, so that the copy of a linked or read-only tree is plain, writable files. */
export function copyFiles(from: string, to: string, path = '.'): void {
  for (const file of listFiles(from, path)) {
    mkdirSync(dirname(join(to, file)), { recursive: true });
    writeFileSync(join(to, file), readFileSync(join(from, file)));
  }
}

/** The text of a file that may not exist yet. */
export function readIfPresent(path: string): string | undefined {
  return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
}
