// `npm start`: sets everything up, runs the local site and stops it again on Ctrl-C.
import { join } from 'node:path';
import { installMissing } from './setup/apt.ts';
import { build } from './setup/build.ts';
import { ROOT } from './setup/paths.ts';
import { exitWithError, printProgress as progress, SetupError } from './setup/report.ts';
import { REQUIREMENTS } from './setup/requirements.ts';
import { provideCore } from './setup/wordpress-core.ts';
import { openHome } from './site/home.ts';
import { LocalSite } from './site/local-site.ts';
import { portFromSetting } from './site/ports.ts';

async function setUp(): Promise<{ site: LocalSite; siteFile: string }> {
  const sitePort = await portFromSetting('H2I_WP_PORT', 8080, 'WordPress');
  const sidecarPort = await portFromSetting('H2I_PORT', 3005, 'the sidecar');
  if (sitePort === sidecarPort)
    throw new SetupError(`H2I_WP_PORT and H2I_PORT are both ${sitePort}; they must differ.`);
  const home = openHome(process.env.H2I_HOME || join(ROOT, '.h2i'));

  await installMissing(REQUIREMENTS.start, progress);
  const core = await provideCore(progress);
  await build(progress);
  const site = new LocalSite({ home, core, sitePort, sidecarPort, progress, samples: true });
  return { site, siteFile: home.siteFile };
}

const { site, siteFile } = await setUp().catch(exitWithError);

// npm passes Ctrl-C on as well, so the same signal comes twice.
let interrupted = false;
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => {
    if (!interrupted && signal !== 'SIGHUP') console.log('\nStopping. Your data is kept.');
    interrupted = true;
    void site.stop().then(() => process.exit(0));
  });
}

try {
  await site.start();
  const { siteUrl, adminUser, adminPassword, sidecarUrl } = site.details;
  console.log(`
H2I Studio is running.

  Media Library  ${siteUrl}/wp-admin/upload.php
  User           ${adminUser}
  Password       ${adminPassword}
  Sidecar        ${sidecarUrl} (its key is in ${siteFile})

Press Ctrl-C to stop.`);
  throw await site.ended();
} catch (error) {
  await site.stop();
  if (!interrupted) exitWithError(error);
}
