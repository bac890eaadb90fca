import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { BUILT_PLUGIN } from '../../scripts/setup/paths.ts';
import { accessibilityFindings, useBrowser } from '../support/browser.ts';
import { startTemporarySite } from '../support/site-setup.ts';
import { wordpress } from '../support/wordpress.ts';

const { site, stop } = await startTemporarySite();
afterAll(stop);
const wp = wordpress(site);
const visit = useBrowser(site);

/** A test site starts with the plugin, so it is uninstalled with all its data. */
async function removePlugin() {
  await wp.php(
    "update_option( 'davix_h2i_delete_data', 1 ); deactivate_plugins( 'davix-h2i/davix-h2i.php' );",
  );
  const traces = await wp.php(`
    uninstall_plugin( 'davix-h2i/davix-h2i.php' );
    return array_merge(
      $wpdb->get_col( "SHOW TABLES LIKE '%davix%'" ),
      $wpdb->get_col( "SELECT option_name FROM $wpdb->options WHERE option_name LIKE 'davix%'" )
    );`);
  expect(traces).toEqual([]);
  rmSync(join(site.root, 'wp-content/plugins/davix-h2i'), { recursive: true });
}

test("the zip is within PHP's default upload limit", () => {
  expect(statSync(`${BUILT_PLUGIN}.zip`).size).toBeLessThan(2 * 1024 * 1024);
});

test('uploaded to a clean WordPress, the plugin leads its owner to a working connection', async () => {
  await removePlugin();
  const admin = await wp.admin();
  const page = await visit(admin, 'plugin-install.php?tab=upload');
  await page.locator('#pluginzip').setInputFiles(`${BUILT_PLUGIN}.zip`);
  await page.getByRole('button', { name: 'Install Now' }).click();
  await page.getByRole('link', { name: 'Activate Plugin' }).click();

  await page.getByRole('link', { name: 'Set up H2I Studio' }).click();
  await page.getByText('npx h2i-sidecar doctor').waitFor();
  await page.waitForLoadState();
  expect(await accessibilityFindings(page, '.wrap')).toEqual([]);

  const result = page.locator('#davix-h2i-connection-result');
  const connect = async (key: string) => {
    await page.getByLabel('Sidecar address').fill(site.sidecarUrl);
    await page.getByLabel('API key').fill(key);
    await page.getByRole('button', { name: 'Save Changes' }).click();
  };
  await connect('a-mistyped-key');
  expect(await result.locator('.notice-error').textContent()).toMatch(/key/);
  await connect(site.apiKey);
  expect(await result.locator('.notice-success').textContent()).toMatch(/^Connected to sidecar/);
  expect(await page.getByText('npx h2i-sidecar doctor').isVisible()).toBe(false);

  const plugins = await page.request.get(`${site.siteUrl}/wp-admin/plugins.php`);
  expect(await plugins.text()).not.toContain('davix-h2i-setup-notice');
  const made = await wp.rest(admin, 'h2i/generate', { html: '<h1>Hello</h1>', width: 120, height: 60 });
  expect(made.body.results).toMatchObject([{ ok: true, width: 120, height: 60 }]);
  expect(wp.pluginErrors()).toEqual([]);
});
