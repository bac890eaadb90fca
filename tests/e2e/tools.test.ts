import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { accessibilityFindings } from '../support/browser.ts';
import { discs } from './pictures.ts';
import { eventually, pick, useSite } from './studio.ts';

const { wp, open, upload, stored } = useSite();

const AWKWARD_TITLE = '<img src=x onerror=alert(1)> Tom & "Jerry"';
let ids: number[];
beforeAll(async () => {
  ids = [
    await upload('harbour.png', discs(1).png()),
    await upload('forest.png', discs(2).png()),
    await upload('harbour-small.jpg', discs(1).resize(300).jpeg({ quality: 50 })),
    await upload('meadow.png', discs(3).png()),
  ];
  await wp.php(
    "$wpdb->update( $wpdb->posts, array( 'post_title' => $args['title'] ), array( 'ID' => $args['id'] ) );",
    {
      id: ids[3],
      title: AWKWARD_TITLE,
    },
  );
});

async function analyze(selection: number[], options = {}) {
  const modal = await open(selection, options);
  await modal.tab('Tools').click();
  await modal.field('Find look-alikes').check();
  await modal.field('Calculate hashes').check();
  await modal.field('Hash type').selectOption('sha256');
  await modal.button(`Analyze ${selection.length} images`).click();
  await modal.panel.getByRole('region', { name: 'Results' }).waitFor();
  return modal;
}

const sha256 = async (id: number) =>
  createHash('sha256')
    .update(readFileSync((await stored(id)).path))
    .digest('hex');

test('look-alikes come first with a verdict and a distance, and hashes can be copied', async () => {
  const modal = await analyze(ids, { permissions: ['clipboard-read', 'clipboard-write'] });
  await modal.ended('1 pair looks alike, of 6 compared.');
  await modal.button('Show more pairs (5 left)').click();
  const pairs = modal.panel.locator('.davix-h2i-pair');
  expect(await pairs.first().locator('strong').allTextContents()).toEqual(['harbour', 'harbour-small']);
  const verdicts = await pairs.locator('.davix-h2i-badge').allTextContents();
  expect(verdicts[0]).toMatch(/same|similar/i);
  expect(verdicts.slice(1)).toEqual(Array(5).fill(expect.stringMatching(/different/i)));
  const distances = (await pairs.getByText(/^Distance/).allTextContents()).map((text) =>
    Number(text.slice(9)),
  );
  expect(distances).toEqual(distances.toSorted((a, b) => a - b));

  await modal.button('Copy the hash of forest').click();
  await eventually(() => modal.page.evaluate(() => navigator.clipboard.readText())).toBe(
    await sha256(ids[1]),
  );
  expect(await modal.panel.locator('.davix-h2i-hashes strong').last().textContent()).toContain('Tom & ');
  expect(await modal.dialog.locator('img[src="x"]').count()).toBe(0);
});

test('the CSV downloads and the report opens, with the same results', async () => {
  const modal = await analyze(ids);
  const hash = await sha256(ids[0]);

  const download = modal.page.waitForEvent('download');
  await modal.dialog.getByRole('link', { name: 'Export CSV' }).click();
  expect((await download).suggestedFilename()).toMatch(/\.csv$/);
  expect(readFileSync(await (await download).path(), 'utf8')).toContain(hash);

  const popup = modal.page.context().waitForEvent('page');
  await modal.dialog.getByRole('link', { name: 'Printable report' }).click();
  const report = await popup;
  await report.getByText(hash).waitFor();
  expect(await report.locator('body').textContent()).toContain('harbour-small');
  expect(await report.locator('img[src="x"]').count()).toBe(0);
  expect(await accessibilityFindings(report, 'html')).toEqual([]);
});

test('a single picture can be compared with others from the library, and a blank one is flagged', async () => {
  const blank = await upload('blank.png', discs(1).linear(0, 255).png());
  const modal = await open([ids[0]]);
  await modal.tab('Tools').click();
  await modal.panel.getByText('Comparing takes two or more images.').waitFor();
  await modal.button('Add images').click();
  await pick(modal.page, [blank, ids[2]]);
  await modal.field('Find look-alikes').check();
  await modal.field(/^Compare/).selectOption('tofirst');
  await modal.button('Analyze 3 images').click();
  await modal.ended('1 pair looks alike, of 2 compared.');
  await modal.panel.getByText(/^blank: /).waitFor();
});

test('two flat pictures are called too plain to tell, and not look-alikes', async () => {
  const flat = (name: string, level: number) => upload(name, discs(1).linear(0, level).png());
  const modal = await analyze([await flat('white.png', 255), await flat('gray.png', 128)]);
  await modal.ended('No look-alikes found.');
  expect(await modal.panel.locator('.davix-h2i-pair .is-plain').textContent()).toMatch(/plain|detail/i);
  expect(await accessibilityFindings(modal.page, '.davix-h2i-overlay')).toEqual([]);
});
