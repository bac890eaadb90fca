import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { download, library } from '../support/library.ts';
import { BLUE, expectColour, expectQuadrants, flat, RED, view } from '../support/pictures.ts';

const wp = library();
const SIZE = { width: 400, height: 300 };
const FILL = 'html,body{margin:0}img,div{display:block;width:100vw;height:100vh;background-size:100% 100%}';

const preview = async (body: object, user = wp.admin) =>
  (await wp.call('h2i/preview', { ...SIZE, ...body }, user)).results[0];
const pictureOf = async (body: object) => view(await download((await preview(body)).url));
const poppler = (tool: string, input: Buffer, ...args: string[]) =>
  execFileSync(tool, ['-', ...args], { input }).toString();
const textOf = async (body: object, user = wp.admin) =>
  poppler(
    'pdftotext',
    await download((await preview({ ...body, format: 'pdf', width: 1200 }, user)).url),
    '-',
  ).trim();

test('with no attachment, generate makes a new one with sizes', async () => {
  const body = {
    html: '<div></div>',
    css: `${FILL} div{background:rgb(${BLUE})}`,
    width: 1200,
    height: 630,
    format: 'jpeg',
    title: 'Sale: 50% <off>',
  };
  const [result] = (await wp.call('h2i/generate', body)).results;
  const card = await wp.whole(result.attachment_id);
  expect(result).toMatchObject({ id: 0, ok: true, format: 'jpeg', width: 1200, height: 630 });
  expect(card.path).toMatch(/\/sale-50\.jpg$/);
  expect(card.meta.sizes.large).toMatchObject({ width: 1024, height: 538 });
  expect((await wp.call(`attachments?ids=${result.attachment_id}`))[0].title).toBe(body.title);
  expectColour((await view(card.bytes)).at(600, 300), BLUE);
});

test("a PDF's page is the card's size, or a paper size", async () => {
  const [result] = (await wp.call('h2i/generate', { html: 'Hello', format: 'pdf', width: 800, height: 400 }))
    .results;
  expect((await wp.attachment(result.attachment_id)).mime).toBe('application/pdf');
  expect(poppler('pdfinfo', await download(result.url))).toMatch(
    /Pages: +1\n.*Page size: +600(\.\d+)? x 300(\.\d+)? pts/s,
  );

  const paper = await preview({ html: 'Hello', format: 'pdf', pdfFormat: 'A4', pdfLandscape: true });
  expect(poppler('pdfinfo', await download(paper.url))).toMatch(/Page size: +84\d[\d.]* x 59\d/);
});

test('tokens carry text as text', async () => {
  await wp.setOptions({ blogname: "Tom & Jerry's" });
  const id = await wp.add('tokens.png');
  const title = '<b>A</b> & "B" {{site.name}} \\ é';
  const post = await wp.addPost('Some <em>words</em>', { post_title: 'Fish &amp; chips' });
  await wp.php('$wpdb->update( $wpdb->posts, $args["set"], array( "ID" => $args["id"] ) );', {
    id,
    set: { post_title: title, post_parent: post },
  });

  const html =
    '{{attachment.title}} | {{site.name}} | {{post.title}} | {{post.excerpt}} | {{attachment.url}}';
  expect(await textOf({ html, attachment_id: id })).toBe(
    `${title} | Tom & Jerry's | Fish & chips | Some words | ${(await wp.attachment(id)).url}`,
  );
});

test('a token without context gives a warning that names it', async () => {
  expect((await preview({ html: '{{attachment.title}}' })).warnings.join()).toContain('attachment.title');
});

test("someone else's private post gives no data", async () => {
  const author = await wp.createUser('author');
  const post = await wp.addPost('', { post_title: 'Secret', post_status: 'private' });
  const id = await wp.add('in-private.png', undefined, author);
  await wp.php('wp_update_post( $args );', { ID: id, post_parent: post });
  expect(await textOf({ html: '[{{post.title}}]', attachment_id: id }, author)).toBe('[]');
  await wp.refusal(403, 'forbidden', 'h2i/preview', { html: 'x', post_id: post }, author);
});

test("the site's media shows although the sidecar may not reach the site", async () => {
  const id = await wp.add('写真.png');
  const { url, sizeUrl } = await wp.whole(id);
  for (const html of [
    '<img src="{{attachment.url}}">',
    '<div style="background-image:url({{attachment.url}})"></div>',
    `<img src="${encodeURI(sizeUrl('medium'))}?v=2">`,
    `<img src='${new URL(url).pathname}'>`,
  ]) {
    expectQuadrants(
      await pictureOf({ html, css: FILL, attachment_id: html.includes('{{') ? id : undefined }),
    );
  }
});

test("someone else's picture is not sent along", async () => {
  const { url } = await wp.attachment(await wp.add('not-yours.png', flat(50, 50, 'red')));
  const result = await preview({ html: `<img src="${url}">`, css: FILL }, await wp.createUser('author'));
  expect(result.warnings.join()).toContain('not-yours.png was not sent');
  expect((await view(await download(result.url))).at(200, 150)[2]).toBeGreaterThan(200);
});

test('several attachments each get a card, as a copy or in their place', async () => {
  const ids = [await wp.add('one.png'), await wp.add('two.png')];
  const body = { ids, html: '<div></div>', css: `${FILL} div{background:rgb(${RED})}`, ...SIZE };
  const copies = (await wp.call('h2i/generate', { ...body, suffix: '-social' })).results;
  expect(copies.map(({ url }) => url.split('/').at(-1))).toEqual(['one-social.png', 'two-social.png']);

  const replaced = (await wp.call('h2i/generate', { ...body, output_mode: 'replace' })).results;
  expect(replaced.map((result) => result.attachment_id)).toEqual(ids);
  expectColour((await view((await wp.whole(ids[1])).bytes)).at(390, 290), RED);
});

test('bad requests name their cause and change nothing', async () => {
  const id = await wp.add('stays.png');
  const before = await wp.whole(id);
  await wp.setOptions({ davix_h2i_h2i_max_payload_kb: 1 });
  await wp.refusal(400, 'invalid_request', 'h2i/preview', { html: ' \n' });
  expect(
    await wp.refusal(413, 'payload_too_large', 'h2i/generate', {
      html: 'é'.repeat(300),
      css: ' '.repeat(500),
    }),
  ).toContain('1 KB');
  expect(await wp.refusal(502, 'upstream_error', 'h2i/preview', { html: 'a\n{{#if}' })).toContain('line 2');
  await wp.refusal(400, 'invalid_request', 'h2i/generate', {
    html: 'x',
    format: 'pdf',
    attachment_id: id,
    output_mode: 'replace',
  });
  expect((await wp.whole(id)).hashes).toEqual(before.hashes);
});

test('a protected post, its revision and a post of a private type give an author no data', async () => {
  wp.plug(`add_action( 'init', fn() => register_post_type( 'coupon', array( 'map_meta_cap' => true ) ) );`);
  const author = await wp.createUser('author');
  const guarded = await wp.addPost('Secret', { post_password: 'word' });
  const revision = await wp.php('return wp_save_post_revision( $args[0] );', [guarded]);
  for (const post_id of [guarded, revision, await wp.addPost('', { post_type: 'coupon' })]) {
    await wp.refusal(403, 'forbidden', 'h2i/preview', { html: '{{post.title}}', post_id }, author);
  }
});

test('HTML from a file gives the same text with a byte-order mark or in UTF-16, and a code page is refused', async () => {
  const send = (bytes: Buffer) =>
    wp.rest(wp.admin, 'h2i/preview', undefined, {
      method: 'POST',
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      body: `format=pdf&html=${bytes.toString('hex').replace(/../g, '%$&')}`,
    });
  const marked = '\uFEFF<p>Café</p>';
  for (const bytes of [
    Buffer.from(marked),
    Buffer.from(marked, 'utf16le'),
    Buffer.from(marked, 'utf16le').swap16(),
  ]) {
    expect(poppler('pdftotext', await download((await send(bytes)).body.results[0].url), '-').trim()).toBe(
      'Café',
    );
  }
  expect((await send(Buffer.from('Café', 'latin1'))).body.message).toContain('not valid UTF-8');
});
