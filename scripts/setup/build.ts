import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { run } from './commands.ts';
import { copyFiles, listFiles, readIfPresent } from './file-trees.ts';
import { BUILT_PLUGIN, DIST, ROOT } from './paths.ts';
import type { Progress } from './report.ts';

interface Part {
  /** Its folder in dist/. */
  name: string;
  label: string;
  inputs: string[];
  make: () => unknown;
}

const npmScript = (name: string) => () =>
  run('npm', ['run', '--silent', name], { cwd: ROOT, env: { NODE_ENV: 'production' } });

async function assemblePlugin(): Promise<void> {
  copyFiles(join(ROOT, 'plugin'), BUILT_PLUGIN);
  for (const path of ['includes', 'views', 'LICENSE']) copyFiles(ROOT, BUILT_PLUGIN, path);
  copyFiles(join(DIST, 'ui'), join(BUILT_PLUGIN, 'build'));
  // Loaded only when needed: its parsers would add a second to every start.
  const { translationTemplate } = await import('./translations.ts');
  mkdirSync(join(BUILT_PLUGIN, 'languages'), { recursive: true });
  writeFileSync(join(BUILT_PLUGIN, 'languages/davix-h2i.pot'), translationTemplate());

  const entries = listFiles(DIST, 'davix-h2i').map((file) => [file, readFileSync(join(DIST, file))] as const);
  writeFileSync(`${BUILT_PLUGIN}.zip`, zipSync(Object.fromEntries(entries)));
}

const PARTS: Part[] = [
  {
    name: 'sidecar',
    label: 'the sidecar',
    inputs: ['sidecar', 'tsconfig.json', 'package-lock.json'],
    make: npmScript('build:sidecar'),
  },
  {
    name: 'ui',
    label: 'the admin UI',
    inputs: ['admin-ui', 'package-lock.json'],
    make: npmScript('build:ui'),
  },
  {
    name: 'davix-h2i',
    label: 'the plugin',
    inputs: ['plugin', 'includes', 'views', 'LICENSE', 'dist/ui'],
    make: assemblePlugin,
  },
];

function fingerprint(inputs: string[]): string {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap((input) => listFiles(ROOT, input))) {
    hash.update(`${file}\0`).update(readFileSync(join(ROOT, file)));
  }
  return hash.digest('hex');
}

const stampOf = (name: string) => join(DIST, `.${name}.sources`);

/** Whether dist/ holds a part as its sources are now. */
export function isBuilt(name: string): boolean {
  const { inputs } = PARTS.find((part) => part.name === name)!;
  return existsSync(join(DIST, name)) && readIfPresent(stampOf(name)) === fingerprint(inputs);
}

/** Builds each part whose sources changed since it was last built, or `only` those of them. */
export async function build(progress: Progress, only?: string[]): Promise<void> {
  mkdirSync(DIST, { recursive: true });
  for (const { name, label, inputs, make } of PARTS) {
    if ((only && !only.includes(name)) || isBuilt(name)) continue;
    const stamp = stampOf(name);
    const sources = fingerprint(inputs);

    progress(`Building ${label}`);
    for (const path of [stamp, join(DIST, name)]) rmSync(path, { recursive: true, force: true });
    await make();
    writeFileSync(stamp, sources);
  }
}
