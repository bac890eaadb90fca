// Installs and builds what `npm test`, `npm run bench` or `npm run build` needs.
import { installMissing } from './setup/apt.ts';
import { build } from './setup/build.ts';
import { exitWithError, printProgress } from './setup/report.ts';
import { type Purpose, REQUIREMENTS } from './setup/requirements.ts';
import { provideCore } from './setup/wordpress-core.ts';

const purpose = process.argv[2] as Purpose;

try {
  await installMissing(REQUIREMENTS[purpose], printProgress);
  if (purpose !== 'build') await provideCore(printProgress);
  await build(printProgress);
} catch (error) {
  exitWithError(error);
}
