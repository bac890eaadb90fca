import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pdfText } from '../plugin/designs.ts';
import { library } from '../support/library.ts';
import { wpCli } from './wp-cli.ts';

const wp = library();
const { cli, json } = wpCli(wp.site);

function file(name: string, text: string) {
  writeFileSync(join(wp.site.home, name), text);
  return join(wp.site.home, name);
}

test('a template is saved, rendered, edited and re-rendered, and merges a spreadsheet', async () => {
  const [{ id }] = await json(
    'template',
    'create',
    '--name=Note',
    `--html=${file('a.html', 'Dear {{who}}')}`,
    '--to=pdf',
  );
  const [made] = await json('render', '--template=note', `--data=@${file('a.json', '{"who":"Zoë"}')}`);
  await json('template', 'update', id, `--html=${file('a.html', 'Hello {{who}}')}`);
  expect(await json('template', 'rerender', id)).toMatchObject([{ done: 1 }]);
  expect(pdfText(readFileSync((await wp.attachment(made.attachment_id)).path))).toBe('Hello Zoë');

  const exported = file('note.json', (await cli('template', 'export', id)).stdout);
  expect(await json('template', 'import', exported)).toMatchObject([{ name: 'Note (2)' }]);

  const result = join(wp.site.home, 'notes.pdf');
  const sheet = file('a.csv', 'Who,Other\nAda,1\n,2\nBo,3\n');
  const { status, stderr } = await cli(
    'merge',
    sheet,
    `--template=${id}`,
    '--output=pdf',
    `--save=${result}`,
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining('Row 3: ')]);
  expect(pdfText(readFileSync(result))).toBe('Hello Ada Hello Bo');
});

test('cards are made and removed', async () => {
  const post = await wp.addPost('');
  expect(await json('cards', post, '--featured', '--no-open-graph')).toMatchObject([{ done: 1 }]);
  expect((await wp.call(`cards/${post}`)).card).toMatchObject({ featured: true, open_graph: false });
  expect(await json('cards', '--post-type=post', '--remove')).toEqual([{ removed: 1 }]);
});
