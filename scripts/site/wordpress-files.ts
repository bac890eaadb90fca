import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyFiles, readIfPresent } from '../setup/file-trees.ts';
import { BUILT_PLUGIN } from '../setup/paths.ts';
import { coreVersion } from '../setup/wordpress-core.ts';
import { DATABASE_NAME, DATABASE_USER } from './database.ts';
import { type Home, writePrivate } from './home.ts';

const SALTS = ['AUTH', 'SECURE_AUTH', 'LOGGED_IN', 'NONCE'].flatMap((name) => [
  `${name}_KEY`,
  `${name}_SALT`,
]);

export type Constants = Record<string, string | boolean | number>;

/** Copies the core, when it is not the one copied before, and the built plugin. Uploads are left alone. */
export function copyWordPress(home: Home, core: string): void {
  const stamp = join(home.path, 'wordpress-source.txt');
  const source = `${coreVersion(core)} from ${core}\n`;
  if (readIfPresent(stamp) !== source) {
    const code = readdirSync(core).filter((name) =>
      /^(wp-admin|wp-includes|(?!wp-config).+\.php)$/.test(name),
    );
    for (const path of [stamp, ...code.map((name) => join(home.wordpress, name))]) {
      rmSync(path, { recursive: true, force: true });
    }
    for (const path of [...code, 'wp-content/themes']) copyFiles(core, home.wordpress, path);
    writeFileSync(stamp, source);
  }

  const plugin = join(home.wordpress, 'wp-content/plugins/davix-h2i');
  rmSync(plugin, { recursive: true, force: true });
  copyFiles(BUILT_PLUGIN, plugin);
}

function phpValue(value: Constants[string]): string {
  return typeof value === 'string' ? `'${value.replace(/[\\']/g, '\\$&')}'` : String(value);
}

export function writeConfig(home: Home, siteUrl: string, extra: Constants): void {
  const constants: Constants = {
    DB_NAME: DATABASE_NAME,
    DB_USER: DATABASE_USER,
    DB_PASSWORD: home.secrets.databasePassword,
    DB_HOST: `localhost:${home.socket}`,
    DB_CHARSET: 'utf8mb4',
    DB_COLLATE: '',
    ...Object.fromEntries(SALTS.map((name) => [name, `${home.secrets.salt}${name}`])),
    WP_HOME: siteUrl,
    WP_SITEURL: siteUrl,
    // Application passwords work without TLS only in a local environment.
    WP_ENVIRONMENT_TYPE: 'local',
    WP_HTTP_BLOCK_EXTERNAL: true,
    AUTOMATIC_UPDATER_DISABLED: true,
    FS_METHOD: 'direct',
    WP_DEBUG: true,
    WP_DEBUG_DISPLAY: false,
    WP_DEBUG_LOG: join(home.logs, 'php-errors.log'),
    ...extra,
  };
  const defines = Object.entries(constants).map(
    ([name, value]) => `defined( '${name}' ) || define( '${name}', ${phpValue(value)} );`,
  );
  writePrivate(
    join(home.wordpress, 'wp-config.php'),
    `<?php
// Written anew at every start. Constants of your own go in wp-config-local.php, beside this file.
if ( is_file( __DIR__ . '/wp-config-local.php' ) ) {
	require __DIR__ . '/wp-config-local.php';
}
${defines.join('\n')}
$table_prefix = 'wp_';
defined( 'ABSPATH' ) || define( 'ABSPATH', __DIR__ . '/' );
require_once ABSPATH . 'wp-settings.php';
`,
  );
}
