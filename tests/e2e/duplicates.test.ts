import sharp from 'sharp';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { accessibilityFindings, PHONE, useBrowser } from '../support/browser.ts';
import { library, TO_WEBP } from '../support/library.ts';
import { scene } from '../support/pictures.ts';
import { startTemporarySite } from '../support/site-setup.ts';
import { eventually } from './studio.ts';

// The index covers the whole library, so these tests have one to themselves.
const { site, stop } = await startTemporarySite();
afterAll(stop);
const wp = library(site);
const visit = useBrowser(site);

const SCREEN = 'upload.php?page=davix-h2i-duplicates';
const HOSTILE = '<img src=x onerror=alert(1)>';
const bytes = await scene(21, 720, 480).jpeg().toBuffer();
let original: number, twin: number, mirrored: number, made: number, post: number;

beforeAll(async () => {
  original = await wp.add('harbour.jpg', bytes);
  twin = await wp.add('harbour-again.jpg', bytes);
  mirrored = await wp.add('harbour-mirrored.jpg', sharp(bytes).flop().resize(500));
  made = (await wp.copy(original, TO_WEBP)).attachment_id;
  post = await wp.addPost(`[gallery ids="${twin},${mirrored}"]`, { post_title: 'Summer' });
  await wp.php(
    '$wpdb->update( $wpdb->posts, array( "post_title" => $args[1] ), array( "ID" => $args[0] ) );',
    [original, HOSTILE],
  );
});

test('the library is scanned, and copies are merged, reviewed, dismissed and brought back', async () => {
  // The search for a copy's uses may still be under way when the copy is merged.
  const page = await visit(wp.admin, SCREEN, { expectedStatuses: [403] });
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const says = (text: string) => page.locator('#davix-h2i-duplicates').getByText(text).waitFor();
  await button('Scan the library').click();
  const group = page.getByRole('region', { name: HOSTILE });
  await group.getByRole('link', { name: 'Summer' }).waitFor();
  await says('All 4 images are compared.');
  expect(await accessibilityFindings(page, '#davix-h2i-duplicates')).toEqual([]);

  await button('Merge 1 copy').click();
  await says('1 copy was merged. 1 place was updated.');
  await says('No file is in the library twice.');
  expect(await wp.contentOf(post)).toBe(`[gallery ids="${original},${mirrored}"]`);

  await page.getByRole('link', { name: 'Similar pictures (1)' }).click();
  await says('Made on purpose with H2I Studio');
  expect(await group.getByRole('button', { name: /^Merge/ }).count(), 'no merge without a review').toBe(0);
  await button('Review and merge').click();
  const review = page.getByRole('dialog', { name: 'Side by side' });
  expect(await review.getByRole('checkbox', { name: /\.webp/ }).isChecked()).toBe(false);
  expect(await accessibilityFindings(page, '.davix-h2i-side-by-side')).toEqual([]);
  await review.getByRole('button', { name: 'Merge 1 copy' }).click();
  await eventually(() => group.locator('.davix-h2i-member').count()).toBe(2);
  expect(await wp.contentOf(post)).toBe(`[gallery ids="${original},${original}"]`);
  await button('Undo').click();
  await eventually(() => group.locator('.davix-h2i-member').count()).toBe(3);

  await group.getByRole('button', { name: /Does not belong here.*webp/ }).click();
  await eventually(() => group.locator('.davix-h2i-member').count()).toBe(2);
  expect((await wp.call('duplicates')).groups[0].ids).not.toContain(made);
  await page.getByRole('link', { name: 'Not duplicates' }).click();
  await eventually(() => button('Compare again').count()).toBe(2);

  await page.getByRole('link', { name: 'Merged' }).click();
  await page.getByRole('region', { name: 'harbour.jpg' }).getByRole('button', { name: 'Undo' }).click();
  await says('There is no merge to undo.');
  expect(await wp.contentOf(post)).toBe(`[gallery ids="${twin},${mirrored}"]`);
});

test('"Find similar" leads from the list to the look-alikes, which fit a phone', async () => {
  const page = await visit(wp.admin, 'upload.php?mode=list', PHONE);
  await page.goto(await page.locator(`#post-${mirrored}`).getByText('Find similar').getAttribute('href'));
  await page.getByRole('radio', { name: 'Keep harbour-again.jpg' }).waitFor();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
});

test.each([
  ['the grid', 'upload.php?mode=grid'],
  ['"Add New"', 'media-new.php'],
  ['the block editor', 'post-new.php'],
])('%s says when an upload is already in the library', async (_, path) => {
  await wp.job({ type: 'index' });
  const page = await visit(wp.admin, path);
  if (path === 'post-new.php') {
    await page.waitForFunction('window.wp?.data?.select("core/block-editor").getSettings().mediaUpload');
    await page.evaluate(
      (data) => {
        const filesList = [new File([new Uint8Array(data)], 'again.jpg', { type: 'image/jpeg' })];
        window.wp.data
          .select('core/block-editor')
          .getSettings()
          .mediaUpload({ filesList, onFileChange() {} });
      },
      [...bytes],
    );
  } else {
    await page
      .locator('.moxie-shim input')
      .first()
      .setInputFiles({ name: 'again.jpg', mimeType: 'image/jpeg', buffer: bytes });
  }
  await eventually(() => page.locator('.davix-h2i-upload-notices').allTextContents()).toEqual([
    expect.stringContaining(`is already in the library, as “${HOSTILE}”.`),
  ]);
});
