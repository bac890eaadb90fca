import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { environmentSchema, readSettings } from '../../sidecar/settings.ts';

test('the defaults are loopback and the documented limits, and an empty variable counts as unset', () => {
  expect(readSettings({ H2I_API_KEY: ' secret ', H2I_HOST: '' })).toMatchObject({
    apiKey: 'secret',
    host: '127.0.0.1',
    outbound: { offline: false, allowHosts: [] },
    limits: {
      maxFileBytes: 100 * 2 ** 20,
      maxPixels: 200e6,
      maxFiles: 200,
      maxHtmlBytes: 5 * 2 ** 20,
      maxPdfPages: 2000,
    },
  });
});

test('every wrong variable is named at once, with its value', () => {
  const read = () => readSettings({ H2I_PORT: 'eighty', H2I_ALLOW_HOSTS: 'wordpress', H2I_OFFLINE: 'maybe' });
  expect(read).toThrow(
    /H2I_API_KEY must be set[^]*H2I_PORT .*"eighty"[^]*H2I_OFFLINE [^]*H2I_ALLOW_HOSTS .*host:port/,
  );
});

test('the manual lists exactly the settings that exist', () => {
  const manual = readFileSync(new URL('../../docs/sidecar-settings.md', import.meta.url), 'utf8');
  const listed = [...manual.matchAll(/^\| `(H2I_\w+)`/gm)].map(([, name]) => name);
  expect(listed.sort()).toEqual(Object.keys(environmentSchema.shape).sort());
});
