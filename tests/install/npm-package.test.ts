import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { listFiles } from '../../scripts/setup/file-trees.ts';
import { ROOT } from '../../scripts/setup/paths.ts';
import { apiDocument } from '../support/api-document.ts';
import { tourOperations } from '../support/api-tour.ts';
import { startListener } from '../support/listener.ts';
import { expectColour, view } from '../support/pictures.ts';
import { descendantsOf, isRunning } from '../support/processes.ts';
import { startTestRedis } from '../support/redis.ts';
import { eventually } from '../support/rendering.ts';
import { clientFor } from '../support/sidecar.ts';

/**
 * For a git URL npm unpacks every development package, which takes minutes, most of them for the admin UI and the
 * linters. The test's repository lists only these, unless FULL_GIT_INSTALL is set.
 */
const BUILD_TOOLS = ['typescript', 'tsx', '@types/node', 'swagger-ui-dist', 'fflate'];

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const scratch = mkdtempSync(join(tmpdir(), 'h2i-install-'));
const [repository, fromGit, fromTarball] = ['repository', 'from git', 'from tarball'].map((name) =>
  join(scratch, name),
);
const installed = (folder: string) => join(folder, 'node_modules', manifest.name);

const env = {
  // `npm test` puts the checkout's own tools on PATH, and its own folder into npm's settings.
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
  ),
  PATH: process.env
    .PATH!.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
  NODE_PATH: '',
  H2I_DATA_DIR: join(scratch, 'data'),
  H2I_OFFLINE: 'true',
};

const run = (cwd: string, command: string, ...args: string[]) =>
  promisify(execFile)(command, args, { cwd, env });
const bin = (folder: string) => join(folder, 'node_modules/.bin/h2i-sidecar');

async function commitWorkingTree() {
  const { stdout } = await run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of stdout.split('\0').filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(repository, file));
  if (!process.env.FULL_GIT_INSTALL) {
    const devDependencies = Object.fromEntries(
      BUILD_TOOLS.map((name) => [name, manifest.devDependencies[name]]),
    );
    writeFileSync(join(repository, 'package.json'), JSON.stringify({ ...manifest, devDependencies }));
  }
  const git = (...args: string[]) =>
    run(repository, 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.test', ...args);
  await git('init', '--quiet');
  await git('add', '.');
  await git('commit', '--quiet', '--no-gpg-sign', '--message', 'Test');
}

function install(folder: string, source: string) {
  mkdirSync(folder, { recursive: true });
  return run(
    folder,
    'npm',
    'install',
    '--prefix',
    '.',
    '--prefer-offline',
    '--no-audit',
    '--no-fund',
    source,
  );
}

beforeAll(async () => {
  await commitWorkingTree();
  // Other tests are using the checkout's build. The git install runs the script that makes it.
  const packed = await run(
    ROOT,
    'npm',
    'pack',
    '--ignore-scripts',
    '--silent',
    '--pack-destination',
    scratch,
  );
  // With the lock file npm takes the versions that were tested, not today's newest, and drops what the package does not ask for.
  cpSync(join(ROOT, 'package-lock.json'), join(fromTarball, 'package-lock.json'));
  writeFileSync(join(fromTarball, 'package.json'), '{}');
  await install(fromTarball, join(scratch, packed.stdout.trim()));
  // Both need the same libraries, so the second install finds them in place.
  await run(scratch, 'cp', '-al', fromTarball, fromGit);
  for (const path of [
    installed(fromGit),
    bin(fromGit),
    ...['package.json', 'package-lock.json', 'node_modules/.package-lock.json'].map((name) =>
      join(fromGit, name),
    ),
  ])
    rmSync(path, { recursive: true });
  await install(fromGit, `git+${pathToFileURL(repository)}`);
}, 900_000);
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** Starts `npx h2i-sidecar` as the manual does. `--no` keeps npx from looking for it anywhere else. */
async function serve(cwd: string, settings = {}) {
  const child = spawn('npx', ['--no', 'h2i-sidecar'], {
    cwd,
    env: { ...env, H2I_PORT: '0', H2I_API_KEY: 'key', ...settings },
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    process.kill(-child.pid!, 'SIGTERM');
    await closed;
  });
  const log: string[] = [];
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on(
      'line',
      (line) => log.push(line) && line.includes('listening on') && resolve(JSON.parse(line).url),
    );
    void closed.then(() => reject(new Error(`The sidecar ended:\n${log.join('\n')}`)));
  });
  return { ...clientFor(url, 'key'), log };
}

test('a git URL builds what the tarball holds, and neither brings sources or build tools', () => {
  const contents = (folder: string) =>
    listFiles(installed(folder), 'dist').map((file) => [
      file,
      readFileSync(join(installed(folder), file), 'latin1'),
    ]);
  const [built, packed] = [new Map(contents(fromGit)), new Map(contents(fromTarball))];
  expect(
    [...new Set([...built.keys(), ...packed.keys()])].filter((file) => built.get(file) !== packed.get(file)),
  ).toEqual([]);
  expect(
    [...packed.keys()].filter((file) => !file.startsWith('dist/sidecar/') || /(?<!\.d)\.ts$/.test(file)),
  ).toEqual([]);

  const tools = ['@wordpress', 'webpack', 'react', 'typescript', 'tsx', 'swagger-ui-dist', '@scarf'];
  for (const folder of [fromGit, fromTarball])
    expect(readdirSync(join(folder, 'node_modules')).filter((name) => tools.includes(name))).toEqual([]);
});

test('installed from git, it serves every operation, with the answers that its OpenAPI document describes', async () => {
  const sidecar = await serve(fromGit);
  (await apiDocument(sidecar)).expectTourDocumented(await tourOperations(sidecar));
  for (const path of ['/docs', '/docs/swagger-ui-bundle.js', '/docs/swagger-ui.css'])
    expect((await sidecar.get(path)).status, path).toBe(200);
  // Among the warnings would be that it was started without its launch environment.
  expect(sidecar.log.filter((line) => /Started without|"level":("error"|50)/.test(line))).toEqual([]);
});

test('installed from the tarball, it serves a typed consumer of its client, which loads no library', async () => {
  const redis = await startTestRedis();
  onTestFinished(() => redis.remove());
  const { url } = await serve(fromTarball, { H2I_REDIS_URL: redis.url });

  // Here the package is alone, so a type or a module of any library would be missing.
  const alone = join(scratch, 'consumer');
  cpSync(installed(fromTarball), installed(alone), { recursive: true });
  cpSync(new URL('consumer.ts', import.meta.url), join(alone, 'consumer.mts'));
  const options = '--strict --module nodenext --lib es2023 --types node --typeRoots'.split(' ');
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const compiled = await run(
    alone,
    process.execPath,
    tsc,
    ...options,
    join(ROOT, 'node_modules/@types'),
    'consumer.mts',
  ).catch((error) => error);
  expect(compiled.stdout).toBe('');

  const { stdout } = await run(alone, process.execPath, 'consumer.mjs', url, 'key');
  expect(JSON.parse(stdout)).toEqual({
    width: 40,
    encrypted: false,
    ratios: [2],
    refused: true,
    version: manifest.version,
    forged: false,
  });
});

test('it tells its version, and its doctor finds nothing missing', async () => {
  expect((await run(fromTarball, bin(fromTarball), '--version')).stdout).toBe(`${manifest.version}\n`);
  const { findings } = JSON.parse((await run(fromTarball, bin(fromTarball), 'doctor', '--json')).stdout);
  const fine = findings.filter(({ state }) => state === 'ok').map(({ name }) => name);
  expect(fine).toEqual(
    expect.arrayContaining(['node', 'libvips', 'qpdf', 'poppler', 'tesseract', 'fonts', 'storage']),
  );
  expect(findings.find(({ name }) => name === 'browser').detail).toContain('renders');
});

test('one-shot commands work in a pipe, without a key or a server', async () => {
  writeFileSync(join(scratch, 'data.json'), Buffer.from('\uFEFF{"colour": "blue"}', 'utf16le'));
  const pipe = `echo '<body style="background: {{colour}}">' |
    "$0" render - --data @data.json --width 80 --height 40 -o - | "$0" image - --width 40 -o small.webp`;
  expect(await run(scratch, 'sh', '-c', pipe, bin(fromTarball))).toEqual({
    stdout: 'small.webp\n',
    stderr: '',
  });
  const picture = await view(readFileSync(join(scratch, 'small.webp')));
  expect([picture.width, picture.height]).toEqual([40, 20]);
  expectColour(picture.at(20, 10), [0, 0, 255]);
});

test('a render that is interrupted leaves no file and no browser', async () => {
  const site = await startListener();
  onTestFinished(() => site.close());
  const gate = site.gate();
  const cwd = mkdtempSync(join(scratch, 'cwd-'));
  const child = spawn(bin(fromTarball), ['render', gate.url], {
    cwd,
    env: { ...env, H2I_OFFLINE: 'false', H2I_ALLOW_HOSTS: site.endpoint },
  });
  onTestFinished(() => void child.kill());
  await eventually(() => expect(gate.arrivals()).toBeGreaterThan(0));
  const browsers = descendantsOf(child.pid!);
  child.kill('SIGINT');
  expect((await once(child, 'close'))[0]).toBe(130);
  expect([browsers.length > 0, readdirSync(cwd)]).toEqual([true, []]);
  await eventually(() => expect(browsers.filter(({ pid }) => isRunning(pid))).toEqual([]));
});
