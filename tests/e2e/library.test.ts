import { expect, onTestFinished, test } from 'vitest';
import { colourAt, discs, quadrants } from './pictures.ts';
import { eventually, hasFocus, isRoute, studio, useSite } from './studio.ts';

const { wp, visit, visitAs, upload } = useSite();

/** The colour that the user sees in the upper left of an element. */
const seenIn = async (element) => colourAt(await element.screenshot(), 0.3, 0.3).catch(() => 'nothing');

async function mirror(modal) {
  await modal.chip('Rotate and flip').click();
  await modal.field('Flip left to right').check();
  await modal.replace();
  await modal.ended('1 file saved.');
  await modal.button('Done').click();
}

test('the grid opens it from the attachment details, and shows a replaced picture without a reload', async () => {
  await upload('neighbour.png', discs(1).png());
  const id = await upload('details.png', quadrants().png());
  const page = await visit('upload.php?mode=grid');
  const tile = page.locator(`li.attachment[data-id="${id}"]`);
  await tile.click();
  const opener = page.getByRole('button', { name: 'Open in H2I Studio' });
  const details = page.locator('img.details-image');
  await eventually(() => seenIn(details)).toBe('red');
  await opener.click();

  // The details below would take an arrow key to mean the next attachment.
  const modal = studio(page);
  await modal.tab('Image').press('ArrowRight');
  await modal.tab('H2I').press('ArrowLeft');
  expect(new URL(page.url()).searchParams.get('item')).toBe(String(id));

  await mirror(modal);
  await eventually(() => seenIn(details)).toBe('green');
  await eventually(() => hasFocus(opener)).toBe(true);
  await page.keyboard.press('Escape');
  await eventually(() => seenIn(tile)).toBe('green');
});

test('the grid opens it on a bulk selection, keeps the selection, and gains the copies', async () => {
  const ids = [await upload('bulk-a.png', discs(2).png()), await upload('bulk-b.png', discs(3).png())];
  const page = await visit('upload.php?mode=grid');
  const opener = page.getByRole('button', { name: 'Open in H2I Studio' });
  await page.getByRole('button', { name: 'Bulk select' }).click();
  expect(await opener.isDisabled()).toBe(true);
  for (const id of ids) await page.locator(`li.attachment[data-id="${id}"]`).click();
  await opener.click();

  const modal = studio(page);
  await modal.chip('Format').click();
  await modal.field(/^Format/).selectOption('webp');
  await modal.button('Save 2 copies').click();
  await modal.ended('2 files saved.');
  const copies = await modal.savedIds();
  await page.keyboard.press('Escape');

  expect(copies).toHaveLength(2);
  for (const id of copies) await page.locator(`li.attachment[data-id="${id}"]`).waitFor();
  await eventually(() => hasFocus(opener)).toBe(true);
  expect(await page.locator('li.attachment.selected').count()).toBe(2);
});

test('the grid loses the copies of a job that is undone', async () => {
  const ids = [await upload('undo-a.png', discs(2).png()), await upload('undo-b.png', discs(3).png())];
  const page = await visit(`upload.php?mode=grid&davix_h2i_ids=${ids}`);
  const modal = studio(page);
  await modal.chip('Effects').click();
  await modal.button('Save 2 copies').click();
  await modal.ended('2 files saved.');
  const tiles = page.locator((await modal.savedIds()).map((id) => `li.attachment[data-id="${id}"]`).join());
  await eventually(() => tiles.count()).toBe(2);
  await modal.button('Undo job').click();
  await modal.button('Yes, undo it').click();
  await eventually(() => tiles.count()).toBe(0);
});

test('the list opens it from a row, and redraws the row', async () => {
  const id = await upload('row.png', quadrants().png());
  const page = await visit('upload.php?mode=list');
  const row = page.locator(`#post-${id}`);
  await row.hover();
  await row.locator('.davix-h2i-open').click();
  await mirror(studio(page));
  await eventually(() => seenIn(row.locator('img'))).toBe('green');
  await eventually(() => hasFocus(row.locator('.davix-h2i-open'))).toBe(true);
});

test('the edit screen opens it, and keeps what was typed there', async () => {
  const id = await upload('edit.png', quadrants().png());
  const page = await visit(`post.php?post=${id}&action=edit`);
  await page.locator('#attachment_alt').fill('Not saved yet');
  await page.locator('.davix-h2i-open').click();
  const modal = studio(page);
  await modal.chip('Resize').click();
  await modal.field(/^Width/).fill('300');
  await mirror(modal);

  await eventually(() => seenIn(page.locator('.wp_attachment_image img'))).toBe('green');
  expect(await page.locator('.misc-pub-dimensions').textContent()).toMatch(/300\s(×|by)\s200/);
  expect(await page.locator('#attachment_alt').inputValue()).toBe('Not saved yet');
});

test('the button beside the title opens the H2I tab, and not the uploader', async () => {
  const page = await visit('upload.php?mode=grid');
  await page.locator('.page-title-action', { hasText: 'Create from HTML' }).click();
  expect(await studio(page).tab('H2I').getAttribute('aria-selected')).toBe('true');
  expect(await page.locator('.uploader-inline').isVisible()).toBe(false);
});

test("an author is offered no button on another's picture, and a link to it says why not", async () => {
  const id = await upload('not-yours.png', discs(4).png());
  const author = await wp.createUser('author');
  const page = await visitAs(author, `upload.php?mode=grid&davix_h2i_ids=${id}`, { expectedStatuses: [403] });
  const modal = studio(page);
  const refusal = (await wp.rest(author, `attachments?ids=${id}`)).body.message;
  await modal.dialog.getByText(refusal).waitFor();
  await page.keyboard.press('Escape');

  await page.locator(`li.attachment[data-id="${id}"]`).click();
  await page.locator('img.details-image').waitFor();
  expect(await page.locator('.davix-h2i-open').count()).toBe(0);
});

test.each([
  ['plain', '', '?rest_route='],
  ['pretty', '/%postname%/', '/wp-json/'],
])('with %s permalinks the bulk action works on every tab', async (kind, structure, restRoot) => {
  const setStructure = `global $wp_rewrite; $old = get_option( 'permalink_structure' );
    $wp_rewrite->set_permalink_structure( $args['structure'] ); flush_rewrite_rules( false ); return $old;`;
  const old = await wp.php(setStructure, { structure });
  onTestFinished(() => wp.php(setStructure, { structure: old }));
  const ids = [await upload(`${kind}-a.png`, discs(5).png()), await upload(`${kind}-b.jpg`, discs(5).jpeg())];

  const page = await visit('upload.php?mode=list&paged=1&orderby=ID&order=desc');
  const urls: string[] = [];
  page.on('request', (request) => urls.push(request.url()));
  for (const id of ids) await page.locator(`#cb-select-${id}`).check();
  await page.locator('#bulk-action-selector-bottom').selectOption('davix_h2i');
  await page.locator('#doaction2').click();

  const modal = studio(page);
  await modal.chip('Resize').click();
  await modal.field(/^Width/).fill('150');
  await modal.previewShows(/150 × 100/);
  await modal.button('Save 2 copies').click();
  await modal.ended('2 files saved.');
  const [copy] = await modal.savedIds();
  await page.locator(`#post-${copy}`).waitFor();
  expect(await page.locator('#the-list input:checked').count()).toBe(2);

  await modal.tab('H2I').click();
  await modal.previewShows(/\d+ × \d+/);
  await modal.tab('Tools').click();
  await modal.button('Analyze 2 images').click();
  for (const name of ['Export CSV', 'Printable report']) {
    const url = await modal.dialog.getByRole('link', { name }).getAttribute('href');
    expect((await page.request.get(url)).status()).toBe(200);
    urls.push(url);
  }

  expect(urls.find(isRoute('attachments'))).toContain(restRoot);
  expect(urls.filter((url) => url.split('?').length > 2)).toEqual([]);
});
