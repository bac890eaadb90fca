import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { card, icon, ICONS, TITLES } from '../support/graphics.ts';
import { library, TO_WEBP } from '../support/library.ts';
import { BLACK, flat, logo, RED, scene, storedWithOrientation } from '../support/pictures.ts';
import { startTemporarySite } from '../support/site-setup.ts';

// The index covers the whole library, so these tests have one to themselves.
const { site, stop } = await startTemporarySite();
afterAll(stop);
const wp = library(site);

beforeEach(() =>
  wp.php(
    `foreach ( $wpdb->get_col( "SELECT ID FROM $wpdb->posts WHERE post_type = 'attachment'" ) as $id ) wp_delete_attachment( $id, true );`,
  ),
);

const jpeg = (seed: number) => scene(seed).jpeg({ quality: 90 }).toBuffer();
const scan = (user = wp.admin) => wp.job({ type: 'index' }, user);
const groups = async (user = wp.admin) =>
  (await wp.call('duplicates?per_page=100', undefined, user)).groups.map(({ kind, ids }) => [kind, ...ids]);

test('exact and similar copies are listed apart, with the whole, large picture as the keeper', async () => {
  const bytes = await jpeg(1);
  const cropped = await wp.add(
    'cropped.jpg',
    sharp(bytes).extract({ left: 80, top: 0, width: 400, height: 280 }).resize(520),
  );
  const [original, twin] = [await wp.add('original.jpg', bytes), await wp.add('twin.jpg', bytes)];
  const small = await wp.add('small.png', sharp(bytes).resize(240));
  const mirrored = await wp.add('mirrored.jpg', sharp(bytes).flop());
  const turned = await wp.add('turned.jpg', sharp(bytes).rotate(90));
  const tagged = await wp.add('tagged.jpg', await storedWithOrientation(sharp(bytes), 6));
  const made = (await wp.copy(original, TO_WEBP)).attachment_id;
  await wp.add('other.jpg', await jpeg(2));
  expect((await wp.call('duplicates')).index).toEqual({ scanned: false, images: 9, indexed: 0 });

  expect(await scan()).toMatchObject({ status: 'completed', total: 9, done: 9, failed: 0, mode: null });
  const { body, headers } = await wp.rest(wp.admin, 'duplicates');
  expect(body.groups).toEqual([
    { kind: 'exact', score: 1, keep: original, ids: [original, twin] },
    {
      kind: 'similar',
      score: expect.any(Number),
      keep: original,
      ids: [cropped, original, small, mirrored, turned, tagged, made],
    },
  ]);
  expect(body.groups[1].score).toBeLessThan(1);
  expect(headers.get('x-wp-total')).toBe('2');

  const about = (id: number) => body.attachments.find((member) => member.id === id);
  expect([cropped, mirrored, turned, tagged].map((id) => about(id).differences)).toEqual([
    ['cropped'],
    ['mirrored'],
    ['turned'],
    [],
  ]);
  expect([about(made).deliberate, about(small).deliberate]).toEqual([true, false]);
  const onDisk = wp
    .files(/\/twin\b/)
    .reduce((sum, file) => sum + readFileSync(`${wp.uploads}/${file}`).length, 0);
  expect(body.totals.exact).toEqual({ groups: 1, bytes: onDisk });

  const second = await wp.rest(wp.admin, 'duplicates?per_page=1&page=2');
  expect([second.body.groups, second.headers.get('x-wp-totalpages')]).toEqual([[body.groups[1]], '2']);
  expect((await wp.call('duplicates?kind=EXACT')).groups).toEqual([body.groups[0]]);
  await wp.refusal(400, 'invalid_request', 'duplicates?per_page=101');
});

test('plain pictures, icons and cards from one template match only their very selves', async () => {
  const blue = await flat(200, 200, 'blue').png().toBuffer();
  const blues = [await wp.add('blue.png', blue), await wp.add('blue-2.png', blue)];
  await wp.add('white.png', flat(200, 200, 'white'));
  for (const [name, path] of Object.entries(ICONS).slice(0, 2)) {
    for (const colour of ['#000', '#fff']) await wp.add(`${name}.png`, await icon(path, colour));
  }
  for (const title of TITLES.slice(0, 2)) await wp.add('card.png', await card(title));
  const hidden = [
    await wp.add('logo.png', logo(RED, 64, BLACK)),
    await wp.add('logo.png', logo(RED, 64, RED)),
  ];
  await scan();
  expect(await groups()).toEqual([
    ['exact', ...blues],
    ['similar', ...hidden],
  ]);
});

test('a large family is one group, although each member has only a few candidates', async () => {
  const bytes = await jpeg(3);
  const ids = [];
  for (let step = 0; step < 16; step++)
    ids.push(await wp.add('family.jpg', sharp(bytes).resize(140 + 9 * step)));
  await scan();
  expect(await groups()).toEqual([['similar', ...ids]]);
});

test('in any web of matches, all in a group match its first directly, and none is in two groups', async () => {
  const { faults, chain } = await wp.php(String.raw`
    $group = function ( $pairs ) {
      $scores = $copies = array();
      foreach ( $pairs as list( $a, $b ) ) {
        $scores[ $a ][ $b ] = $scores[ $b ][ $a ] = mt_rand( 60, 99 ) / 100;
        list( $copies[ $a ], $copies[ $b ] ) = array( array( $a ), array( $b ) );
      }
      return array( $scores, array_column( iterator_to_array( ( new H2I\Duplicates\Grouping( array() ) )->similar( $copies, $scores ), false ), 'ids' ) );
    };
    mt_srand( 5 );
    for ( $faults = 0, $round = 0; $round < 300; $round++ ) {
      list( $scores, $groups ) = $group( array_map( fn() => array( mt_rand( 1, 15 ), mt_rand( 16, 30 ) ), range( 1, 25 ) ) );
      $all     = array_merge( ...$groups );
      $faults += count( $all ) - count( array_unique( $all ) );
      foreach ( $groups as $ids ) $faults += count( array_diff( array_slice( $ids, 1 ), array_keys( $scores[ $ids[0] ] ) ) );
    }
    return array( 'faults' => $faults, 'chain' => max( array_map( 'count', $group( array_map( fn( $n ) => array( $n, $n + 1 ), range( 1, 40 ) ) )[1] ) ) );`);
  expect({ faults, chain }).toEqual({ faults: 0, chain: 3 });
});

test('the index follows uploads, edits and deletions, and hashes only what is new', async () => {
  const [one, two] = [await jpeg(4), await jpeg(5)];
  const [first, second] = [await wp.add('first.jpg', one), await wp.add('second.jpg', two)];
  await scan();
  const log = `${site.home}/asked.log`;
  wp.plug(
    `add_filter( 'davix_h2i_operation_params', function ( $fields, $operation ) { file_put_contents( '${log}', "$operation\\n", FILE_APPEND ); return $fields; }, 10, 2 );`,
  );

  writeFileSync(log, '');
  const upload = await wp.add('upload.jpg', sharp(one).resize(300));
  expect(readFileSync(log, 'utf8'), 'the upload itself asks the sidecar nothing').toBe('');
  await wp.php('do_action( "davix_h2i_update_index" );');
  const asked = readFileSync(log, 'utf8');
  expect(asked.match(/fingerprint/g)).toHaveLength(1);
  expect(await scan()).toMatchObject({ status: 'completed', total: 0 });
  expect(await groups()).toEqual([['similar', first, upload]]);
  expect(readFileSync(log, 'utf8')).toBe(asked);

  // Another plugin overwrites the file and regenerates. WP-Cron is off.
  const { path } = await wp.attachment(upload);
  writeFileSync(path, two);
  await wp.php('wp_update_attachment_metadata( $args[0], wp_get_attachment_metadata( $args[0] ) );', [
    upload,
  ]);
  expect(await groups()).toEqual([['exact', second, upload]]);

  await wp.replace(upload);
  expect(await groups()).toEqual([['similar', second, upload]]);

  // No hook tells of these. A listed file is checked when it is shown, any other by the next scan.
  writeFileSync(path, await jpeg(6));
  expect(await groups()).toEqual([]);
  copyFileSync((await wp.attachment(first)).path, path);
  expect(await scan()).toMatchObject({ total: 1 });
  expect(await groups()).toEqual([['exact', first, upload]]);

  await wp.php('wp_delete_attachment( $args[0], true );', [first]);
  expect(await groups()).toEqual([]);
  const left = await wp.php(`
    $wpdb->query( "UPDATE {$wpdb->prefix}davix_h2i_fingerprints SET needed = 0" );
    do_action( 'davix_h2i_upkeep' );
    return array_map( fn( $table ) => (int) $wpdb->get_var( "SELECT COUNT(*) FROM {$wpdb->prefix}davix_h2i_$table" ), array( 'fingerprints', 'fingerprint_details', 'likenesses' ) );`);
  expect(left).toEqual([2, 2, 0]);
});

test('a huge group lists all its ids, and describes only the first', async () => {
  const first = await wp.add('many.jpg', await scene(12, 60, 40).jpeg().toBuffer());
  await scan();
  await wp.php(
    `for ( $n = 0; $n < 59; $n++ ) {
      copy( get_attached_file( $args[0] ), $path = get_attached_file( $args[0] ) . "-$n.jpg" );
      wp_insert_attachment( array( 'post_mime_type' => 'image/jpeg' ), $path );
    }`,
    [first],
  );
  await scan();
  const {
    groups: [group],
    attachments,
  } = await wp.call('duplicates');
  expect([group.ids.length, group.keep, attachments.length]).toEqual([60, first, 50]);
});

test('a damaged or missing file fails alone, and a shared file is no duplicate of itself', async () => {
  const bytes = await jpeg(7);
  const ids = [];
  for (const name of ['good', 'good-too', 'damaged', 'missing']) ids.push(await wp.add(`${name}.jpg`, bytes));
  writeFileSync((await wp.attachment(ids[2])).path, 'not a picture');
  rmSync((await wp.attachment(ids[3])).path);
  const lone = await wp.add('lone.jpg', await jpeg(8));
  await wp.php(
    `wp_insert_attachment( array( 'post_mime_type' => 'image/jpeg' ), get_attached_file( $args[0] ) );`,
    [lone],
  );

  const job = await scan();
  expect(job).toMatchObject({ status: 'completed', done: 4, failed: 2, result: { matched: true } });
  const errors = (await wp.items(job)).flatMap(({ error }) => error?.code ?? []);
  expect(errors).toEqual(['davix_h2i_upstream_error', 'davix_h2i_missing_file']);
  expect(await groups()).toEqual([['exact', ids[0], ids[1]]]);
});

test('while the sidecar is down the list still answers and a scan waits, also in its last step', async () => {
  const bytes = await jpeg(9);
  const ids = [await wp.add('down.jpg', bytes), await wp.add('down-too.jpg', sharp(bytes).resize(300))];
  const mend = wp.plug(`add_filter( 'pre_http_request', function ( $answer, $args, $url ) {
    return preg_match( '~/v1/(match|status)~', $url ) ? new WP_Error( 'http_request_failed', 'Connection refused' ) : $answer;
  }, 10, 3 );`);
  await wp.setOptions({ davix_h2i_retries: 0 });
  const job = await scan();
  expect(job).toMatchObject({ status: 'paused', done: 2, outage: expect.any(String) });
  expect(await groups()).toEqual([]);
  mend();
  expect(await wp.finish(job)).toMatchObject({ status: 'completed', result: { matched: true } });
  expect(await groups()).toEqual([['similar', ...ids]]);
});

test('"not duplicates" lasts across scans and edits, can single one out, and can be taken back', async () => {
  const bytes = await jpeg(10);
  const [a, b] = [await wp.add('a.jpg', bytes), await wp.add('b.jpg', bytes)];
  const c = await wp.add('c.jpg', sharp(bytes).resize(300));
  await scan();
  await wp.call('duplicates/ignore', { ids: [c], from: [a] });
  await wp.replace(c, TO_WEBP);
  await scan();
  expect(await groups()).toEqual([['exact', a, b]]);
  expect((await wp.call(`attachments/${a}/similar`)).matches.map(({ id }) => id)).toEqual([b]);

  await wp.call('duplicates/ignore', { ids: [a, b] });
  const d = await wp.add('d.jpg', bytes);
  expect(await groups()).toEqual([['exact', a, d]]);
  expect(new Set((await wp.call('duplicates/ignored')).map(({ ids }) => ids.join()))).toEqual(
    new Set([`${a},${c}`, `${a},${b}`]),
  );

  await wp.call('duplicates/unignore', { ids: [a, b, c] });
  expect(await groups()).toEqual([
    ['exact', a, b, d],
    ['similar', a, c],
  ]);
  await wp.refusal(400, 'invalid_request', 'duplicates/ignore', { ids: [a] });
});

test('an author sees, counts and scans only their own pictures', async () => {
  const author = await wp.createUser('author');
  const bytes = await jpeg(11);
  const theirs = await wp.add('theirs.jpg', bytes);
  const own = await wp.add('own.jpg', bytes, author);
  expect(await scan(author)).toMatchObject({ total: 1 });
  await scan();
  const { body, headers } = await wp.rest(author, 'duplicates');
  expect(body).toMatchObject({
    groups: [],
    attachments: [],
    totals: { exact: { groups: 0 } },
    index: { images: 1 },
  });
  expect(headers.get('x-wp-total')).toBe('0');
  expect((await wp.call(`attachments/${own}/similar`, undefined, author)).matches).toEqual([]);

  const small = await wp.add('own-small.jpg', sharp(bytes).resize(300), author);
  expect(await groups(author)).toEqual([['similar', own, small]]);
  expect((await wp.call(`attachments/${small}/similar`)).matches).toMatchObject([
    { id: theirs, kind: 'similar' },
    { id: own, kind: 'similar' },
  ]);
  await wp.call('duplicates/ignore', { ids: [theirs, own] });
  expect(await wp.call('duplicates/ignored', undefined, author)).toEqual([]);
  await wp.refusal(403, 'forbidden_attachment', `attachments/${theirs}/similar`, undefined, author);
  for (const route of ['ignore', 'unignore']) {
    await wp.refusal(403, 'forbidden_attachment', `duplicates/${route}`, { ids: [own, theirs] }, author);
  }
});
