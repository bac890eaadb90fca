import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/setup/paths.ts';
import { booklet, FILLER, pageTexts } from '../support/booklets.ts';
import { library } from '../support/library.ts';

const wp = library();

function json(command: string, input = '') {
  const program = ['-derror_reporting=8191', join(ROOT, 'vendor/wp-cli/wp-cli/php/boot-fs.php')];
  const args = ['--allow-root', `--path=${wp.site.root}`, 'h2i', ...command.split(' '), '--format=json'];
  const { status, stdout, stderr } = spawnSync('php', [...program, ...args], { input, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
  return JSON.parse(stdout);
}

test('a PDF is stamped, merged, read, found, and protected with a password from standard input', async () => {
  const [a, b] = [await wp.add('a.pdf', await booklet(FILLER)), await wp.add('b.pdf', await booklet(FILLER))];
  expect(json(`pdf watermark ${b} --text=Kookaburra --text-color=#a00`)).toMatchObject([{ done: 1 }]);
  const [{ attachment_id: id }] = json(`pdf merge ${a} ${b}`);
  expect(json(`text read ${id} --language=eng`)).toMatchObject([{ done: 1 }]);
  expect(json('text search kookaburra')).toMatchObject([{ id, page: 2 }]);

  expect(json(`pdf protect ${id}`, '\uFEFFtwo words\r\n')).toMatchObject([{ attachment_id: id }]);
  expect(pageTexts((await wp.attachment(id)).path, '-upw', 'two words')).toHaveLength(2);
  expect(json('text search kookaburra')).toEqual([]);
});
