import { execFileSync } from 'node:child_process';
import { basename, dirname } from 'node:path';
import { expect, test } from 'vitest';
import { pageTexts } from '../support/booklets.ts';
import { library } from '../support/library.ts';
import { quadrants } from '../support/pictures.ts';

const wp = library();

const TEXTS = {
  'minutes.MD': '# Minutes\n\nA *numbat* came.\n',
  'marked-up.markdown': '<html><body><p>A numbat</p></body></html>\n',
  'animals.json': '{"animal": "numbat"}\n',
  'animals.yml': 'animal: numbat\n',
  'animals.xml': '<?xml version="1.0"?>\n<animal>numbat</animal>\n',
  'animals.tsv': 'Animal\tLegs\nnumbat\t4\n',
  'animals.ipynb': JSON.stringify({ nbformat: 4, cells: [{ cell_type: 'markdown', source: 'A numbat' }] }),
};

async function convert(id: number, user = wp.admin) {
  const [result] = (await wp.call('pdf/generate', { ids: [id], action: 'convert' }, user)).results;
  const { path } = await wp.attachment(result.attachment_id);
  const rows = execFileSync('pdfimages', ['-list', path], { encoding: 'utf8' }).split('\n');
  const widths = rows.map((row) => row.trim().split(/\s+/)).filter((cells) => cells[2] === 'image');
  return { ...result, text: pageTexts(path).join(' '), widths: widths.map((cells) => Number(cells[3])) };
}

test('text documents can be uploaded by those who may upload HTML, and by nobody else', async () => {
  const ids = [];
  for (const [name, text] of Object.entries(TEXTS)) ids.push(await wp.add(name, Buffer.from(text)));
  for (const id of [ids[0], ids.at(-1)!]) expect((await convert(id)).text).toMatch(/A numbat/);

  const refused = (name: string, bytes: Buffer, user = wp.admin) =>
    expect(wp.add(name, bytes, user)).rejects.toThrow(/not allowed to upload this file type/);
  const author = await wp.createUser('author');
  for (const name of ['minutes.MD', 'animals.xml'] as const)
    await refused(name, Buffer.from(TEXTS[name]), author);
  await refused('page.txt', Buffer.from(TEXTS['marked-up.markdown']), author);
  await refused('picture.md', await quadrants(40, 30).png().toBuffer());
  await refused('plain.docx', Buffer.from('Plain words\n'));

  wp.plug(`add_filter( 'upload_mimes', fn ( $types ) => array_diff( $types, array( 'text/html' ) ) );`);
  await refused('animals.xml', Buffer.from(TEXTS['animals.xml']));
});

test("a document shows the library's pictures, by address or by path", async () => {
  const urls = [];
  for (const width of [101, 102, 103, 104])
    urls.push((await wp.attachment(await wp.add(`figure-${width}.png`, quadrants(width, 60)))).url);
  const links = [
    urls[0],
    new URL(urls[1]).pathname,
    `./${basename(urls[2])}`,
    `../${basename(dirname(urls[3]))}/${basename(urls[3])}?v=2`,
  ];
  const markdown = links.map((link) => `![A figure](${link} "Title")`).join('\n\n');
  const html = `\uFEFF<!doctype html>${links.map((link) => `<p><img src="${link}">`).join('')}`;

  for (const id of [
    await wp.add('figures.md', Buffer.from(markdown)),
    await wp.add('figures.html', Buffer.from(html, 'utf16le')),
  ])
    expect(await convert(id)).toMatchObject({ widths: [101, 102, 103, 104], warnings: [] });
});

test('a picture that the user may not edit stays out of the PDF, and a linked file is not sent', async () => {
  const author = await wp.createUser('author');
  const { url } = await wp.attachment(await wp.add('not-theirs.png', quadrants(105, 60)));
  const linked = await wp.attachment(await wp.add('linked.txt', Buffer.from('Only linked to.\n')));
  const id = await wp.add('borrowing.md', Buffer.from(`![](${basename(url)})\n\n[More](${linked.url})\n`));
  await wp.php(`wp_update_post( $args );`, { ID: id, post_author: author.id });

  const { widths, warnings } = await convert(id, author);
  expect(widths).not.toContain(105);
  expect(warnings.join()).toContain('not-theirs.png was not sent along');
  expect(warnings.join()).not.toContain('linked.txt');
});
