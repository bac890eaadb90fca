import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { findCommand } from '../../../scripts/setup/commands.ts';
import { h2iSidecar, useEmptyFolder } from '../../support/command-line.ts';

useEmptyFolder();
afterEach(() => vi.unstubAllEnvs());

/** A machine with fontconfig, but no fonts and no other program. */
function bareMachine() {
  mkdirSync('bin');
  symlinkSync(findCommand('fc-list')!, 'bin/fc-list');
  writeFileSync('fonts.conf', '<fontconfig/>');
  vi.stubEnv('PATH', resolve('bin'));
  return {
    PATH: resolve('bin'),
    FONTCONFIG_FILE: resolve('fonts.conf'),
    H2I_CHROMIUM: resolve('no-browser'),
  };
}

test('it names each thing that is missing, with its remedy', async () => {
  writeFileSync('data', 'A file where the folder should be');
  const env = { ...bareMachine(), H2I_REDIS_URL: `unix://${resolve('no-redis.sock')}`, H2I_PROT: '1' };
  const { status, stdout } = await h2iSidecar('doctor', env);
  expect(status).toBe(1);
  for (const line of [
    /^FAILED +browser .*H2I_CHROMIUM/,
    /^FAILED +qpdf .*package qpdf/,
    /^FAILED +poppler .*poppler-utils/,
    /^FAILED +tesseract .*tesseract-ocr/,
    /^warning +fonts .*\n +Install fonts-liberation fonts-noto-core fonts-noto-cjk fonts-noto-color-emoji/,
    /^FAILED +storage .*\n.*H2I_DATA_DIR/,
    /^FAILED +redis .*\n.*H2I_REDIS_URL/,
    /^warning +settings .*Did you mean H2I_PORT/,
    /^warning +settings +H2I_API_KEY is not set/,
  ])
    expect(stdout).toMatch(new RegExp(line, 'm'));
});

test('a wrong setting is a finding, and hides no other', async () => {
  const { status, stdout } = await h2iSidecar('doctor --json', { ...bareMachine(), H2I_PORT: 'high' });
  const failures = JSON.parse(stdout).findings.filter(({ state }) => state === 'failed');
  expect(status).toBe(1);
  expect(failures.slice(0, 2)).toMatchObject([
    { name: 'settings', detail: expect.stringContaining('H2I_PORT must be') },
    { name: 'browser' },
  ]);
});
