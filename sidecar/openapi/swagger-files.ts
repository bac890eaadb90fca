import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const SWAGGER_FILES = [
  'swagger-ui.css',
  'swagger-ui-bundle.js',
  'swagger-ui-bundle.js.LICENSE.txt',
  'LICENSE',
  'NOTICE',
];

/** Swagger UI's package reports home when it is installed, so it is no dependency: the build copies these files. */
export function swaggerFolder(): string {
  return import.meta.url.endsWith('.ts')
    ? path.dirname(createRequire(import.meta.url).resolve('swagger-ui-dist/package.json'))
    : fileURLToPath(new URL('page/swagger-ui', import.meta.url));
}
