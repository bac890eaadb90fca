import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isOffered, updatePackageLists } from './apt.ts';
import { findCommand, run } from './commands.ts';
import { readIfPresent } from './file-trees.ts';
import { CACHE } from './paths.ts';
import { type Progress, SetupError } from './report.ts';

const CORE_IN_PACKAGE = 'usr/share/wordpress';
const UNPACKED = join(CACHE, 'wordpress');

/** The version of the WordPress in a folder, or undefined if there is none. */
export function coreVersion(folder: string): string | undefined {
  return readIfPresent(join(folder, 'wp-includes/version.php'))?.match(/^\$wp_version = '(.+)';/m)?.[1];
}

/** Returns a WordPress core to copy from: the one named by H2I_WP_DIR, or else the distribution's. */
export async function provideCore(progress: Progress): Promise<string> {
  const named = process.env.H2I_WP_DIR;
  if (named) {
    if (!coreVersion(named)) {
      throw new SetupError(`H2I_WP_DIR is ${named}, which holds no WordPress (no wp-includes/version.php).`);
    }
    return resolve(named);
  }
  if (!existsSync(UNPACKED)) await unpackFromApt(progress);
  return join(UNPACKED, CORE_IN_PACKAGE);
}

/** Installing the package would install and start Apache, so it is only unpacked, which needs no root. */
async function unpackFromApt(progress: Progress): Promise<void> {
  if (!findCommand('apt-get')) {
    throw new SetupError(
      'WordPress is missing. Unpack WordPress 6.1 or later and name its folder in H2I_WP_DIR.',
    );
  }
  progress("Downloading the distribution's WordPress package (unpacked into .cache/, not installed)");
  mkdirSync(CACHE, { recursive: true });
  const work = mkdtempSync(join(CACHE, 'download-'));
  try {
    await download(work).catch(async () => {
      progress("Refreshing apt's package lists");
      await updatePackageLists();
      await download(work);
    });
    for (const file of readdirSync(work)) await run('dpkg-deb', ['-x', file, 'root'], { cwd: work });
    const version = coreVersion(join(work, 'root', CORE_IN_PACKAGE)) ?? '0';
    if (version.localeCompare('6.1', 'en', { numeric: true }) < 0) {
      throw new SetupError(`The distribution's WordPress is ${version}.`);
    }
    renameSync(join(work, 'root'), UNPACKED);
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    throw new SetupError(
      `${error.message}\nYou can unpack WordPress 6.1 or later and name its folder in H2I_WP_DIR.`,
    );
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

async function download(folder: string): Promise<void> {
  if (!(await isOffered('wordpress'))) throw new SetupError('apt offers no "wordpress" package.');
  // The package links to files of these libraries, and keeps its theme in a package of its own.
  const related = await run('apt-cache', ['depends', 'wordpress'], { env: { LC_ALL: 'C' } });
  const extras =
    related.match(/(?<=(?:Depends|Recommends): )(?:libjs-|php-getid3|wordpress-theme-)\S*/g) ?? [];
  await run('apt-get', ['download', 'wordpress', ...extras], { cwd: folder });
}
