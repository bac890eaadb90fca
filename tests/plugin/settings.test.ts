import { expect, test } from 'vitest';
import { library } from '../support/library.ts';

const wp = library();
const option = (name: string) => wp.php('return get_option( "davix_h2i_" . $args[0] );', [name]);

/** Sends a tab's form as a browser does, and gives the page that follows. */
async function save(tab: string, fields: Record<string, string>) {
  const page = `/wp-admin/admin.php?page=davix-h2i-settings&tab=${tab}`;
  const headers = { cookie: wp.admin.cookie };
  const form = await (await fetch(wp.site.siteUrl + page, { headers })).text();
  const body = new URLSearchParams({
    option_page: `davix_h2i_${tab}`,
    action: 'update',
    _wpnonce: form.match(/name="_wpnonce" value="(\w+)"/)[1],
    _wp_http_referer: page,
    ...fields,
  });
  return (await fetch(`${wp.site.siteUrl}/wp-admin/options.php`, { method: 'POST', headers, body })).text();
}

/** Puts these options back after the test. */
async function keep(...names: string[]) {
  const options = names.map((name) => `davix_h2i_${name}`);
  await wp.setOptions(
    await wp.php(
      'return array_combine( $args, array_map( fn( $name ) => get_option( $name, null ), $args ) );',
      options,
    ),
  );
}

const GENERAL = [
  'server_url',
  'api_key',
  'auth_mode',
  'idempotency',
  'timeout',
  'retries',
  'h2i_max_payload_kb',
];

test('a blank key keeps the saved one, which is never autoloaded', async () => {
  await keep(...GENERAL);
  await save('general', {
    davix_h2i_server_url: ` ${wp.site.sidecarUrl}/ `,
    davix_h2i_api_key: '',
    davix_h2i_retries: '4',
  });
  expect([await option('api_key'), await option('server_url'), await option('retries')]).toEqual([
    wp.site.apiKey,
    wp.site.sidecarUrl,
    '4',
  ]);

  await save('general', { davix_h2i_server_url: wp.site.sidecarUrl, davix_h2i_api_key: ' a<b>&%20"key ' });
  expect(await option('api_key')).toBe('a<b>&%20"key');
  expect(await wp.php('return isset( wp_load_alloptions()["davix_h2i_api_key"] );')).toBe(false);
});

test('a wrong value is reported, and the saved one stays', async () => {
  await keep(...GENERAL);
  const page = await save('general', {
    davix_h2i_server_url: 'ftp://me:hunter2@sidecar',
    davix_h2i_timeout: '0',
    davix_h2i_api_key: 'line\nbreak',
  });
  expect(page).toContain('Sidecar address&quot; must be an http');
  expect(page).toContain('must be from 1 to 900');
  expect(page).not.toContain('hunter2');
  expect([await option('server_url'), await option('api_key')]).toEqual([wp.site.sidecarUrl, wp.site.apiKey]);
});

test("image defaults keep only the chosen chips' fields, and give a copy its suffix", async () => {
  await keep('image_defaults');
  await save('image', {
    'davix_h2i_image_defaults[chips][]': 'resize',
    'davix_h2i_image_defaults[fields][width]': '200',
    'davix_h2i_image_defaults[fields][height]': '',
    'davix_h2i_image_defaults[fields][blur]': '3',
    'davix_h2i_image_defaults[mode]': 'replace',
    'davix_h2i_image_defaults[suffix]': '_small!',
  });
  expect(await option('image_defaults')).toEqual({
    chips: ['resize'],
    fields: { width: 200 },
    mode: 'replace',
    suffix: '_small',
  });

  const { results } = await wp.call('image/generate', {
    ids: [await wp.add('defaults.png')],
    chips: ['format'],
  });
  expect(results[0].url).toMatch(/defaults_small\.png$/);
});

test('a default template is kept as typed, and cannot break out of a page', async () => {
  await keep('h2i_defaults');
  const html = '</textarea></script><script>alert(1)</script> &amp; \\d {{site.name}}';
  const page = await save('h2i', { 'davix_h2i_h2i_defaults[html]': html });
  expect((await option('h2i_defaults')).html).toBe(html);
  expect(page).toContain('&amp;amp; \\d');

  const mediaLibrary = await fetch(`${wp.site.siteUrl}/wp-admin/upload.php`, {
    headers: { cookie: wp.admin.cookie },
  });
  for (const text of [page, await mediaLibrary.text()]) expect(text).not.toContain('<script>alert(1)');
});

test('the modal is loaded on the media screens only', async () => {
  const loads = async (page: string) =>
    (
      await (
        await fetch(`${wp.site.siteUrl}/wp-admin/${page}`, { headers: { cookie: wp.admin.cookie } })
      ).text()
    ).includes('build/modal.js');
  expect(await loads('upload.php')).toBe(true);
  expect(await loads(`post.php?post=${await wp.add('screen.png')}&action=edit`)).toBe(true);
  expect(await loads(`post.php?post=${await wp.addPost('')}&action=edit`)).toBe(false);
  expect(await loads('index.php')).toBe(false);
});

test("the brand's values are tidied, and one that could break a style sheet is refused", async () => {
  await keep('brand');
  const fields = {
    primary: ' 2271B1',
    accent: 'red; }',
    font: '"Noto Serif"',
    headingFont: 'a"}',
    currency: 'eur',
  };
  const page = await save(
    'brand',
    Object.fromEntries(Object.entries(fields).map(([name, value]) => [`davix_h2i_brand[${name}]`, value])),
  );
  expect(page).toContain('must be a color such as');
  expect(await option('brand')).toMatchObject({
    primary: '#2271b1',
    accent: '',
    font: 'Noto Serif',
    headingFont: '',
    currency: 'EUR',
  });
});
