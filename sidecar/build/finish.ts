// The sidecar's build after `tsc`: what else an installed package needs in dist/sidecar. This folder is not shipped.
import { chmodSync, cpSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCE = fileURLToPath(new URL('..', import.meta.url));
const BUILT = path.join(SOURCE, '../dist/sidecar');

const NOT_SHIPPED = /\.ts$|^(build|Dockerfile|tsconfig.*\.json)$/;

cpSync(SOURCE, BUILT, { recursive: true, filter: (file) => !NOT_SHIPPED.test(path.relative(SOURCE, file)) });
chmodSync(path.join(BUILT, 'main.js'), 0o755);
