import { describe, expect, test } from 'vitest';
import { download, library, TO_WEBP } from '../support/library.ts';
import {
  BLACK,
  BLUE,
  expectColour,
  expectQuadrants,
  flat,
  GREEN,
  quadrants,
  RED,
  scene,
  storedWithOrientation,
  view,
  YELLOW,
} from '../support/pictures.ts';

const wp = library();
const pictureOf = async (id: number) => view((await wp.whole(id)).bytes);

async function rerender(id: number, changes: object = {}) {
  const [item] = await wp.items(await wp.job({ type: 'rerender', ids: [id], ...changes }));
  return item;
}

async function stamp() {
  const watermarkImage = await wp.add('stamp.png', flat(100, 100, 'black'));
  return {
    chips: ['watermark'],
    fields: { watermarkImage, watermarkOpacity: 1, watermarkMargin: 0, watermarkPosition: 'top-left' },
  };
}

describe('a re-render', () => {
  test('starts from the source, so quality does not decay and can come back', async () => {
    const id = await wp.add('decay.png', scene(7));
    const jpeg = (quality: number) => ({ chips: ['format'], fields: { format: 'jpeg', quality } });
    const best = await download((await wp.call('image/preview', { ids: [id], ...jpeg(95) })).results[0].url);
    await wp.replace(id, jpeg(10));
    const { hashes } = await wp.whole(id);

    await rerender(id);
    expect((await wp.whole(id)).hashes).toEqual(hashes);
    await rerender(id, { fields: { quality: 95 } });
    expect((await wp.whole(id)).bytes).toEqual(best);
  });

  test('moves or removes a watermark from an earlier step, and never stamps it twice', async () => {
    const id = await wp.add('stamped.png');
    const watermark = await stamp();
    await wp.replace(id, watermark);
    await wp.replace(id, TO_WEBP);
    expect(
      (await wp.call('image/preview', { ids: [id], ...watermark })).results[0].warnings.join(),
    ).toContain('already has a watermark');

    expect(
      await rerender(id, { chips: ['watermark'], fields: { watermarkPosition: 'bottom-right' } }),
    ).toMatchObject({ status: 'done', format: 'webp' });
    const moved = await pictureOf(id);
    expectColour(moved.at(10, 10), RED);
    expectColour(moved.at(390, 290), BLACK);

    await rerender(id, { fields: { watermarkPosition: null } });
    expectColour((await pictureOf(id)).at(200, 150), BLACK);
    await rerender(id, { remove_chips: ['watermark'] });
    expectQuadrants(await pictureOf(id));
  });

  test('of a copy uses its source as it was, and says when that is gone', async () => {
    const source = await wp.add('source.png');
    const { attachment_id: copy } = await wp.copy(source, TO_WEBP);
    await wp.replace(source, await stamp());
    await rerender(copy, { fields: { width: 200 } });
    const picture = await pictureOf(copy);
    expect(picture.width).toBe(200);
    expectColour(picture.at(5, 5), RED);

    await wp.php('wp_delete_attachment( $args[0], true );', [source]);
    expect(await rerender(copy)).toMatchObject({
      status: 'failed',
      error: { message: expect.stringContaining('has been deleted') },
    });
  });

  test("of a card uses today's data, and never puts the card into itself", async () => {
    await wp.setOptions({ blogdescription: `rgb(${RED})` });
    const id = await wp.add('card.png', flat(50, 50, `rgb(${YELLOW})`));
    const html =
      '<body style="margin:0;background:{{site.description}}"><img src="{{attachment.url}}" width="100" height="100">';
    await wp.call('h2i/generate', {
      attachment_id: id,
      html,
      width: 300,
      height: 200,
      output_mode: 'replace',
    });

    await wp.setOptions({ blogdescription: `rgb(${BLUE})` });
    await rerender(id, { width: 500 });
    const card = await pictureOf(id);
    expect([card.width, card.height]).toEqual([500, 200]);
    expectColour(card.at(400, 100), BLUE);
    expectColour(card.at(90, 90), YELLOW);
  });

  test('of a card takes its style sheet away when that is sent empty', async () => {
    const card = { html: 'Text', css: `html{background:rgb(${BLACK})}`, width: 90, height: 90 };
    const [{ attachment_id: id }] = (await wp.call('h2i/generate', card)).results;
    await rerender(id, { css: '' });
    expectColour((await pictureOf(id)).at(80, 80), [255, 255, 255]);
  });

  test('leaves an upload alone, unless it is given settings', async () => {
    const id = await wp.add('unmade.png');
    expect(await rerender(id)).toMatchObject({
      status: 'skipped',
      warnings: [expect.stringContaining('nothing to run again')],
    });
    await rerender(id, { fields: { flipH: true } });
    await rerender(id, { fields: { flipH: true } });
    expectQuadrants(await pictureOf(id), [GREEN, RED, YELLOW, BLUE]);
  });
});

describe('regenerating sizes', () => {
  const THEME = `
    add_filter( 'big_image_size_threshold', fn() => 900 );
    add_filter( 'intermediate_image_sizes_advanced', fn( $sizes ) => array_diff_key( $sizes, array( 'medium_large' => 0 ) ) );
    add_action( 'init', function () {
      add_image_size( 'corner', 100, 200, array( 'right', 'bottom' ) );
      add_image_size( 'banner', 2000, 101, true );
      add_image_size( 'tall', 0, 77 );
      add_image_size( 'twin', 300, 300 );
    } );`;
  const withoutBytes = (meta) =>
    JSON.parse(JSON.stringify(meta, (key, value) => (key === 'filesize' ? undefined : value)));

  test.each([
    ['large.jpg', () => quadrants(1201, 799).jpeg().toBuffer()],
    ['sideways.jpg', () => storedWithOrientation(quadrants(333, 500), 6)],
    ['large.png', () => quadrants(1000, 333).png().toBuffer()],
    ['tiny.webp', () => quadrants(90, 60).webp().toBuffer()],
  ])("gives %s core's names, sides, crops and metadata", async (name, make) => {
    wp.plug(THEME);
    const id = await wp.add(name, await make());
    const core = await wp.whole(id);
    const pictures = async ({ meta, sizeUrl }) =>
      Promise.all(
        Object.keys(meta.sizes)
          .sort()
          .map(async (size) => view(await download(sizeUrl(size)))),
      );
    const corePictures = await pictures(core);

    expect(await wp.job({ type: 'sizes', ids: [id] })).toMatchObject({ done: 1, failed: 0 });
    const ours = await wp.whole(id);
    expect(withoutBytes(ours.meta)).toEqual(withoutBytes(core.meta));
    (await pictures(ours)).forEach((picture, index) => {
      for (const [x, y] of [
        [0.1, 0.1],
        [0.9, 0.1],
        [0.1, 0.9],
        [0.9, 0.9],
      ]) {
        expectColour(
          picture.at(x * picture.width, y * picture.height),
          corePictures[index].at(x * picture.width, y * picture.height),
          20,
        );
      }
    });

    await wp.restore(id);
    expect((await wp.whole(id)).hashes).toEqual(core.hashes);
  });

  test("follows core's filters for format and quality, and does not copy the main file", async () => {
    const id = await wp.add('filtered.jpg', scene(2));
    const before = await wp.whole(id);
    wp.plug(
      `add_filter( 'image_editor_output_format', fn() => array( 'image/jpeg' => 'image/webp' ) ); add_filter( 'wp_editor_set_quality', fn() => 5 );`,
    );
    await wp.job({ type: 'sizes', ids: [id] });
    const { meta, bytes } = await wp.whole(id);
    expect(bytes).toEqual(before.bytes);
    expect(meta.sizes.medium.file).toBe('filtered-300x200.webp');
    expect(meta.sizes.medium.filesize).toBeLessThan(before.meta.sizes.medium.filesize / 3);
    expect(wp.files(new RegExp(before.hashes['filtered.jpg']))).toEqual([]);
  });
});

test("a preset is shared, works wherever settings do, and is its author's to change", async () => {
  const author = await wp.createUser('author');
  const preset = await wp.call('presets', {
    name: "Blog's <small>",
    chips: ['resize', 'format'],
    fields: { width: 100, format: 'webp', blur: 3 },
  });
  expect(await wp.call('presets', undefined, author)).toEqual([
    {
      id: preset.id,
      name: "Blog's <small>",
      type: 'image',
      settings: { chips: ['format', 'resize'], fields: { format: 'webp', width: 100 } },
      can_edit: false,
    },
  ]);

  const id = await wp.add('preset.png');
  expect(await wp.copy(id, { preset: "blog's <SMALL>", fields: { width: 50 } })).toMatchObject({
    format: 'webp',
    width: 50,
  });
  expect((await wp.items(await wp.job({ type: 'image', ids: [id], preset: preset.id })))[0]).toMatchObject({
    format: 'webp',
    width: 100,
  });
  await wp.refusal(400, 'invalid_request', 'h2i/preview', { preset: preset.id });
  await wp.refusal(403, 'forbidden', 'presets', { name: preset.name, ...TO_WEBP }, author);

  const remove = async (user) =>
    (await wp.rest(user, `presets/${preset.id}`, undefined, { method: 'DELETE' })).status;
  expect([await remove(author), await remove(wp.admin), await remove(wp.admin)]).toEqual([403, 200, 404]);
});

test("auto-optimize stamps the site's logo for any uploader, and a copy or a re-render gets no second one", async () => {
  const watermark = await stamp();
  watermark.fields.watermarkOpacity = 0.5;
  await wp.setOptions({ davix_h2i_auto_optimize: { enabled: 1, ...watermark } });
  const runCron = () => wp.php('do_action( "davix_h2i_run_jobs" );');
  const HALF = RED.map((level) => level / 2);

  const id = await wp.add('by-author.png', undefined, await wp.createUser('author'));
  await runCron();
  expectColour((await pictureOf(id)).at(10, 10), HALF);
  const { attachment_id: copy } = await wp.copy(id, TO_WEBP);
  await runCron();
  expect((await rerender(copy, watermark)).warnings.join()).toContain('watermark already');
  expectColour((await pictureOf(copy)).at(10, 10), HALF);
});

test("a watermark's fields alone add none to a picture that has none", async () => {
  const id = await wp.add('unstamped.png');
  await wp.replace(id, TO_WEBP);
  await rerender(id, { fields: (await stamp()).fields });
  expectQuadrants(await pictureOf(id));
  expectColour((await pictureOf(id)).at(10, 10), RED);
});
