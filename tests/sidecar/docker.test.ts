/** What can be checked of the Docker files without an engine: that they agree with each other and with the code. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { LAUNCH_ENVIRONMENT } from '../../sidecar/image/launch-environment.ts';
import { environmentSchema, readSettings } from '../../sidecar/settings.ts';
import { startSidecar } from '../support/sidecar.ts';

const read = (file: string) => readFileSync(file, 'utf8');
const compose = parse(read('docker-compose.yml'));
const { wordpress, database, sidecar } = compose.services;
const dockerfile = read(sidecar.build.dockerfile).replaceAll('\\\n', '');
const instructions = (name: string) =>
  [...dockerfile.matchAll(new RegExp(`^${name} (.*)`, 'gm'))].map(([, rest]) => rest);
const pairs = (entries: string[]) => Object.fromEntries(entries.map((entry) => entry.split('=')));
const imageEnv = pairs(instructions('ENV').flatMap((line) => line.split(' ')));
const exampleEnv = pairs(read('.env.example').match(/^\w+=.*/gm)!);

test('the image runs the built sidecar under an init and not as root', () => {
  expect(imageEnv).toMatchObject(LAUNCH_ENVIRONMENT);
  expect(instructions('USER')).toEqual(['node']);
  expect(JSON.parse(instructions('ENTRYPOINT')[0])[0]).toBe('tini');
  expect(JSON.parse(instructions('CMD')[0])).toEqual([
    'node',
    JSON.parse(read('package.json')).bin['h2i-sidecar'],
  ]);
});

test('it installs the browser, the init and every font that the local set-up does', () => {
  const fonts = read('scripts/setup/requirements.ts').match(/fonts-[\w-]+/g)!;
  expect(instructions('RUN').join(' ').split(/\s+/)).toEqual(
    expect.arrayContaining([...fonts, 'chromium-headless-shell', 'tini']),
  );
});

test('every file that it copies exists, and nothing else is sent to the build', () => {
  const sources = instructions('COPY')
    .filter((line) => !line.startsWith('--from'))
    .flatMap((line) => line.split(' ').slice(0, -1));
  const [everything, ...exceptions] = read('.dockerignore').match(/^[^#\n].*/gm)!;
  expect(sources.filter((source) => !existsSync(source))).toEqual([]);
  expect([everything, exceptions.sort()]).toEqual(['*', sources.map((source) => `!${source}`).sort()]);
});

test('its health check passes while a sidecar runs and fails once it has stopped', async () => {
  const running = await startSidecar();
  onTestFinished(async () => void (await running.stop()));
  const [, ...args] = JSON.parse(instructions('HEALTHCHECK')[0].split('CMD ')[1]);
  const check = () =>
    spawnSync(process.execPath, args, { env: { H2I_PORT: new URL(running.url).port } }).status;
  expect(check()).toBe(0);
  await running.stop();
  expect(check()).toBe(1);
});

test('WordPress is given the address and the key that the sidecar will have', () => {
  const given = { ...exampleEnv, H2I_API_KEY: "a 'secret'" };
  const interpolate = (environment: Record<string, string>) =>
    Object.fromEntries(
      Object.entries(environment).map(([name, value]) => [
        name,
        value.replace(/\$\{(\w+).*?\}/g, (_, variable) => given[variable]),
      ]),
    );
  const environment = { ...imageEnv, ...interpolate(sidecar.environment) };
  const settings = readSettings(environment);
  expect(
    Object.keys(environment).filter((name) => name.startsWith('H2I_') && !(name in environmentSchema.shape)),
  ).toEqual([]);
  expect([settings.host, sidecar.volumes]).toEqual(['0.0.0.0', [`sidecar:${settings.dataDir}`]]);

  const code =
    'eval(getenv("WORDPRESS_CONFIG_EXTRA")); echo json_encode([DAVIX_H2I_SERVER_URL, DAVIX_H2I_API_KEY]);';
  const php = spawnSync('php', ['-r', code], {
    env: { PATH: process.env.PATH, ...interpolate(wordpress.environment) },
  });
  expect(JSON.parse(php.stdout.toString())).toEqual([`http://sidecar:${settings.port}`, settings.apiKey]);
});

test('no secret has a default, and .env.example lists every variable', () => {
  const uses = [...read('docker-compose.yml').matchAll(/\$\{(\w+):([-?])/g)];
  expect(new Set(uses.map(([, name]) => name))).toEqual(new Set(Object.keys(exampleEnv)));
  for (const [, name, operator] of uses.filter(([, each]) => /KEY|PASSWORD/.test(each))) {
    expect([operator, exampleEnv[name]]).toEqual(['?', '']);
  }
});

test('ports are published on loopback only, and the sidecar cannot reach the database', () => {
  expect([...wordpress.ports, ...sidecar.ports].filter((port) => !port.startsWith('127.0.0.1:'))).toEqual([]);
  expect(database.ports).toBeUndefined();
  expect(sidecar.networks.filter((network) => database.networks.includes(network))).toEqual([]);
  expect(wordpress.networks).toEqual(expect.arrayContaining([...sidecar.networks, ...database.networks]));
});
