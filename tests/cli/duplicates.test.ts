import { writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { library } from '../support/library.ts';
import { scene } from '../support/pictures.ts';
import { startTemporarySite } from '../support/site-setup.ts';
import { wpCli } from './wp-cli.ts';

const { site, stop } = await startTemporarySite();
afterAll(stop);
const wp = library(site);
const { cli, json } = wpCli(site);

test('duplicates are scanned, listed, merged, brought back and dismissed', async () => {
  const bytes = await scene(31).jpeg().toBuffer();
  const [first, twin] = [await wp.add('first.jpg', bytes), await wp.add('twin.jpg', bytes)];
  const small = await wp.add('small.jpg', sharp(bytes).resize(280));
  const post = await wp.addPost(`[gallery ids="${twin},${small}"]`);
  const kinds = async () => (await json('duplicates', 'list')).map(({ kind }) => kind);

  expect(await json('duplicates', 'scan')).toMatchObject([{ status: 'completed', done: 3 }]);
  expect((await cli('duplicates', 'similar', first, '--format=csv')).stdout).toContain(
    `${twin},"exact",1,"twin.jpg"`,
  );
  expect(await json('duplicates', 'merge-exact', '--dry-run')).toMatchObject([{ keep: first, ids: [twin] }]);
  expect(await kinds()).toEqual(['exact', 'similar']);

  const [exact] = await json('duplicates', 'merge-exact');
  expect(await wp.contentOf(post)).toBe(`[gallery ids="${first},${small}"]`);
  const [reviewed] = await json('duplicates', 'merge', small, `--keep=${first}`);
  expect((await cli('duplicates', 'merges')).stdout.split('\n').filter(Boolean)).toHaveLength(3);
  await json('duplicates', 'undo', reviewed.id);
  expect(await json('duplicates', 'purge', exact.id)).toMatchObject([{ deleted: [twin] }]);
  expect(await wp.contentOf(post)).toBe(`[gallery ids="${first},${small}"]`);

  await json('duplicates', 'ignore', first, small);
  expect([await kinds(), await json('duplicates', 'ignored')]).toEqual([[], [{ ids: [first, small] }]]);

  // Empty files are exact copies of each other, and none of them can be kept.
  for (const name of ['empty.jpg', 'empty-too.jpg'])
    writeFileSync((await wp.attachment(await wp.add(name))).path, '');
  const again = await wp.add('again.jpg', bytes);
  await cli('duplicates', 'scan');
  const mixed = await cli('duplicates', 'merge-exact', '--format=json');
  expect(mixed).toMatchObject({ status: 1, stderr: expect.stringContaining('is empty') });
  expect(JSON.parse(mixed.stdout).flatMap(({ merged }) => merged)).toEqual([again]);

  expect(await cli('duplicates', 'merge', small)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('"keep"'),
  });
});
