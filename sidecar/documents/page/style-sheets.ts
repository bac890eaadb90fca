import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { AssetFile } from '../../render/assets.ts';

/** In a layer, so that a page's own rules outrank ours. */
export function styleSheet(name: 'base' | 'typography'): string {
  return `@layer h2i{${readFileSync(new URL(`../styles/${name}.css`, import.meta.url), 'utf8')}}`;
}

export function mathsStyle(): { css: string; fonts: AssetFile[] } {
  const sheet = createRequire(import.meta.url).resolve('katex/dist/katex.min.css');
  const folder = path.join(path.dirname(sheet), 'fonts');
  return {
    css: readFileSync(sheet, 'utf8').replaceAll('url(fonts/', 'url(/h2i-maths/'),
    fonts: readdirSync(folder)
      .filter((name) => name.endsWith('.woff2'))
      .map((name) => ({ originalName: `h2i-maths/${name}`, path: path.join(folder, name) })),
  };
}
