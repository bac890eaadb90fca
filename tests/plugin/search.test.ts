import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { booklet, FILLER, photographed } from '../support/booklets.ts';
import { library } from '../support/library.ts';
import type { User } from '../support/wordpress.ts';

const wp = library();
const ours = new Set<number>();
let [report, japanese] = [0, 0];

async function add(name: string, bytes: Buffer, fields = {}) {
  const id = await wp.upload(wp.admin, name, bytes, fields);
  ours.add(id);
  return id;
}
const read = (...ids: number[]) => wp.job({ type: 'text', ids });
const search = (words: string, user: Partial<User> = wp.admin) =>
  wp.rest(user, `/wp/v2/media?per_page=100&search=${encodeURIComponent(words)}`);

/** Where this file's attachments are found, by id. */
async function found(words: string, user?: Partial<User>) {
  const items = (await search(words, user)).body.filter(({ id }) => ours.has(id));
  return Object.fromEntries(
    items.map(({ id, davix_h2i_match: at }) => [id, at && `${at.page}: ${at.match}`]),
  );
}

/** Runs the jobs that uploads and changes have queued. */
async function catchUp() {
  const isWaiting = ({ type, status }) => type === 'text' && status !== 'completed';
  for (const job of (await wp.call('jobs')).filter(isWaiting)) await wp.finish(job);
}

beforeAll(async () => {
  const pages = Array.from({ length: 30 }, () => FILLER);
  pages[1] += `\nThe Café Müller gave 50% off, or £12, on snake_case mugs.\nO’Brien said "hello there" to C:\\temp.`;
  pages[27] += '\nA wombat has quarterly invoices. <b>Tags</b> &amp; 50 cents stay text, as does snakeycase.';
  report = await add('yearly-ledger.pdf', await booklet(...pages));
  const html = `<p style="width:4.5em">本日は東京都の天気予報です</p><p>서울특별시의 날씨 · Привет, Ёжик</p><p>${FILLER}</p>`;
  japanese = (await wp.call('h2i/generate', { html, format: 'pdf', pdfFormat: 'A4' })).results[0]
    .attachment_id;
  ours.add(japanese);
  expect(await found('wombat')).toEqual({});
  expect(await read(report, japanese)).toMatchObject({ done: 2, failed: 0, mode: null });
});

test.each([
  ['wombat', '28: wombat'],
  ['INVOICE', '28: invoice'],
  ['cafe muller', '2: Müller'],
  ['"wombat has quart"', '28: wombat has quart'],
  ['wombat mugs', '28: wombat'],
  ['ledger wombat', '28: wombat'],
  ['wombat -platypus', '28: wombat'],
  ['50%', '2: 50%'],
  ['%', '2: %'],
  ['£12', '2: £12'],
  ['snake_case', '2: snake_case'],
  ["o'brien", '2: O’Brien'],
  ['"', '2: "'],
  ['C:\\\\temp', '2: C:\\temp'],
  ['&amp;', '28: &amp;'],
  ['ledger', null],
  ['wombat platypus', undefined],
  ['"has wombat"', undefined],
  ['wombat -mugs', undefined],
  ['wombat -ledger', undefined],
  ['wom%at', undefined],
  ['w_mbat', undefined],
  ['12%', undefined],
  ["wombat') OR 1=1 -- {jobs}", undefined],
])('a search for %s gives %s', async (words, place) => {
  expect(await found(words)).toEqual(place === undefined ? {} : { [report]: place });
});

test('Chinese, Japanese and Korean are found inside a word and across a line', async () => {
  for (const [words, match] of [
    ['東京都', '東京都'],
    ['予', '予'],
    ['天気予報\u3000本日', '天気予報'],
    ['특별시', '특별시'],
    ['ежик', 'Ёжик'],
  ]) {
    expect(await found(words), words).toEqual({ [japanese]: `1: ${match}` });
  }
  expect(await found('京東')).toEqual({});
});

test("a text's index has the tokens of each of its phrases, and the snippet is that phrase", async () => {
  const word = fc.string({
    unit: fc.constantFrom(...'azZ09éİßΣя_%\'"-*+東京あ한ก😀'),
    minLength: 1,
    maxLength: 5,
  });
  const cases = fc.sample(fc.tuple(...Array(3).fill(fc.array(word, { minLength: 1, maxLength: 3 }))), {
    seed: 7,
    numRuns: 300,
  });
  const failures = await wp.php(
    `$failures = array();
    foreach ( $args as list( $before, $phrase, $after ) ) {
      $text  = H2I\\Search\\Spelling::clean( implode( ' ', array_merge( $before, $phrase, $after ) ) );
      $term  = H2I\\Search\\SearchTerms::folded( implode( ' ', $phrase ) );
      $index = H2I\\Search\\Spelling::index( H2I\\Search\\Spelling::fold( $text ) ) . ' ';
      $found = H2I\\Search\\Snippet::find( array( 1 => $text ), $term );
      $tokens = H2I\\Search\\Spelling::tokens( $term );
      $lacks = array_filter( $tokens, fn ( $token ) => false === strpos( $index, str_replace( '* ', '', " $token " ) ) );
      if ( ! $tokens || $lacks || 0 !== strpos( H2I\\Search\\Spelling::fold( $found['match'] ), $term ) ) $failures[] = array( $text, $term );
    }
    return $failures;`,
    cases,
  );
  expect(failures).toEqual([]);
});

test('nobody finds the content of a file that they may not see, not even as a count', async () => {
  const [subscriber, author] = [await wp.createUser('subscriber'), await wp.createUser('author')];
  const secret = await booklet(`${FILLER}\nnumbat`);
  const hidden = [];
  for (const fields of [{ post_status: 'private' }, { post_status: 'draft' }, { post_password: 'x' }]) {
    hidden.push(await add('hidden.pdf', secret, { post: String(await wp.addPost('', fields)) }));
  }
  const open = await add('open.pdf', secret, { post: String(await wp.addPost('')) });
  await read(...hidden, open);

  expect(Object.keys(await found('numbat'))).toHaveLength(4);
  for (const [user, ids] of [
    [author, [open]],
    [subscriber, []],
    [{}, []],
  ] as const) {
    const { body, headers } = await search('numbat', user);
    expect([body.map(({ id }) => id), headers.get('x-wp-total')]).toEqual([ids, String(ids.length)]);
  }
  // Found by its name, it gives nothing away, and leaving a word out is no way to ask either.
  expect(Object.values(await found('hidden', author)).filter(Boolean)).toEqual([]);
  expect(await found('hidden -numbat', author)).toEqual(await found('hidden -bilby', author));

  const grid = await fetch(`${wp.site.siteUrl}/wp-admin/admin-ajax.php`, {
    method: 'POST',
    body: new URLSearchParams({ action: 'query-attachments', 'query[s]': 'numbat' }),
    headers: { cookie: author.cookie },
  });
  expect((await grid.json()).data).toMatchObject([{ id: open, 'davixH2iMatch:numbat': { place: 'Page 1' } }]);
});

test('a scan is read two pages a step, and a second job reads nothing again', async () => {
  const scans = await Promise.all(
    ['Harbour', 'Lantern', 'Meadow'].map((word) => photographed(`The ${word} report`)),
  );
  const ids = [
    await add('scanned.pdf', await booklet(`${FILLER}\ncover`, ...scans)),
    await add('sign.png', scans[1]),
  ];
  wp.plug(`add_filter( 'davix_h2i_operation_params', function ( $fields ) {
    if ( 'auto' === ( $fields['ocr'] ?? '' ) ) update_option( 'ocr_steps', get_option( 'ocr_steps' ) . " {$fields['pages']}" );
    return $fields;
  } );`);
  expect(await wp.items(await read(...ids))).toMatchObject([
    { status: 'done', pages_read: 4, pages_scanned: 3 },
    { status: 'done', pages_read: 1, pages_scanned: 1 },
  ]);
  expect(await found('lantern')).toEqual({ [ids[0]]: '3: Lantern', [ids[1]]: '1: Lantern' });
  expect(await read(...ids)).toMatchObject({ skipped: 2 });
  expect(await wp.php(`return get_option( 'ocr_steps' );`)).toBe(' 2-3 4-5 1-2');
});

test('the text follows its file: a change, a password, a restore, another tool and the end', async () => {
  await wp.setOptions({ davix_h2i_search_uploads: 'pdf' });
  const id = await add('moving.pdf', await booklet(`${FILLER}\nquokka`, `${FILLER}\ndingo`));
  const change = (body: object) =>
    wp.call('pdf/generate', { ids: [id], output: { mode: 'replace' }, ...body });
  await catchUp();
  expect(await found('dingo')).toEqual({ [id]: '2: dingo' });

  await change({ action: 'pages', fields: { order: '2' } });
  expect(await found('quokka')).toEqual({});
  await catchUp();
  expect(await found('dingo')).toEqual({ [id]: '1: dingo' });

  const rows = (table: string) =>
    wp.php(
      `return (int) $wpdb->get_var( "SELECT COUNT(*) FROM {$wpdb->prefix}davix_h2i_${table} WHERE attachment_id = ${id}" );`,
    );
  await change({ action: 'protect', password: 'secret' });
  expect(await rows('text_parts')).toBe(0);
  await catchUp();
  expect(await found('dingo')).toEqual({});
  await wp.restore(id);
  await catchUp();
  expect(await found('dingo')).toEqual({ [id]: '1: dingo' });

  writeFileSync((await wp.attachment(id)).path, await booklet(`${FILLER}\nechidna`));
  await wp.php(`wp_update_attachment_metadata( ${id}, array( 'filesize' => 1 ) );`);
  await catchUp();
  expect([await found('dingo'), await found('echidna')]).toEqual([{}, { [id]: '1: echidna' }]);

  await wp.rest(wp.admin, `/wp/v2/media/${id}?force=true`, undefined, { method: 'DELETE' });
  expect([await rows('text_parts'), await rows('text_files')]).toEqual([0, 0]);
});

test('an administrator can delete all text', async () => {
  const { body } = await wp.rest(wp.admin, 'text', undefined, { method: 'DELETE' });
  expect(body.pages).toBeGreaterThan(30);
  expect(await found('wombat')).toEqual({});
  expect(await wp.call('text')).toEqual({ files: 0, pages: 0 });
});
