import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { findCommand, run } from '../setup/commands.ts';
import { type Home, writePrivate } from './home.ts';
import { acceptsConnections } from './ports.ts';
import { type Service, startService } from './service.ts';

export const DATABASE_NAME = 'wordpress';
export const DATABASE_USER = 'wordpress';

/** No system configuration is read, so a MariaDB that the machine already runs is never touched. */
const COMMON = [
  '--no-defaults',
  '--innodb-log-file-size=32M',
  // Relative to its data. A server that starts clears its temporary folder, so two must not share one.
  '--tmpdir=./',
  ...(process.getuid?.() === 0 ? ['--user=root'] : []),
];

export async function createDatabase(home: Home): Promise<void> {
  if (existsSync(home.database)) return;
  // Made under another name first, so that an interrupted run leaves no half of a database.
  const fresh = `${home.database}.new`;
  rmSync(fresh, { recursive: true, force: true });
  mkdirSync(fresh);
  // The installer is a shell script that splits paths at spaces, so it is given none.
  await run('mariadb-install-db', [...COMMON, '--datadir=./', '--skip-test-db', '--skip-name-resolve'], {
    cwd: fresh,
  });
  renameSync(fresh, home.database);
}

/** Starts a MariaDB that listens on a socket only. */
export function startDatabase(home: Home): Service {
  const initFile = join(home.path, 'database-init.sql');
  writePrivate(
    initFile,
    `CREATE DATABASE IF NOT EXISTS ${DATABASE_NAME} CHARACTER SET utf8mb4;
CREATE OR REPLACE USER ${DATABASE_USER}@localhost IDENTIFIED BY '${home.secrets.databasePassword}';
GRANT ALL ON ${DATABASE_NAME}.* TO ${DATABASE_USER}@localhost;
`,
  );
  return startService({
    name: 'MariaDB',
    command: [
      findCommand('mariadbd') ?? 'mariadbd',
      ...COMMON,
      `--datadir=${home.database}`,
      `--socket=${home.socket}`,
      `--init-file=${initFile}`,
      '--skip-networking',
      // Counts the rows read from each table, for the benchmarks.
      '--userstat',
    ],
    log: join(home.logs, 'mariadb.log'),
    isReady: () => acceptsConnections({ path: home.socket }),
  });
}
