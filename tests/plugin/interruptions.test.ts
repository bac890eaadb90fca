import { describe, expect, test } from 'vitest';
import { library, MIRROR, TO_WEBP } from '../support/library.ts';
import { sidecarProxy } from '../support/sidecar-proxy.ts';

const wp = library();

/** Generates in a PHP process of its own, which is killed at a step. */
const generateAndDie = (id: number, settings: object, mode: string, step: string) =>
  expect(
    wp.php(
      `wp_set_current_user( 1 );
      add_action( 'davix_h2i_change_step', fn( $step ) => $step === $args['step'] && posix_kill( getmypid(), 9 ) );
      $request = new WP_REST_Request( 'POST', '/davix-h2i/v1/image/generate' );
      $request->set_body_params( $args['body'] );
      return rest_do_request( $request )->get_data();`,
      { step, body: { ids: [id], ...settings, output: { mode } } },
    ),
  ).rejects.toThrow('PHP failed');

const settle = () => wp.php('do_action( "davix_h2i_upkeep" );');
const litter = () => wp.files(/staging|\.h2i-/);

/** Only the last three steps are past the point of no return. */
const COMMITTED = ['committed', 'linked', 'tidied'];

describe.each([
  [
    'that keeps its names',
    MIRROR,
    ['planned', 'backed_up', 'added', 'staged', 'overwritten', 'switched', 'announced', ...COMMITTED],
  ],
  ['to another format', TO_WEBP, ['planned', 'backed_up', 'added', 'switched', 'announced', ...COMMITTED]],
])('a replace %s', (_, settings, steps) => {
  test.each(steps)('leaves the attachment whole when PHP is killed after "%s"', async (step) => {
    const stem = `killed-${steps.length}-${step}`;
    const id = await wp.add(`${stem}.png`);
    const before = await wp.whole(id);
    const post = await wp.addPost(before.sizeUrl('medium'));
    await generateAndDie(id, settings, 'replace', step);

    const interrupted = await wp.whole(id);
    const oldFiles = Object.values(interrupted.hashes).filter((hash) =>
      Object.values(before.hashes).includes(hash),
    );
    expect([0, 3], 'all of its files are old, or none').toContain(oldFiles.length);
    expect((await fetch(await wp.contentOf(post))).status).toBe(200);

    await settle();
    const settled = await wp.whole(id);
    expect(
      wp
        .files(new RegExp(stem))
        .map((file) => file.split('/').at(-1))
        .sort(),
    ).toEqual(Object.keys(settled.hashes).sort());
    expect(await wp.contentOf(post)).toBe(settled.sizeUrl('medium'));
    expect(litter()).toEqual([]);
    if (settings === MIRROR)
      expect((await fetch(interrupted.sizeUrl('medium'))).url).toBe(settled.sizeUrl('medium'));
    if (COMMITTED.includes(step)) {
      expect(settled.hashes).not.toEqual(before.hashes);
      await wp.restore(id);
    }
    expect(await wp.whole(id)).toMatchObject({ path: before.path, hashes: before.hashes, meta: before.meta });
  });
});

test.each(['planned', 'added', 'switched', 'announced'])(
  'a copy that is killed after "%s" leaves nothing behind',
  async (step) => {
    const id = await wp.add(`copied-${step}.png`);
    const files = wp.files(/^\d/);
    await generateAndDie(id, MIRROR, 'copy', step);
    await settle();
    expect(wp.files(/^\d/)).toEqual(files);
    expect(await wp.call(`/wp/v2/media?search=copied-${step}`)).toHaveLength(1);
  },
);

test('the next change settles an interrupted one first', async () => {
  const id = await wp.add('next.png');
  await generateAndDie(id, { chips: ['padding'], fields: { pad: 4 } }, 'replace', 'overwritten');
  expect((await wp.replace(id)).width).toBe(400);
  expect(await wp.versions(id)).toHaveLength(2);
  expect(litter()).toEqual([]);
});

test.each([
  ['throws', 'throw new Exception( "Broken plugin" );'],
  ['runs out of memory', 'for ( $held = array(); ; ) $held[] = str_repeat( "x", 1 << 20 );'],
])('a replace is taken back at once when another plugin %s', async (_, failure) => {
  const id = await wp.add('hooked.png');
  const before = await wp.whole(id);
  wp.plug(`add_filter( 'wp_generate_attachment_metadata', function () { ${failure} } );`);
  expect(
    (await wp.rest(wp.admin, 'image/generate', { ids: [id], ...MIRROR, output: { mode: 'replace' } })).status,
  ).toBe(500);
  await expect.poll(litter, { timeout: 10_000 }).toEqual([]);
  expect(await wp.whole(id)).toMatchObject({ path: before.path, hashes: before.hashes, meta: before.meta });
});

// The transform, its download, the sizes and their two downloads.
test.each([1, 2, 3, 4, 5])('nothing changes when the sidecar dies at request %d', async (fatal) => {
  const id = await wp.add('orphaned.png');
  const [before, files] = [await wp.whole(id), wp.files(/./)];
  const proxy = await sidecarProxy(
    wp.site.sidecarUrl,
    (incoming) => proxy.seen.length >= fatal && !!incoming.socket.destroy(),
  );
  await wp.setOptions({ davix_h2i_server_url: proxy.url, davix_h2i_retries: 0 });
  await wp.refusal(502, 'transport_error', 'image/generate', {
    ids: [id],
    ...MIRROR,
    output: { mode: 'replace' },
  });
  expect(await wp.whole(id)).toMatchObject({ hashes: before.hashes, meta: before.meta });
  expect(wp.files(/./)).toEqual(files);
});

test('hooks that throw after the commit give a warning, and hold nothing up', async () => {
  const id = await wp.add('committed.png');
  const post = await wp.addPost((await wp.whole(id)).url);
  wp.plug(
    `foreach ( array( 'wp_delete_file', 'davix_h2i_links_updated', 'davix_h2i_attachment_changed' ) as $hook ) add_filter( $hook, function () { throw new Exception( 'Expired' ); } );`,
  );
  const { url, warnings } = await wp.replace(id, TO_WEBP);
  expect(warnings.join()).toContain('Expired');
  expect(await wp.contentOf(post)).toBe(url);
  expect(wp.files(/\/committed.*png$/)).toEqual([]);
});

test('a change that brings PHP down whenever it is settled soon stops taking the admin along', async () => {
  const id = await wp.add('poison.png');
  await generateAndDie(id, TO_WEBP, 'replace', 'committed');
  const remove = wp.plug(`add_action( 'davix_h2i_change_step', fn() => exit );`);
  const loads = async () =>
    (
      await (
        await fetch(`${wp.site.siteUrl}/wp-admin/upload.php`, { headers: { cookie: wp.admin.cookie } })
      ).text()
    ).includes('</html>');
  expect([await loads(), await loads(), await loads(), await loads()]).toEqual([false, false, false, true]);
  remove();
  await wp.restore(id);
  expect((await wp.whole(id)).mime).toBe('image/png');
});

test('a change stops when its database connection has dropped, since its locks went with it', async () => {
  const id = await wp.add('dropped.png');
  const files = wp.files(/./);
  wp.plug(
    `add_filter( 'intermediate_image_sizes_advanced', function ( $sizes ) { $GLOBALS['wpdb']->close(); $GLOBALS['wpdb']->db_connect(); return $sizes; } );`,
  );
  for (const mode of ['copy', 'replace'])
    await wp.refusal(409, 'busy', 'image/generate', { ids: [id], ...MIRROR, output: { mode } });
  expect(wp.files(/./)).toEqual(files);
});
