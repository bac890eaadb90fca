import { linkSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import sharp from 'sharp';
import { beforeEach, describe, expect, test } from 'vitest';
import { namesFor } from '../../../sidecar/cli/output-files.ts';
import { h2iSidecar, useEmptyFolder } from '../../support/command-line.ts';
import {
  BLUE,
  expectColour,
  expectQuadrants,
  flat,
  GREEN,
  quadrants,
  RED,
  view,
  YELLOW,
} from '../../support/pictures.ts';

const jpeg = await quadrants().jpeg().toBuffer();
const png = await quadrants().png().toBuffer();

useEmptyFolder();
beforeEach(() => {
  writeFileSync('a.jpg', jpeg);
  writeFileSync('a.png', png);
  writeFileSync('notes.txt', 'No picture');
});

const contents = () => Object.fromEntries(readdirSync('.').map((name) => [name, readFileSync(name)]));

describe('image', () => {
  test("takes the route's fields in either spelling, and the format from the output's name", async () => {
    const result = await h2iSidecar('image a.png -o out/b.WEBP --width 60 --flip-h --quality 500');
    expect(result).toEqual({
      status: 0,
      stdout: 'out/b.WEBP\n',
      stderr: expect.stringMatching(/^warning: quality: /),
    });
    expect(await sharp('out/b.WEBP').metadata()).toMatchObject({ format: 'webp', width: 60, height: 40 });
    expectQuadrants(await view(readFileSync('out/b.WEBP')), [GREEN, RED, YELLOW, BLUE]);
  });

  test('gives inputs of one stem an output each, whatever their names hold', async () => {
    writeFileSync('-x[page=2].png', png);
    const { stdout } = await h2iSidecar(
      'image --format jpg --rotate -90 -d out --json -- a.jpg a.png -x[page=2].png',
    );
    expect(JSON.parse(stdout).results).toMatchObject([
      { originalName: 'a.jpg', path: 'out/a.jpg', width: 80 },
      { originalName: 'a.png', path: 'out/a-2.jpg' },
      { path: 'out/-x[page=2].jpg' },
    ]);
    expect(readdirSync('out')).toHaveLength(3);
  });

  test('puts several pictures into the one PDF that is named', async () => {
    expect((await h2iSidecar('image a.jpg a.png -o both.pdf')).status).toBe(0);
    expect(readFileSync('both.pdf', 'latin1')).toMatch(/^%PDF/);
  });

  test('replaces another file only when forced', async () => {
    expect(await h2iSidecar('image a.png -o a.jpg --width 30')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--force'),
    });
    expect(readFileSync('a.jpg')).toEqual(jpeg);
    expect((await h2iSidecar('image a.png -o a.jpg --width 30 --force')).status).toBe(0);
    expect((await view(readFileSync('a.jpg'))).width).toBe(30);
  });

  test('goes on past a bad file when told to, and still fails', async () => {
    const result = await h2iSidecar('image notes.txt a.png -d out --continueOnError');
    expect(result).toEqual({
      status: 1,
      stdout: 'out/a.png\n',
      stderr: expect.stringMatching(/^error: notes.txt: /),
    });
  });
});

test.each([
  ['image a.png --width 10 --force', 2, 'a.png is an input'],
  ['image a.png -o ./a.png -f', 2, 'is an input'],
  ['image a.png -o soft.png -f', 2, 'is an input'],
  ['image soft.png -o hard.png -f', 2, 'is an input'],
  ['image a.jpg --watermark-image a.png -o a.png -f', 2, 'is an input'],
  ['image a.jpg a.png --format png -f', 2, 'a.png is an input'],
  ['render notes.txt --assets a.png -o a.png -f', 2, 'is an input'],
  ['image a.jpg a.png -o b.png', 2, 'Use --out-dir'],
  ['image a.png -o b.png --format webp', 2, 'b.png is no name for the format webp'],
  ['image a.png -o b.bmp', 2, 'Add --format'],
  ['image a.png -o .', 2, 'is not a file'],
  ['image a.png -o notes.txt/b.png', 1, 'Cannot write notes.txt/b.png'],
  ['image gone.png', 2, 'Cannot read gone.png: there is no such file'],
  ['image . -d out', 2, 'is a folder'],
  ['image a.png -d out --resizeMode squash', 2, 'resizeMode must be one of fit, cover, pad, force'],
  ['image a.png -d out --widht 10', 2, 'Did you mean --width?'],
  ['image a.png notes.txt -d out', 1, 'notes.txt: '],
  ['render', 2, 'Name a page'],
  ['render --html notes.txt', 2, 'is a file'],
  ['render notes.txt --format gif', 2, 'format must be one of'],
  ['render notes.txt --data {', 2, 'data must be an object'],
  ['analyze', 2, "missing required argument 'images'"],
  ['analyze a.png --tools colour', 2, 'tools must be'],
  ['analyse a.png', 2, 'Did you mean analyze?'],
  ['worker', 1, 'H2I_API_KEY'],
])('%s ends with %i, says why and changes nothing', async (line, status, reason) => {
  symlinkSync('a.png', 'soft.png');
  linkSync('a.png', 'hard.png');
  const before = contents();
  expect(await h2iSidecar(line)).toEqual({ status, stdout: '', stderr: expect.stringContaining(reason) });
  expect(contents()).toEqual(before);
});

test("the server's limits hold", async () => {
  const result = await h2iSidecar('analyze a.jpg', { H2I_MAX_FILE_MB: '0.0001' });
  expect([result.status, result.stderr]).toEqual([1, expect.stringContaining('H2I_MAX_FILE_MB')]);
});

test("analyze prints the route's answer, and compares several pictures", async () => {
  const { status, stdout } = await h2iSidecar('analyze a.jpg a.png --hashType md5');
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    results: [
      { originalName: 'a.jpg', tools: { dimensions: { width: 120 }, hash: { hashType: 'md5' } } },
      {},
    ],
    batch: { similarity: [{ aIndex: 0, bIndex: 1 }] },
  });
});

test('render takes a style sheet and assets from files', async () => {
  mkdirSync('site/img', { recursive: true });
  writeFileSync('site/page.html', '<img src="img/red.png">');
  writeFileSync('site/img/red.png', await flat(20, 20, `rgb(${RED})`).png().toBuffer());
  writeFileSync('style.css', `body { background: rgb(${BLUE}) }`);
  const files = 'site/page.html --assets site/img --css-file style.css';
  const result = await h2iSidecar(`render ${files} --width 80 --height 40`);
  expect(result).toEqual({ status: 0, stdout: 'page.png\n', stderr: '' });
  const picture = await view(readFileSync('page.png'));
  expectColour(picture.at(10, 10), RED);
  expectColour(picture.at(79, 39), BLUE);
});

test.each(['render', 'image', 'analyze', 'doctor', 'keys', 'worker'])('%s has help', async (command) => {
  const { status, stdout } = await h2iSidecar(`help ${command}`);
  expect([status, stdout]).toEqual([0, expect.stringContaining(`Usage: h2i-sidecar ${command} `)]);
});

test('no two outputs get one name, in any letter case', () => {
  const name = fc.constantFrom('a.jpg', 'A.png', 'x/a.gif', 'a-2.png', 'a-2', '-', 'output.png');
  fc.assert(
    fc.property(fc.array(name), (sources) => {
      const names = namesFor(sources.map((sourceName) => ({ sourceName, path: '/kept/output.webp' })));
      expect(new Set(names.map((each) => each.toLowerCase())).size).toBe(sources.length);
    }),
    { seed: 1 },
  );
});
