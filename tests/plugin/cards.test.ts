import { expect, test } from 'vitest';
import { download, library } from '../support/library.ts';
import { expectColour, flat, GREEN, view } from '../support/pictures.ts';
import { SWATCH } from './designs.ts';

const wp = library();

/** Its colour is the post's title, which a test can read from the pixels. */
const CARD = { ...SWATCH, bindings: { colour: 'post.title', picture: 'post.image' } };
const [RED, BLUE] = [
  [255, 0, 0],
  [0, 0, 255],
];

const colourOf = async (url: string) => (await view(await download(url))).at(60, 40);
const addPost = async (fields: object, user = wp.admin) =>
  (await wp.call('/wp/v2/posts', { status: 'publish', ...fields }, user)).id;
const edit = (id: number, fields: object) => wp.call(`/wp/v2/posts/${id}`, fields);
const stateOf = (id: number) => wp.call(`cards/${id}`);

async function tagsOf(id: number, query = '') {
  const page = await (await fetch(`${wp.site.siteUrl}/?p=${id}${query}`)).text();
  return [...page.matchAll(/<meta [^>]*"og:image" content="([^"]*)"/g)].map((found) => found[1]);
}

async function runRefreshes() {
  const id = await wp.php(
    `return $wpdb->get_var( "SELECT MAX(id) FROM {$wpdb->prefix}davix_h2i_jobs WHERE details LIKE '%only_stale%'" );`,
  );
  return wp.finish({ id });
}

test('a card is the Open Graph image, and follows the title in the background', async () => {
  const id = await addPost({ title: 'red' });
  const { card } = await wp.call(`cards/${id}`, CARD);
  expect(await tagsOf(id)).toEqual([card.url]);
  expectColour(await colourOf(card.url), RED);

  await edit(id, { title: 'blue' });
  expect((await stateOf(id)).card.is_stale).toBe(true);
  await runRefreshes();
  const [url] = await tagsOf(id);
  expect(url).not.toBe(card.url);
  expectColour(await colourOf(url), BLUE);
  expect((await stateOf(id)).card).toMatchObject({ attachment_id: card.attachment_id, is_stale: false });
  expect((await wp.call(`/wp/v2/media/${card.attachment_id}`)).alt_text).toBe('blue');
});

test("whoever changes a card's render does not get its maker's rights at the next refresh", async () => {
  const author = await wp.createUser('author');
  const { url } = await wp.attachment(await wp.add('card-not-theirs.png', flat(120, 80, `rgb(${GREEN})`)));
  const id = await addPost({ title: 'red' }, author);
  const { card } = await wp.call(`cards/${id}`, CARD);
  await wp.job(
    { type: 'rerender', ids: [card.attachment_id], html: `<div><img src="${url}"></div>` },
    author,
  );

  await edit(id, { title: 'blue' });
  expect((await wp.call(`cards/${id}/refresh`, {})).warnings.join()).toContain('was not sent along');
});

test('an SEO plugin prints the card in place of its own picture, and an unknown one is left alone', async () => {
  wp.plug(`add_action( 'wp_head', function () {
    $own = array( 'og:image' => 'own' );
    $print = fn ( $url ) => printf( '<meta property="og:image" content="%s" />', $url );
    switch ( $_GET['seo'] ?? '' ) {
      case 'yoast':
        $page = apply_filters( 'wpseo_frontend_presentation', (object) array( 'open_graph_images' => array( array( 'url' => 'own' ) ) ) );
        return array_map( $print, array_column( $page->open_graph_images, 'url' ) );
      case 'rank-math': return $print( apply_filters( 'rank_math/opengraph/facebook/image', 'own' ) );
      case 'aioseo': return $print( apply_filters( 'aioseo_facebook_tags', $own )['og:image'] );
      case 'jetpack': return $print( apply_filters( 'jetpack_open_graph_tags', $own )['og:image'] );
      case 'seopress': return print apply_filters( 'seopress_social_og_thumb', '<meta property="og:image" content="own" />' );
      case 'unknown': return $print( 'own' );
    }
  } );`);
  const id = await addPost({ title: 'red' });
  const { card } = await wp.call(`cards/${id}`, CARD);
  for (const plugin of ['yoast', 'rank-math', 'aioseo', 'jetpack', 'seopress']) {
    expect(await tagsOf(id, `&seo=${plugin}`), plugin).toEqual([card.url]);
  }
  expect(await tagsOf(id, '&seo=unknown')).toEqual(['own']);
});

test('a featured card shows the picture whose place it took, never itself, and gives the place back', async () => {
  const picture = await wp.add('card-green.png', flat(120, 80, `rgb(${GREEN})`));
  const id = await addPost({ title: 'red' });
  await wp.php('set_post_thumbnail( $args["id"], $args["picture"] );', { id, picture });
  // Half of it is the picture. A card that showed itself would have a quarter left the second time.
  const half = { ...CARD, css: `${SWATCH.css} img { width: 50vw }`, featured: true, open_graph: false };
  await wp.call(`cards/${id}`, half);
  const { card, featured_media } = await wp.call(`cards/${id}`, half);
  expect(featured_media).toBe(card.attachment_id);
  expectColour((await view(await download(card.url))).at(50, 40), GREEN);
  expect(await tagsOf(id)).toEqual([]);

  const removed = await wp.rest(wp.admin, `cards/${id}`, undefined, { method: 'DELETE' });
  expect(removed.body).toMatchObject({ card: null, featured_media: picture });
  expect((await wp.rest(wp.admin, `/wp/v2/media/${card.attachment_id}`)).status).toBe(404);
});

test("a draft's card is hidden with it, and a protected post's is deleted until it is public again", async () => {
  const id = await addPost({ title: 'red', status: 'draft' });
  const { card } = await wp.call(`cards/${id}`, { ...CARD, featured: true });
  const name = card.url.split('/').at(-1).split('.')[0];
  expect(name).toMatch(/^social-card-\d+-[\da-f]{19}$/);
  expect((await wp.rest({}, `/wp/v2/media?include=${card.attachment_id}`)).body).toEqual([]);

  await edit(id, { status: 'publish', password: 'secret', title: 'blue' });
  expect(wp.files(new RegExp(name))).toEqual([]);
  expect(await stateOf(id)).toMatchObject({ featured_media: 0, card: { url: null, is_stale: false } });
  expect(await tagsOf(id)).toEqual([]);
  for (const route of [`cards/${id}`, `cards/${id}/preview`]) await wp.refusal(409, 'conflict', route, CARD);

  await edit(id, { password: '' });
  await runRefreshes();
  const again = await stateOf(id);
  expect(again.featured_media).toBe(again.card.attachment_id);
  expectColour(await colourOf(again.card.url), BLUE);
});

test('a job checks each post, skips a private one, and is undone whole', async () => {
  const author = await wp.createUser('author');
  const [fresh, had, hidden] = [
    await addPost({ title: 'red' }, author),
    await addPost({ title: 'red' }, author),
    await addPost({ title: 'red', status: 'private' }, author),
  ];
  const theirs = await addPost({ title: 'red' });
  await wp.refusal(403, 'forbidden', 'jobs', { type: 'cards', ids: [fresh, theirs] }, author);
  for (const body of [undefined, {}]) await wp.refusal(403, 'forbidden', `cards/${theirs}`, body, author);

  await wp.call(`cards/${had}`, { ...SWATCH, data: { colour: 'blue' }, open_graph: false });
  const job = await wp.job({ type: 'cards', ids: [fresh, had, hidden], ...CARD, featured: true }, author);
  const items = await wp.items(job);
  expect(items.map(({ id, status }) => [id, status])).toEqual([
    [fresh, 'done'],
    [had, 'done'],
    [hidden, 'skipped'],
  ]);
  expectColour(await colourOf((await stateOf(had)).card.url), RED);

  expect(await wp.finish(await wp.call(`jobs/${job.id}/undo`, {}, author), author)).toMatchObject({
    failed: 0,
  });
  expect(await stateOf(fresh)).toMatchObject({ card: null, featured_media: 0 });
  expect((await wp.rest(wp.admin, `/wp/v2/media/${items[0].attachment_id}`)).status).toBe(404);
  const restored = await stateOf(had);
  expect(restored).toMatchObject({ featured_media: 0, card: { open_graph: false, featured: false } });
  expectColour(await colourOf(restored.card.url), BLUE);
});
