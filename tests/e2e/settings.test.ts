import { expect, onTestFinished, test } from 'vitest';
import { accessibilityFindings, PHONE } from '../support/browser.ts';
import { discs } from './pictures.ts';
import { eventually, pick, studio, useSite } from './studio.ts';

const { wp, visit, open, upload, stored } = useSite({ stockDefaults: true });

const settings = (tab: string) => `admin.php?page=davix-h2i-settings&tab=${tab}`;

/** Puts an option back as it was when the test ends. */
async function borrowOption(name: string) {
  const value = await wp.php("return get_option( $args['name'], null );", { name });
  onTestFinished(() =>
    wp.php(
      "null === $args['value'] ? delete_option( $args['name'] ) : update_option( $args['name'], $args['value'] );",
      { name, value },
    ),
  );
}

async function save(page) {
  await page.getByRole('button', { name: 'Save Changes' }).click();
  await page.getByText('Settings saved.').waitFor();
}

test('with the stock defaults, one click makes a smaller WebP copy', async () => {
  const modal = await open([await upload('stock.png', discs(2).png())]);
  await modal.previewShows(/WebP.* smaller/);
  await modal.button('Save 1 copy').click();
  await modal.ended('1 file saved.');
  expect((await stored((await modal.savedIds())[0])).format).toBe('webp');
});

test('every tab has no serious axe finding and fits a phone', async () => {
  const page = await visit(settings('general'), PHONE);
  const tabs = await page
    .locator('.nav-tab')
    .evaluateAll((links: HTMLAnchorElement[]) => links.map((link) => link.href));
  expect(tabs.length).toBeGreaterThanOrEqual(7);
  for (const tab of tabs) {
    await page.goto(tab);
    await page
      .locator('legend input:not(:checked)')
      .evaluateAll((boxes: HTMLElement[]) => boxes.forEach((box) => box.click()));
    expect(await accessibilityFindings(page, '.wrap'), tab).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), tab).toBe(PHONE.viewport.width);
  }
});

test('the connection test reports success and failure, and the log viewer shows the failure', async () => {
  await borrowOption('davix_h2i_log_enabled');
  const page = await visit(settings('log'));
  await page.locator('.wrap').getByRole('checkbox').check();
  await save(page);
  const popup = page.context().waitForEvent('page');
  await page.getByRole('link', { name: 'Open the log' }).click();
  const viewer = await popup;
  await viewer.waitForLoadState();

  await page.getByRole('link', { name: 'General', exact: true }).last().click();
  await page.waitForURL(/tab=general/);
  const result = page.locator('#davix-h2i-connection-result');
  await page.getByRole('button', { name: 'Test connection' }).click();
  await result.locator('.notice-success').waitFor();
  onTestFinished(
    wp.addPlugin(
      "add_filter( 'pre_http_request', fn () => new WP_Error( 'http_request_failed', 'Cable <b>unplugged' ) );",
    ),
  );
  await page.getByRole('button', { name: 'Test connection' }).click();
  await result.locator('.notice-error').waitFor();

  await viewer.getByRole('button', { name: 'Refresh' }).click();
  await eventually(() => viewer.locator('#davix-h2i-log').textContent()).toContain('unplugged');
  expect(await accessibilityFindings(viewer, '.wrap')).toEqual([]);
});

test('defaults that are set with the chips, the picker and the editors reach the modal', async () => {
  await borrowOption('davix_h2i_image_defaults');
  await borrowOption('davix_h2i_h2i_defaults');
  const logo = await upload('house-logo.png', discs(1).resize(90).png());

  const page = await visit(settings('image'));
  const choose = page.getByRole('button', { name: 'Choose from the library' });
  expect(await choose.isVisible()).toBe(false);
  await page.getByRole('checkbox', { name: 'Watermark' }).check();
  await choose.click();
  await pick(page, [logo]);
  await page.getByAltText('house-logo').waitFor();
  await save(page);

  await page.goto(`${wp.site.siteUrl}/wp-admin/${settings('h2i')}`);
  await page.getByRole('textbox', { name: 'HTML', exact: true }).focus();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText('<p>Fish &amp; chips</p>');
  await save(page);

  await page.goto(`${wp.site.siteUrl}/wp-admin/upload.php?mode=list&davix_h2i_ids=${logo}`);
  const modal = studio(page);
  await modal.panel.getByRole('group', { name: 'Logo' }).getByText('house-logo').waitFor();
  await modal.tab('H2I').click();
  expect(await modal.source('HTML')).toContain('<p>Fish &amp; chips</p>');
});

test('without a connection the modal points to the settings and offers nothing that would fail', async () => {
  onTestFinished(wp.addPlugin("add_filter( 'pre_option_davix_h2i_api_key', '__return_empty_string' );"));
  const modal = studio(await visit('upload.php?mode=list&davix_h2i_ids='));
  const link = modal.dialog.getByRole('link', { name: 'Enter its address and key' });
  expect(await link.getAttribute('href')).toContain('page=davix-h2i-settings');
  expect(await modal.button('Add to the library').isDisabled()).toBe(true);
});
