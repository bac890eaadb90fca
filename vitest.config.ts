import { defineConfig } from 'vitest/config';

const timeouts = { testTimeout: 90_000, hookTimeout: 180_000 };

/** Tests that share one WordPress site, and so run a file at a time. */
const onSite = (name: string, groupOrder: number) => ({
  test: {
    name,
    include: [`tests/${name}/**/*.test.ts`],
    globalSetup: ['tests/support/site-setup.ts'],
    fileParallelism: false,
    sequence: { groupOrder },
    ...timeouts,
  },
});

export default defineConfig({
  test: {
    projects: [
      { test: { name: 'sidecar', include: ['tests/sidecar/**/*.test.ts'], maxWorkers: 2, ...timeouts } },
      // Beside the sidecar's tests, since much of an install is waiting.
      { test: { name: 'install', include: ['tests/install/**/*.test.ts'], maxWorkers: 2, ...timeouts } },
      onSite('plugin', 1),
      onSite('e2e', 2),
      onSite('cli', 4),
      {
        test: {
          name: 'scripts',
          include: ['tests/scripts/**/*.test.ts'],
          sequence: { groupOrder: 3 },
          ...timeouts,
        },
      },
    ],
  },
});
