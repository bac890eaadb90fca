import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { download, library, MIRROR, TO_WEBP } from '../support/library.ts';
import {
  BLACK,
  BLUE,
  expectColour,
  expectQuadrants,
  flat,
  GREEN,
  logo,
  quadrants,
  RED,
  scene,
  view,
  WHITE,
  YELLOW,
} from '../support/pictures.ts';

const wp = library();
let id;

beforeAll(async () => {
  id = await wp.add('quadrants.png');
});

async function preview(chips: string[], fields: object, of = id) {
  const [result] = (await wp.call('image/preview', { ids: [of], chips, fields })).results;
  const bytes = await download(result.url);
  return { result, bytes, picture: await view(bytes) };
}

describe('chips', () => {
  test('smart makes a photo smaller, and meets a target size', async () => {
    const photo = await wp.add('smart.jpg', await scene(1, 900, 600).jpeg({ quality: 100 }).toBuffer());
    const { result } = await preview(['smart'], {}, photo);
    expect(result.bytes).toBeLessThan(result.original_bytes / 2);
    expect((await preview(['smart'], { targetSizeKB: 25 }, photo)).bytes.length).toBeLessThanOrEqual(
      25 * 1024,
    );
  });

  test('format converts, and reports the file that it made', async () => {
    const { result, bytes } = await preview(['format'], { format: 'JPG', quality: '70' });
    expect(result).toMatchObject({
      id,
      format: 'jpeg',
      width: 400,
      height: 300,
      bytes: bytes.length,
      warnings: [],
    });
    expect((await sharp(bytes).metadata()).format).toBe('jpeg');
  });

  test.each([
    ['resize', { width: 200 }, [200, 150], [10, 10], RED],
    [
      'resize',
      { width: 100, height: 100, resizeMode: 'cover', coverPosition: 'right' },
      [100, 100],
      [45, 10],
      GREEN,
    ],
    ['crop', { cropX: 200, cropWidth: 150, cropHeight: 100 }, [150, 100], [10, 10], GREEN],
    ['transform', { rotate: 90 }, [300, 400], [10, 10], BLUE],
    ['transform', { flipH: 'true', flipV: '1' }, [400, 300], [10, 10], YELLOW],
    ['effects', { brightness: 0 }, [400, 300], [10, 10], BLACK],
    ['padding', { padLeft: 20, padColor: 'white' }, [420, 300], [10, 10], WHITE],
    ['frame', { border: 15, borderColor: '#000' }, [430, 330], [10, 10], BLACK],
  ])('%s with %o', async (chip, fields, size, [x, y], colour) => {
    const { picture } = await preview([chip], fields);
    expect([picture.width, picture.height]).toEqual(size);
    expectColour(picture.at(x, y), colour);
  });

  test('background fills what is transparent', async () => {
    const fields = { backgroundColor: '#dc2828', backgroundBlur: 0 };
    const { picture } = await preview(['background'], fields, await wp.add('clear.png', logo()));
    expectColour(picture.at(2, 2), [...RED, 255]);
  });

  test('watermark stamps a logo from the library, or text', async () => {
    const watermarkImage = await wp.add('mark.png', flat(100, 100, 'black'));
    const corner = { watermarkOpacity: 1, watermarkPosition: 'top-left', watermarkMargin: 0 };
    expectColour((await preview(['watermark'], { ...corner, watermarkImage })).picture.at(10, 10), BLACK);

    const { picture } = await preview(['watermark'], { ...corner, watermarkText: '<b>"A" & B\r\n--' });
    expect(picture.boxOf((pixel) => Math.min(...pixel) > 240).right).toBeGreaterThan(120);
  });

  test("only the chosen chips' fields pass, and unknown chips are dropped", async () => {
    const { result, picture } = await preview(['FORMAT', 'nonsense'], {
      format: 'webp',
      width: 50,
      flipH: true,
      response: 'binary',
    });
    expect(result).toMatchObject({ format: 'webp', width: 400 });
    expectQuadrants(picture);
  });

  test('a value past its range is clamped, with a warning', async () => {
    expect((await preview(['effects'], { contrast: 9, blur: '0,5' })).result.warnings.join()).toContain(
      'contrast',
    );
  });
});

describe('a preview', () => {
  test('stores nothing in the library, and its link is signed and expires', async () => {
    const files = wp.files(/^\d/);
    const { result } = await preview(['format'], { format: 'webp' });
    expect(wp.files(/^\d/)).toEqual(files);
    expect(result.url.startsWith(wp.site.siteUrl)).toBe(true);

    for (const [name, value] of [
      ['sig', '0'],
      ['exp', '9999999999'],
      ['file', '../../../../wp-config.php'],
      ['of', '1'],
    ]) {
      const url = new URL(result.url);
      url.searchParams.set(name, value);
      expect((await fetch(url)).status, name).toBe(403);
    }
    const old = new URL(result.url);
    const sign = 'return ( new H2I\\Storage\\PrivateFolder() )->token( "file|0|1000|" . $args["file"] );';
    old.searchParams.set('exp', '1000');
    old.searchParams.set('sig', await wp.php(sign, { file: old.searchParams.get('file') }));
    expect((await fetch(old)).status).toBe(403);
  });
});

describe('a copy', () => {
  test("is the default, has its own sizes and its source's words, and leaves the source alone", async () => {
    const title = 'Tom & Jerry\'s "day" \\ 日本';
    const bytes = await quadrants(900, 600).jpeg().toBuffer();
    const source = await wp.upload(wp.admin, 'Été 日本.JPG', bytes, { title, alt_text: 'Alt \\ text' });
    const before = await wp.whole(source);

    const [result] = (
      await wp.call('image/generate', { ids: [source], ...TO_WEBP, output: { suffix: '../_x y' } })
    ).results;
    const copy = await wp.whole(result.attachment_id);
    expect(result).toMatchObject({
      id: source,
      ok: true,
      url: copy.url,
      format: 'webp',
      bytes: copy.bytes.length,
      original_bytes: bytes.length,
    });
    expect(copy.path).toMatch(/\/\d\d\/Ete-日本_x-y\.webp$/);
    expect(Object.keys(copy.meta.sizes).sort()).toEqual(Object.keys(before.meta.sizes).sort());
    expect((await wp.call(`attachments?ids=${result.attachment_id}`))[0].title).toBe(`${title} (copy)`);
    const alt = async (of) => (await wp.call(`/wp/v2/media/${of}`)).alt_text;
    expect(await alt(result.attachment_id)).toBe(await alt(source));
    expect((await wp.whole(source)).hashes).toEqual(before.hashes);
  });

  test('never takes a name that is in use', async () => {
    const again = () => wp.call('image/generate', { ids: [id], ...MIRROR, output: { suffix: '' } });
    const answers = await Promise.all([again(), again(), again()]);
    const names = await Promise.all(
      [id, ...answers.map(({ results }) => results[0].attachment_id)].map(async (each) =>
        Object.keys((await wp.whole(each)).hashes),
      ),
    );
    expect(new Set(names.flat()).size).toBe(names.flat().length);
  });

  test('in AVIF gets sizes, whatever PHP can decode', async () => {
    const { attachment_id } = await wp.copy(id, { chips: ['format'], fields: { format: 'avif' } });
    expect((await wp.whole(attachment_id)).meta.sizes.medium['mime-type']).toBe('image/avif');
  });
});

describe('errors', () => {
  test.each([
    [{ ids: [] }, 'missing_ids', 'ids'],
    [{ ids: [0, '', null, 'x'] }, 'missing_ids', 'ids'],
    [{ chips: ['nonsense'] }, 'invalid_request', 'smart, format'],
    [
      { chips: ['resize'], fields: { width: 'wide' } },
      'invalid_request',
      '"width" must be a number, but is "wide"',
    ],
    [{ chips: ['format'], fields: { format: 'bmp' } }, 'invalid_request', 'one of webp'],
    [{ fields: 'text' }, 'invalid_request', 'fields'],
    [{ output: { mode: 'overwrite' } }, 'invalid_request', 'copy, replace'],
  ])('%j is a 400 that names the cause', async (body, code, words) => {
    expect(await wp.refusal(400, code, 'image/generate', { ids: [id], ...MIRROR, ...body })).toContain(words);
  });

  test('too many attachments are refused before any work', async () => {
    const ids = Array.from({ length: 201 }, (_, index) => index + 1);
    expect(await wp.refusal(413, 'payload_too_large', 'image/generate', { ids, ...MIRROR })).toContain('200');
  });

  test('with one attachment a failure is the answer; with several it is that item alone', async () => {
    const [lost, damaged] = [await wp.add('lost.jpg'), await wp.add('damaged.jpg', scene())];
    const text = await wp.upload(wp.admin, 'notes.txt', Buffer.from('notes'));
    rmSync((await wp.attachment(lost)).path);
    const { path } = await wp.attachment(damaged);
    writeFileSync(path, readFileSync(path).subarray(0, 5000));

    await wp.refusal(404, 'missing_file', 'image/generate', { ids: [lost], ...MIRROR });
    await wp.refusal(400, 'invalid_request', 'image/generate', { ids: [text], ...MIRROR });
    expect(
      await wp.refusal(502, 'upstream_error', 'image/generate', { ids: [damaged], ...MIRROR }),
    ).toContain('damaged.jpg');

    const { results } = await wp.call('image/generate', { ids: [lost, damaged, id], ...MIRROR });
    expect(results).toMatchObject([
      { id: lost, ok: false, error: { code: 'davix_h2i_missing_file' } },
      { id: damaged, ok: false, error: { code: 'davix_h2i_upstream_error' } },
      { id, ok: true },
    ]);
  });
});
