import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const DIST = join(ROOT, 'dist');
export const BUILT_PLUGIN = join(DIST, 'davix-h2i');
export const BUILT_SIDECAR = join(DIST, 'sidecar', 'main.js');
/** Downloads that can be fetched again. */
export const CACHE = join(ROOT, '.cache');
