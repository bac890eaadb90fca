import { execFileSync } from 'node:child_process';
import { copyFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import sharp from 'sharp';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { download, library } from '../support/library.ts';
import { BLUE, expectColour, flat, GREEN, RED, view } from '../support/pictures.ts';
import { pdfText, saveTemplate, SWATCH } from './designs.ts';

const wp = library();
let author;
beforeAll(async () => {
  author = await wp.createUser('author');
});

const preview = async (body: object, user = wp.admin) =>
  (await wp.call('h2i/preview', body, user)).results[0];
const generate = async (body: object) => (await wp.call('h2i/generate', body)).results[0];
const textOf = async (body: object) =>
  pdfText(await download((await preview({ ...body, format: 'pdf' })).url));
const colourOf = async ({ url }) => (await view(await download(url))).at(60, 40);
const DELETE = { method: 'DELETE' };

test("a built-in design renders with the request's data, in the site's brand, language and time zone", async () => {
  await wp.setOptions({
    davix_h2i_brand: { name: 'Tom & Jerry', currency: 'EUR', primary: '#0000ff' },
    timezone_string: 'Pacific/Auckland',
  });
  wp.plug("add_filter( 'locale', fn () => 'de_Sie' );");
  const items = [{ description: 'Cheese <b>', quantity: 3, price: 1000.1 }];
  const text = await textOf({
    template: 'Invoice',
    data: { number: '007', customer: 'Spike', date: '2026-03-31T20:00:00Z', items },
  });
  for (const part of ['Tom & Jerry', '007', 'Cheese <b>', '3.000,30 €']) expect(text).toContain(part);
  expect(text).toMatch(/1\. Apr|01\.04\./);

  const branded = await preview({
    ...SWATCH,
    css: 'div { height: 100vh; background: var(--brand-primary) }',
  });
  expectColour(await colourOf(branded), [0, 0, 255]);
});

test('the gallery lists the designs, and keeps a thumbnail until its template changes', async () => {
  const { id } = await saveTemplate(wp, { ...SWATCH, data: { colour: `rgb(${RED})` } });
  const listed = async () => (await wp.call('templates')).find((one) => one.id === id);
  expect((await wp.call('templates')).slice(0, 2).map((one) => one.id)).toEqual([
    'social-card',
    'certificate',
  ]);
  expect(await listed()).toMatchObject({ thumbnail: null, built_in: false, can_edit: true });

  const { url } = await wp.call(`templates/${id}/thumbnail`);
  expectColour(await colourOf({ url }), RED);
  expect((await listed()).thumbnail).toBe(url);
  await wp.call(`templates/${id}`, { data: { colour: 'blue' } });
  expect((await listed()).thumbnail).toBeNull();
});

test("a request's bindings beat its data, which beats the template's bindings and values", async () => {
  await wp.setOptions({ blogname: 'The site' });
  const post = await wp.addPost('', { post_title: 'The post' });
  const { id } = await saveTemplate(wp, {
    html: '{{a}}, {{b}}, {{c}}, {{d}}, {{e.f}}, {{e.g}}',
    data: { a: 'saved', b: 'saved', c: 'saved', d: 'saved', e: { f: 'saved', g: 'saved' } },
    bindings: { b: 'site.name', c: 'site.name' },
  });
  const request = {
    template: id,
    data: { c: 'given', d: 'given', e: { g: 'given' } },
    bindings: { d: 'post.title' },
  };
  expect(await textOf({ ...request, post_id: post })).toBe('saved, The site, given, The post, saved, given');
  expect((await preview({ ...request, width: 50, height: 50 })).warnings).toEqual([
    '"d" is bound to post.title, which has no value here.',
  ]);
  expect(await wp.refusal(400, 'invalid_request', 'h2i/preview', { template: id, data: [1] })).toContain(
    '"data"',
  );
  await wp.refusal(404, 'not_found', 'h2i/preview', { template: 'nope' });
});

test("a picture is an id, a file's name or a binding, and someone else's only through their template", async () => {
  const picture = await wp.add('Swatch Green.png', flat(120, 80, `rgb(${GREEN})`));
  const { id } = await saveTemplate(wp, { ...SWATCH, data: { picture, colour: 'red' } });
  const byName = await saveTemplate(wp, { ...SWATCH, data: { picture: 'swatch-green.png' } });
  const plain = { ...SWATCH, data: { colour: 'red' } };
  for (const [request, user] of [
    [{ ...plain, data: { colour: 'red', picture: 'swatch green.PNG' } }],
    [{ ...plain, attachment_id: picture, bindings: { picture: 'attachment.url' } }],
    [{ ...plain, attachment_id: picture, bindings: { picture: 'attachment.id' } }],
    [{ template: id }, author],
    [{ template: id, css: `${SWATCH.css} p { margin: 0 }` }, author],
    [{ template: byName.id }, author],
  ]) {
    expectColour(await colourOf(await preview(request, user)), GREEN);
  }
  await wp.refusal(403, 'forbidden_attachment', 'h2i/preview', { ...plain, data: { picture } }, author);
});

test("neither a template nor a post's text borrows the rights of whoever renders it", async () => {
  const picture = await wp.add('not-the-authors.png', flat(120, 80, `rgb(${GREEN})`));
  const { id } = await saveTemplate(wp, { ...SWATCH, data: { picture } }, author);
  expect(await wp.refusal(403, 'forbidden_attachment', `templates/${id}/thumbnail`)).toContain(
    'whoever saved',
  );
  await wp.refusal(403, 'forbidden_attachment', 'h2i/preview', { template: id, css: 'p { margin: 0 }' });

  await wp.call(`templates/${id}`, { data: { picture: 'not-the-authors.png' } }, author);
  await wp.refusal(400, 'invalid_request', 'h2i/preview', { template: id });

  const { url } = await wp.attachment(picture);
  await wp.call(`templates/${id}`, { html: `<div><img src="${url}"></div>` }, author);
  expect((await preview({ template: id })).warnings.join()).toContain('whoever saved');

  const bound = {
    ...SWATCH,
    post_id: await wp.addPost('', { post_title: `${picture}` }),
    data: { colour: `rgb(${RED})`, picture },
    bindings: { picture: 'post.title' },
  };
  expectColour(await colourOf(await preview(bound)), RED);
});

test("a template keeps its picture when that is merged into someone else's", async () => {
  const keep = await wp.add('template-keeper.png', flat(120, 80, `rgb(${BLUE})`));
  const picture = await wp.add('template-copy.png', flat(120, 80, `rgb(${BLUE})`), author);
  const { id } = await saveTemplate(wp, { ...SWATCH, data: { picture } }, author);
  await wp.call('duplicates/merge', { keep, ids: [picture] });
  expectColour(await colourOf(await preview({ template: id }, author)), BLUE);
});

test("the brand's logo and font file reach a design", async () => {
  const logo = await wp.add('brand-logo.png', flat(120, 80, `rgb(${GREEN})`));
  const font = createRequire(import.meta.url).resolve(
    '@fontsource/fraunces/files/fraunces-latin-400-normal.woff2',
  );
  const path = join(wp.uploads, 'brand font.woff2');
  copyFileSync(font, path);
  onTestFinished(() => rmSync(path));
  const font_url = `${wp.site.siteUrl}/wp-content/uploads/brand%20font.woff2`;
  await wp.setOptions({ davix_h2i_brand: { logo, font_url } });

  const own = await preview({ ...SWATCH, css: 'div { height: 100vh; background: var(--brand-logo) }' });
  expectColour(await colourOf(own), GREEN);
  const card = await preview({ template: 'social-card', data: { title: 'Branded' }, format: 'pdf' });
  expect(card.warnings).toEqual([]);
  const input = await download(card.url);
  const fonts = execFileSync('pdffonts', ['-'], { input }).toString();
  expect(fonts).toContain('Fraunces');
  expect(fonts).not.toContain('Inter');
  expect(execFileSync('pdfimages', ['-list', '-'], { input }).toString()).toMatch(/image +120 +80/);
});

test('one action re-renders what a template made, and each file keeps its own values', async () => {
  const template = await saveTemplate(wp, { ...SWATCH, data: { colour: `rgb(${RED})` } });
  // What equals the template's own is not pinned, although a form sends it.
  const follows = await generate({ template: template.name, width: 120, data: template.data });
  const pinned = await generate({ template: template.id, data: { colour: `rgb(${GREEN})` } });
  await wp.call(`templates/${template.id}`, { width: 160, data: { colour: `rgb(${BLUE})` } });

  const job = await wp.finish(await wp.call(`templates/${template.id}/rerender`, {}));
  expect(job).toMatchObject({ total: 2, done: 2 });
  expectColour(await colourOf(follows), BLUE);
  expectColour(await colourOf(pinned), GREEN);
  expect((await sharp(await download(pinned.url)).metadata()).width).toBe(160);
  await wp.refusal(400, 'missing_ids', `templates/${template.id}/rerender`, {}, author);

  await wp.rest(wp.admin, `templates/${template.id}`, undefined, DELETE);
  await wp.refusal(404, 'not_found', 'h2i/preview', { template: template.id });
  await wp.job({ type: 'rerender', ids: [pinned.attachment_id], data: { colour: `rgb(${RED})` } });
  expectColour(await colourOf(pinned), RED);
});

test('revisions are kept, guard against a lost update, and only the author changes them', async () => {
  const { id, name } = await saveTemplate(wp, { html: 'One {{word}}' });
  const route = `templates/${id}`;
  expect(await wp.call(route, { html: 'Two {{money price}}', revision: 1 })).toMatchObject({
    revision: 2,
    variables: [{ name: 'price', type: 'money' }],
  });
  await wp.refusal(409, 'conflict', route, { html: 'Lost', revision: 1 });
  await wp.refusal(403, 'forbidden', route, { html: 'Theirs' }, author);
  await wp.refusal(403, 'forbidden', 'templates/invoice', { html: 'Stock' });
  await wp.refusal(409, 'conflict', 'templates', { name: name.toUpperCase(), html: 'Twin' });
  expect(await wp.refusal(502, 'upstream_error', route, { html: '{{#if x}}' })).toMatch(/line 1/i);
  expect((await wp.rest(author, route, undefined, DELETE)).status).toBe(403);

  expect(await wp.call(`${route}/restore`, { revision: 1 })).toMatchObject({
    revision: 3,
    html: 'One {{word}}',
  });
  expect((await wp.call(`${route}/revisions`)).map(({ revision }) => revision)).toEqual([3, 2, 1]);
});

test('a copy of a design survives export and import, and a foreign or newer file is refused', async () => {
  const copy = await saveTemplate(wp, { template: 'certificate', data: { course: 'Zoë’s \\ course' } });
  const file = await wp.call(`templates/${copy.id}/export`);
  const imported = await wp.call('templates/import', { file: `\uFEFF${JSON.stringify(file)}` }, author);
  onTestFinished(() => wp.rest(author, `templates/${imported.id}`, undefined, DELETE));
  expect(await wp.call(`templates/${imported.id}/export`)).toEqual({ ...file, name: `${copy.name} (2)` });
  expect(imported.variables[1]).toMatchObject({
    name: 'course',
    label: 'Course or achievement',
    required: true,
  });

  await wp.refusal(409, 'conflict', 'templates/import', { ...file, version: 2 });
  await wp.refusal(400, 'invalid_request', 'templates/import', { file: 'name,course' });
});
