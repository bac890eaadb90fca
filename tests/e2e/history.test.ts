import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { accessibilityFindings } from '../support/browser.ts';
import { library, TO_WEBP } from '../support/library.ts';
import { colourAt, quadrants } from './pictures.ts';
import { eventually, hasFocus, isRoute, useSite } from './studio.ts';

const { open, stored } = useSite();
const wp = library();

async function openHistory(ids: number[], options = {}) {
  const modal = await open(ids, options);
  await modal.tab('History').click();
  const jobs: object[] = [];
  modal.page.on('request', (request) => {
    if (isRoute('jobs')(request.url()) && request.postData()) jobs.push(request.postDataJSON());
  });
  const versions = modal.panel.getByRole('list', { name: 'Versions' }).getByRole('listitem');
  await versions.first().waitFor();
  return { modal, jobs, versions };
}

test('a replace reports its links, and Undo brings back the file and the links', async () => {
  const id = await wp.add('linked.png', quadrants());
  const { url, bytes } = await wp.whole(id);
  const post = await wp.addPost(`<img src="${url}">`);
  await wp.addPost(`<img src="${url.replace(wp.site.siteUrl, 'https://old.example')}">`, {
    post_title: 'Moved here',
  });
  const modal = await open([id]);
  await modal.chip('Format').click();
  await modal.field(/^Format/).selectOption('webp');
  await modal.replace();
  await modal.ended('1 file saved.');
  expect(await modal.panel.getByRole('listitem').textContent()).toMatch(
    /Links updated in 1 place\. 1 could not be updated\.A link in Moved here was not updated/,
  );
  expect(await wp.contentOf(post)).toContain('linked.webp');
  expect(await accessibilityFindings(modal.page, '.davix-h2i-overlay')).toEqual([]);

  await modal.button('Undo linked').press('Enter');
  await eventually(() => hasFocus(modal.dialog.getByRole('heading', { name: '1 change undone.' }))).toBe(
    true,
  );
  expect((await wp.whole(id)).bytes.equals(bytes)).toBe(true);
  expect(await wp.contentOf(post)).toBe(`<img src="${url}">`);
});

test('versions are described, and one is restored for the library too; a lost backup changes nothing', async () => {
  const id = await wp.add('versions.png', quadrants());
  await wp.addPost(`<img src="${(await wp.whole(id)).url}">`, { post_title: 'Tom <b>and</b> Jerry' });
  await wp.replace(id, { chips: ['format', 'resize'], fields: { format: 'webp', width: 300 } });
  // A thumbnail that is still loading when its backup is deleted gets a 403.
  const { modal, versions } = await openHistory([id], { expectedStatuses: [403, 404] });
  expect(await versions.allTextContents()).toEqual([
    expect.stringMatching(
      /Transformed Current .*versions\.webp.*WebP · 300 × 200.*Format: WebPResize: Width \(px\) 300/,
    ),
    expect.stringMatching(/Uploaded .*versions\.png.*PNG · 600 × 400/),
  ]);
  await modal.panel.getByText(/^Backups use \d/).waitFor();
  await modal.panel
    .getByRole('list', { name: 'Used in' })
    .getByRole('link', { name: /Tom .*Jerry/ })
    .waitFor();
  expect(await accessibilityFindings(modal.page, '.davix-h2i-overlay')).toEqual([]);

  await modal.button(/^Restore Uploaded/).click();
  await modal.panel.getByText('Links updated in 1 place.').waitFor();
  await eventually(() => versions.count()).toBe(3);
  await eventually(() => modal.page.locator(`#post-${id} .filename`).textContent()).toContain('versions.png');
  expect(await modal.button('Re-render').isDisabled()).toBe(true);

  // Only as the request leaves: a list that reloaded in between would no longer offer the button.
  await modal.page.route(/restore/, (route) => {
    for (const file of wp.files(new RegExp(`backups-.*/${id}/.*webp$`))) rmSync(join(wp.uploads, file));
    return route.continue();
  });
  await modal.button(/^Restore Transformed/).click();
  await versions.getByText('Nothing was changed.').waitFor();
  await versions.getByText('Its backup is gone').waitFor();
  expect(await stored(id)).toMatchObject({ format: 'png', width: 600 });
  expect(await accessibilityFindings(modal.page, '.davix-h2i-overlay')).toEqual([]);
});

test('a re-render of the selection sends only what changed, and starts from each source', async () => {
  const ids = [await wp.add('again-1.png', quadrants()), await wp.add('again-2.png', quadrants())];
  await wp.replace(ids[0], {
    chips: ['resize', 'transform'],
    fields: { width: 100, height: 50, flipH: true },
  });
  await wp.replace(ids[1], TO_WEBP);
  const { modal, jobs, versions } = await openHistory(ids);
  await modal.field(/^Width/).fill('450');
  await modal.field(/^Height/).fill('');
  await modal.chip('Rotate and flip').click();
  await modal.field('All 2 selected files').check();
  await modal.panel.getByText('Resize: Width (px) 450, Height (px) default').waitFor();
  expect(await accessibilityFindings(modal.page, '.davix-h2i-overlay')).toEqual([]);
  await modal.button('Re-render').click();
  await modal.ended('2 files done.');

  expect(jobs).toEqual([
    { type: 'rerender', ids, fields: { width: 450, height: null }, remove_chips: ['transform'] },
  ]);
  const [first, second] = await Promise.all(ids.map(stored));
  expect([first.width, first.format, second.width, second.format]).toEqual([450, 'png', 450, 'webp']);
  expect(await colourAt(first.path, 0.1, 0.1)).toBe('red');

  await modal.button('Back to the history').click();
  await eventually(() => versions.first().textContent()).toContain('Re-rendered');
  expect(await hasFocus(modal.button('Re-render'))).toBe(true);

  wp.plug("add_image_size( 'banner', 200, 50, true );");
  await modal.field('This file').check();
  await modal.button('Regenerate sizes').click();
  await modal.ended('1 file done.');
  expect((await wp.whole(ids[0])).meta.sizes.banner).toMatchObject({ width: 200, height: 50 });
  expect((await wp.whole(ids[1])).meta.sizes.banner).toBeUndefined();
});

test('a rendered card is made again with other HTML, and without its CSS', async () => {
  const card = {
    html: '<p>Old</p>',
    css: 'p { position: fixed; inset: 0; margin: 0; background: rgb(220 30 30) }',
  };
  const id = (await wp.call('h2i/generate', { ...card, width: 200, height: 100 })).results[0].attachment_id;
  const before = readFileSync((await stored(id)).path);
  expect(await colourAt(before, 0.9, 0.9)).toBe('red');
  const { modal, jobs } = await openHistory([id]);
  const html = '<body style="background: rgb(30 60 220)"><p>New</p></body>';
  await modal.write('HTML', html);
  await modal.write('CSS', 'x');
  await modal.page.keyboard.press('Backspace');
  expect(await accessibilityFindings(modal.page, '.davix-h2i-overlay')).toEqual([]);
  await modal.button('Re-render').click();
  await modal.ended('1 file done.');
  expect(jobs).toEqual([{ type: 'rerender', ids: [id], html, css: '\n' }]);
  expect(await colourAt((await stored(id)).path, 0.9, 0.9)).toBe('blue');
});
