import { beforeAll, expect, test } from 'vitest';
import { library, MIRROR } from '../support/library.ts';

const wp = library();
let subscriber, author, theirs, own, before, routes;

const onAttachments = (ids: number[]): [string, object?][] => [
  ['tools/analyze', { ids, hash: { type: 'md5' } }],
  ['image/preview', { ids, ...MIRROR }],
  ['image/generate', { ids, ...MIRROR, output: { mode: 'replace' } }],
  ['h2i/preview', { ids, html: 'x' }],
  ['h2i/generate', { ids, html: 'x', output_mode: 'replace' }],
  ['h2i/generate', { attachment_id: ids.at(-1), html: 'x' }],
  [`attachments?ids=${ids}`],
  [`attachments/${ids.at(-1)}/history`],
  [`attachments/${ids.at(-1)}/usage`],
  [`attachments/${ids.at(-1)}/restore`, {}],
  ...['image', 'h2i', 'rerender', 'sizes'].map((type) => ['jobs', { type, ids, ...MIRROR, html: 'x' }]),
  ['jobs', { type: 'image', ids, ...MIRROR, dry_run: true }],
];

beforeAll(async () => {
  [subscriber, author] = [await wp.createUser('subscriber'), await wp.createUser('author')];
  theirs = await wp.add('theirs.jpg');
  await wp.replace(theirs);
  own = await wp.add('own.jpg', undefined, author);
  before = [await wp.whole(theirs), await wp.whole(own)].map(({ hashes }) => hashes);

  // From the site itself, so that a new route cannot be forgotten here.
  const index = (await wp.rest({}, '/davix-h2i/v1')).body.routes;
  routes = Object.entries(index)
    .filter(([route]) => route !== '/davix-h2i/v1')
    .flatMap(([route, { methods }]) =>
      methods.map((method) => [method, route.replace(/\(.*\)/, String(theirs))]),
    );
});

test.each([
  ['a subscriber', () => subscriber, 'davix_h2i_forbidden'],
  ['a login without a nonce', () => ({ cookie: wp.admin.cookie }), 'davix_h2i_invalid_nonce'],
  [
    "a login with another user's nonce",
    () => ({ ...wp.admin, nonce: author.nonce }),
    'davix_h2i_invalid_nonce',
  ],
  ['a visitor', () => ({}), 'davix_h2i_invalid_nonce'],
])('%s is refused on every route', async (_, user, code) => {
  expect(routes.length).toBeGreaterThan(20);
  for (const [method, route] of routes) {
    const body = method === 'POST' ? { ids: [theirs], html: 'x', ...MIRROR } : undefined;
    const answer = await wp.rest(user(), route, body, { method });
    expect([answer.status, answer.body.code], `${method} ${route}`).toEqual([403, code]);
  }
});

test("an author is refused someone else's attachment, alone or among their own, and nothing changes", async () => {
  const files = wp.files(/./);
  for (const [route, body] of [...onAttachments([theirs]), ...onAttachments([own, theirs])]) {
    await wp.refusal(403, 'forbidden_attachment', route, body, author);
  }
  expect([(await wp.whole(theirs)).hashes, (await wp.whole(own)).hashes]).toEqual(before);
  expect(wp.files(/./)).toEqual(files);
});

test("an author cannot use someone else's picture as a logo", async () => {
  const settings = { ids: [own], chips: ['watermark'], fields: { watermarkImage: theirs } };
  await wp.refusal(403, 'forbidden_attachment', 'image/preview', settings, author);
  await wp.refusal(403, 'forbidden_attachment', 'jobs', { type: 'rerender', ...settings }, author);
});

test('an id that is no attachment is refused like a forbidden one', async () => {
  for (const id of [await wp.addPost('text'), 999_999]) {
    await wp.refusal(403, 'forbidden_attachment', 'image/preview', { ids: [id], ...MIRROR });
  }
});

test('an author can work on their own attachment, and owns the copy', async () => {
  const { results } = await wp.call('image/generate', { ids: [own], ...MIRROR }, author);
  expect((await wp.attachment(results[0].attachment_id)).author).toBe(author.id);
});

test('the log and the connection test are for administrators', async () => {
  const editor = await wp.createUser('editor');
  await wp.refusal(403, 'forbidden', 'log', undefined, editor);
  await wp.refusal(403, 'forbidden', 'connection/test', {}, editor);
  for (const page of [
    'admin-post.php?action=davix_h2i_log',
    'admin.php?page=davix-h2i-log-viewer',
    'admin.php?page=davix-h2i-settings',
  ]) {
    const answer = await fetch(`${wp.site.siteUrl}/wp-admin/${page}`, { headers: { cookie: editor.cookie } });
    expect(answer.status, page).toBe(403);
  }
});

test('an application password needs no nonce', async () => {
  const { password } = await wp.call('/wp/v2/users/me/application-passwords', { name: 'script' }, author);
  const analyze = (secret: string) =>
    wp.rest(
      {},
      'tools/analyze',
      { ids: [own], hash: {} },
      { headers: { authorization: `Basic ${btoa(`${author.login}:${secret}`)}` } },
    );
  expect((await analyze(password)).status).toBe(200);
  expect([401, 403]).toContain((await analyze('wrong')).status);
});
