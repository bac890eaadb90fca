// Plain JavaScript with no imports from npm: this runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** @typedef {Record<string, { version?: string, optional?: boolean, devOptional?: boolean }>} Packages */

/**
 * @param {string} path
 * @returns {Packages}
 */
function packagesIn(path) {
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`H2I Studio needs Node 20.19 or later; this is ${process.versions.node}.`);
  process.exit(1);
}

const installed = packagesIn('node_modules/.package-lock.json');
const outdated = Object.entries(packagesIn('package-lock.json')).some(
  ([path, wanted]) => path !== '' && !wanted.optional && installed[path]?.version !== wanted.version,
);

if (outdated) {
  console.error('• Installing the npm dependencies (a minute or two, the first time only)');
  // The build needs the development packages even where NODE_ENV is "production".
  const { status } = spawnSync(
    'npm',
    ['ci', '--include=dev', '--no-audit', '--no-fund', '--no-dry-run', '--loglevel=error'],
    {
      // Standard output is kept for `npm pack`, whose settings, --dry-run too, this command inherits.
      stdio: ['inherit', process.stderr, 'inherit'],
    },
  );
  process.exit(status ?? 1);
}
