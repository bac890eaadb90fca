import { defineConfig } from 'vitest/config';

const project = (name: string, globalSetup: string[] = []) => ({
  test: {
    name,
    include: [`tests/${name}/**/*.test.ts`],
    globalSetup,
    testTimeout: 90_000,
    hookTimeout: 180_000,
  },
});

const SITES = ['tests/support/site-setup.ts'];

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project('sidecar'),
      project('install'),
      project('plugin', SITES),
      project('e2e', SITES),
      project('cli', SITES),
      project('scripts'),
    ],
  },
});
