import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PDFDocument } from '@cantoo/pdf-lib';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { listFiles } from '../../scripts/setup/file-trees.ts';
import { booklet, numbered, pageTexts, pageTurns } from '../support/booklets.ts';
import { download, library, MIRROR } from '../support/library.ts';
import { quadrants, scene } from '../support/pictures.ts';

const wp = library();
const REPLACE = { output: { mode: 'replace' } };

const run = async (ids: number[], action: string, more = {}) =>
  (await wp.call('pdf/generate', { ids, action, ...more })).results;
const textsOf = async (id: number) => pageTexts((await wp.attachment(id)).path);

/** The paths of a PDF's pictures by size, after checking that the records tell the truth about them. */
async function thumbnails(id: number) {
  const { path, meta } = await wp.attachment(id);
  const paths: Record<string, string> = {};
  for (const size of Object.keys(meta.sizes ?? {})) {
    const { file, width, height } = meta.sizes[size];
    paths[size] = join(dirname(path), file);
    expect(await sharp(readFileSync(paths[size])).metadata()).toMatchObject({
      format: 'jpeg',
      width,
      height,
    });
  }
  return paths;
}

test('pages are reordered, turned and deleted in place, and a restore brings the upload back', async () => {
  const upload = await numbered(4);
  const id = await wp.add('arranged.pdf', upload);
  await wp.job({ type: 'sizes', ids: [id] });
  const before = await wp.attachment(id);
  const cover = `${dirname(before.url)}/arranged-pdf.jpg`;
  const post = await wp.addPost(`<a href="${before.url}"><img src="${cover}"></a>`);

  const [result] = await run([id], 'pages', { fields: { order: '3:90,1,4' }, ...REPLACE });
  expect(result).toMatchObject({ attachment_id: id, url: before.url, format: 'pdf', same_url: true });
  expect(pageTexts(before.path)).toEqual(['Sheet 3', 'Sheet 1', 'Sheet 4']);
  expect(pageTurns(before.path)).toEqual([90, 0, 0]);
  const { width, height } = await sharp(await download(cover)).metadata();
  expect(width).toBeGreaterThan(height);
  expect(await wp.contentOf(post)).toContain(`<img src="${cover}">`);

  const shown = await wp.call(`attachments/${id}/pages?first=2&count=9`);
  expect(shown).toMatchObject({ protected: false, page_count: 3, pages: [{ page: 2 }, { page: 3 }] });
  expect((await sharp(Buffer.from(shown.pages[0].picture.split(',')[1], 'base64')).metadata()).height).toBe(
    280,
  );

  await wp.restore(id);
  expect(readFileSync(before.path)).toEqual(upload);
  expect((await wp.attachment(id)).meta).toEqual(before.meta);
});

test("a rendered PDF has core's thumbnails, which go with it", async () => {
  const [{ attachment_id: id }] = (
    await wp.call('h2i/generate', { html: 'Hi', format: 'pdf', pdfFormat: 'A4' })
  ).results;
  const paths = await thumbnails(id);
  expect(Object.keys(paths).sort()).toEqual(['full', 'large', 'medium', 'thumbnail']);
  expect((await wp.call(`/wp/v2/media/${id}`)).media_details.sizes.thumbnail).toMatchObject({
    width: 106,
    height: 150,
  });
  await wp.rest(wp.admin, `/wp/v2/media/${id}?force=true`, undefined, { method: 'DELETE' });
  expect(Object.values(paths).filter(existsSync)).toEqual([]);
});

test('a protected PDF keeps no thumbnail, and its password is nowhere', async () => {
  const password = ' Zaunkönig-7731 "x" ';
  await wp.setOptions({ davix_h2i_log_enabled: 1 });
  wp.plug(`add_filter( 'davix_h2i_operation_params', function ( $fields ) {
    update_option( 'seen_by_a_hook', get_option( 'seen_by_a_hook' ) . wp_json_encode( $fields ) );
    return $fields;
  } );`);
  const ids = [
    await wp.add('locked.pdf', await numbered(2)),
    await wp.add('locked-too.pdf', await numbered(1)),
  ];
  const [id] = ids;
  await run([id], 'watermark', { fields: { watermarkText: 'Draft' }, ...REPLACE });
  const pictures = Object.values(await thumbnails(id));
  expect(pictures).toHaveLength(4);

  const results = await run(ids, 'protect', { password, ...REPLACE });
  for (const { warnings } of results)
    expect(warnings.join()).toContain('unprotected version stays in the history');
  const { path } = await wp.attachment(id);
  expect(() => pageTexts(path)).toThrow(/Incorrect password/);
  expect(pageTexts(path, '-upw', password)[1]).toContain('Sheet 2');
  expect(await thumbnails(id)).toEqual({});
  expect(pictures.filter(existsSync)).toEqual([]);
  expect(await wp.call(`attachments/${id}/pages`)).toEqual({ protected: true, page_count: null, pages: [] });

  // Neither of these may bring the content back.
  for (const type of ['rerender', 'sizes'])
    expect(await wp.job({ type, ids: [id] })).toMatchObject({ skipped: 1 });
  const refused = (body: object, route = 'pdf/generate') =>
    wp.refusal(400, 'invalid_request', route, { ids: [id], ...body });
  expect(await refused({ action: 'compress' })).toContain('Unlock it first');
  expect(await refused({ action: 'unlock', password: `${password}!` })).toBe(
    'That is not the password of this PDF.',
  );
  expect(await refused({ action: 'unlock', password: [password] })).not.toContain('7731');
  expect(await refused({ action: 'unlock', password }, 'pdf/preview')).toContain('no preview');
  expect(await refused({ type: 'pdf', action: 'protect', password }, 'jobs')).toContain('store the password');
  expect(await refused({ action: 'protect' }, 'pdf/generate?password=in-the-address')).toContain(
    'in the body',
  );

  await run([id], 'unlock', { password, ...REPLACE });
  expect(pageTexts(path)[1]).toContain('Sheet 2');
  expect(Object.keys(await thumbnails(id))).toHaveLength(4);
  expect(await run([id], 'unlock', { password })).toMatchObject([{ skipped: true }]);
  expect((await wp.versions(id)).map(({ action }) => action)).toEqual(['unlock', 'protect', 'pdf', 'upload']);

  const stored = await wp.php(`
    $tables = array_merge( $wpdb->get_col( "SHOW TABLES LIKE '%davix%'" ), array( $wpdb->options, $wpdb->postmeta ) );
    return array_filter( $tables, fn ( $table ) => strpos( serialize( $wpdb->get_results( "SELECT * FROM $table" ) ), 'nig-7731' ) );`);
  expect(stored).toEqual([]);
  expect(await wp.php(`return get_option( 'seen_by_a_hook' );`)).toContain('encrypt');
  const folders = [join(wp.uploads, 'davix-h2i'), join(wp.site.home, 'logs')];
  const files = folders.flatMap((folder) => listFiles(folder).map((file) => join(folder, file)));
  expect(files.filter((file) => readFileSync(file).includes('nig-7731'))).toEqual([]);
});

test('PDFs are merged, and pictures combined, in the order given', async () => {
  const [a, b] = [
    await wp.add('merge-a.pdf', await booklet('A1', 'A2')),
    await wp.add('merge-b.pdf', await booklet('B1')),
  ];
  const [merged] = await run([b, a], 'merge');
  expect(merged.url).toMatch(/merge-b-merged\.pdf$/);
  expect(await textsOf(merged.attachment_id)).toEqual(['B1', 'A1', 'A2']);

  const pictures = [
    await wp.add('tall.png', quadrants(100, 200)),
    await wp.add('wide.jpg', quadrants(200, 100)),
  ];
  const [combined] = await run(pictures, 'combine', { title: 'Album' });
  const { path, title, mime } = await wp.attachment(combined.attachment_id);
  expect([title, mime]).toEqual(['Album', 'application/pdf']);
  const pages = (await PDFDocument.load(readFileSync(path))).getPages();
  expect(pages.map((page) => page.getWidth() > page.getHeight())).toEqual([false, true]);
});

test('a document becomes a PDF, which a re-render makes again with other settings', async () => {
  const id = await wp.add('prices.csv', Buffer.from('Name;Preis\nKäse;3,50\n', 'latin1'));
  const [{ attachment_id: made, url }] = await run([id], 'convert');
  expect(url).toMatch(/prices\.pdf$/);
  expect((await textsOf(made))[0]).toContain('Käse');

  await wp.job({
    type: 'rerender',
    ids: [made],
    pdf: { convert: { pdfFormat: 'letter', orientation: 'landscape' } },
  });
  const page = (await PDFDocument.load(readFileSync((await wp.attachment(made)).path))).getPage(0);
  expect([page.getWidth(), page.getHeight()]).toEqual([792, 612]);
  expect(Object.keys(await thumbnails(made))).toContain('medium');
});

test('a split is a job with an item for each part, and its undo deletes them', async () => {
  const id = await wp.add('whole.pdf', await numbered(5));
  const job = await wp.job({ type: 'split', ids: [id], fields: { ranges: '4- ; 2, 9' } });
  const items = await wp.items(job);
  expect(items.map(({ title, url }) => [title, url.split('/').at(-1)])).toEqual([
    ['whole, pages 4–5', 'whole-p4-5.pdf'],
    ['whole, page 2', 'whole-p2.pdf'],
  ]);
  expect(await textsOf(items[0].attachment_id)).toEqual(['Sheet 4', 'Sheet 5']);
  expect(job.bytes_saved).toBe(0);
  await wp.finish(await wp.call(`jobs/${job.id}/undo`, {}));
  expect(wp.files(/whole-p\d/)).toEqual([]);

  const [picture] = await run([id], 'to-images', { fields: { pages: 'last', format: 'jpg', dpi: 72 } });
  expect(await wp.whole(picture.attachment_id)).toMatchObject({
    title: 'whole, page 5',
    mime: 'image/jpeg',
    meta: { width: 420, height: 595 },
  });
});

test('a job stamps PDFs, and a re-render changes that stamp or takes it off', async () => {
  const ids = [
    await wp.add('stamp-a.pdf', await numbered(2)),
    await wp.add('stamp-b.pdf', await numbered(1)),
  ];
  const job = await wp.job({
    type: 'pdf',
    ids,
    action: 'watermark',
    fields: { watermarkText: 'Draft' },
    ...REPLACE,
  });
  expect(await wp.items(job)).toMatchObject(
    ids.map((id) => ({ id, status: 'done', same_url: true, warnings: [] })),
  );
  await run([ids[0]], 'pages', { fields: { order: '2' }, ...REPLACE });

  // The image setting is for the pictures of a mixed selection.
  await wp.job({ type: 'rerender', ids, pdf: { watermark: { watermarkText: 'Final' } }, ...MIRROR });
  expect(await textsOf(ids[0])).toEqual(['Sheet 2 Final']);
  await wp.job({ type: 'rerender', ids: [ids[0]], pdf: { watermark: false } });
  expect(await textsOf(ids[0])).toEqual(['Sheet 2']);

  // Another tool puts a new edition under the same name, which a re-render must not take back.
  const { path } = await wp.attachment(ids[1]);
  writeFileSync(path, await booklet('Second edition'));
  await wp.php(
    `wp_update_attachment_metadata( $args['id'], array( 'filesize' => filesize( $args['path'] ) ) );`,
    { id: ids[1], path },
  );
  expect(await wp.job({ type: 'rerender', ids: [ids[1]] })).toMatchObject({ skipped: 1 });
});

test('compressing shrinks a PDF of photos, and leaves one that it cannot shrink', async () => {
  const photo = await scene(1).resize(1400).png().toBuffer();
  const id = await wp.add('heavy.pdf', await booklet(photo));
  const request = { ids: [id], action: 'compress', fields: { level: 'strong' } };
  const [preview] = (await wp.call('pdf/preview', request)).results;
  expect((await download(preview.url)).length).toBe(preview.bytes);
  const [result] = await run([id], 'compress', { ...request, ...REPLACE });
  expect(result.bytes).toBeLessThan(result.original_bytes / 2);
  expect(await run([id], 'compress', { fields: { level: 'lossless' }, ...REPLACE })).toMatchObject([
    { skipped: true },
  ]);
});

test('what cannot be done is refused with its cause, and nothing changes', async () => {
  const author = await wp.createUser('author');
  const [pdf, picture] = [await wp.add('refused.pdf', await numbered(30)), await wp.add('refused.png')];
  const own = await wp.add('authors.pdf', await numbered(1), author);
  const files = wp.files(/refused|authors/);
  for (const [body, cause] of [
    [{ action: 'shred' }, '"action" must be one of'],
    [{ action: 'pages' }, '"order"'],
    [{ action: 'watermark' }, 'a text or a logo'],
    [{ action: 'merge' }, 'two PDFs'],
    [{ action: 'merge', ids: [pdf, picture] }, 'is not a PDF'],
    [{ action: 'convert' }, 'not a document'],
    [{ action: 'protect' }, '"password"'],
    [{ action: 'split', fields: { ranges: '3-1' } }, '"ranges"'],
    [{ action: 'split', fields: { ranges: '31-' } }, 'from 1 to 30'],
    [{ action: 'to-images', ...REPLACE }, 'replaces none'],
  ] as const) {
    expect(await wp.refusal(400, 'invalid_request', 'pdf/generate', { ids: [pdf], ...body })).toContain(
      cause,
    );
  }
  await wp.refusal(413, 'payload_too_large', 'pdf/generate', { ids: [pdf], action: 'split' });
  for (const [route, body] of [
    [`attachments/${pdf}/pages`, undefined],
    ['pdf/preview', { ids: [own], action: 'merge', with: [pdf] }],
    ['pdf/generate', { ids: [own], action: 'watermark', fields: { watermarkImage: picture } }],
    ['jobs', { type: 'split', ids: [pdf] }],
  ] as const) {
    await wp.refusal(403, 'forbidden_attachment', route, body, author);
  }
  expect(wp.files(/refused|authors/)).toEqual(files);
});

test('regenerating a scaled picture whose original is gone does not scale it again', async () => {
  const limit = (pixels: number) => wp.plug(`add_filter( 'big_image_size_threshold', fn () => ${pixels} );`);
  const lift = limit(350);
  const id = await wp.add('orphaned.jpg');
  const { path, meta } = await wp.attachment(id);
  rmSync(join(dirname(path), meta.original_image));
  await wp.php(`wp_update_attachment_metadata( $args['id'], $args['meta'] );`, {
    id,
    meta: { ...meta, original_image: undefined },
  });
  lift();
  limit(320);
  await wp.job({ type: 'sizes', ids: [id] });
  expect(await wp.whole(id)).toMatchObject({ path, meta: { width: 350 } });
});
