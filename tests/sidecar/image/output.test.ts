import { execFileSync } from 'node:child_process';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { pictureApi, upload } from '../../support/picture-api.ts';
import {
  expectColour,
  expectQuadrants,
  flat,
  logo,
  painted,
  quadrants,
  RED,
  scene,
  view,
  WHITE,
} from '../../support/pictures.ts';

const { transform, refusal, post, get } = pictureApi();

describe('the request', () => {
  test.each([
    'format',
    'resize',
    'crop',
    'transform',
    'compress',
    'enhance',
    'padding',
    'frame',
    'background',
    'watermark',
    'MULTITASK',
  ])('action=%s honours every field', async (action) => {
    expect(await transform(quadrants(), { action, width: 60, pad: 1, format: 'WEBP' })).toMatchObject({
      format: 'webp',
      width: 62,
      quality: null,
    });
  });

  test.each([
    { action: undefined },
    { action: 'shrink' },
    { format: 'svg' },
    { format: 'bmp' },
    { width: -5 },
    { resizeMode: 'zoom' },
    { allowedFormats: 'webp,bmp' },
    { colorSpace: 'cmyk' },
  ])('%j is refused with the field named', async (fields) => {
    expect(await refusal(quadrants(), fields)).toMatchObject({
      code: 'invalid_parameter',
      details: { field: Object.keys(fields)[0] },
    });
  });

  test('needs a file', async () => {
    expect((await post('/v1/image', { action: 'format' }, [])).body.code).toBe('missing_field');
  });

  test('a batch answers in upload order, and fails as a whole unless told otherwise', async () => {
    const files = () => [upload(scene(), 'große.png'), upload('junk', 'b.png'), upload(quadrants(), 'c.png')];
    expect((await post('/v1/image', { action: 'format' }, files())).body.message).toMatch(/^b\.png: /);
    expect(
      (await post('/v1/image', { action: 'format', continueOnError: true }, files())).body.results,
    ).toMatchObject([
      { originalName: 'große.png', width: 480 },
      { originalName: 'b.png', error: { code: 'invalid_upload' } },
      { originalName: 'c.png', width: 120 },
    ]);
  });

  test('response=binary gives the bytes of one picture', async () => {
    const fields = { action: 'format', response: 'binary' };
    expectQuadrants(await view((await post('/v1/image', fields, [upload(quadrants())])).bytes));
    expect((await post('/v1/image', fields, [upload(quadrants()), upload(quadrants())])).status).toBe(400);
  });
});

describe('format and quality', () => {
  test('the stored file is one encoding, at the quality reported', async () => {
    const result = await transform(scene(), { format: 'jpg', quality: 40 });
    expect(result).toMatchObject({ format: 'jpeg', quality: 40 });
    expect(result.bytes.equals(await scene().jpeg({ quality: 40 }).toBuffer())).toBe(true);
  });

  test('a lossless format has no quality, and says so', async () => {
    expect(await transform(quadrants(), { quality: 40 })).toMatchObject({
      quality: null,
      warnings: [expect.stringContaining('quality was ignored')],
    });
  });

  test.each(['jpeg', 'tiff'])('%s can be CMYK, with its profile', async (format) => {
    const result = await transform(logo([190, 80, 70]).withExif({ IFD0: { Artist: 'Ada' } }), {
      format,
      colorSpace: 'cmyk',
    });
    expect(await sharp(result.bytes).metadata()).toMatchObject({
      space: 'cmyk',
      hasProfile: true,
      channels: 4,
    });
    expectColour(result.at(32, 32), [190, 80, 70], 20);
    expectColour(result.at(2, 2), WHITE);
  });

  test('grayscale is stored in one channel', async () => {
    const { bytes } = await transform(quadrants(), { format: 'jpeg', colorSpace: 'grayscale' });
    expect((await sharp(bytes).metadata()).channels).toBe(1);
  });
});

describe('targetSizeKB', () => {
  test.each(['jpeg', 'webp', 'avif'])('is met closely in %s, and overrides quality', async (format) => {
    const { sizeBytes, quality, warnings } = await transform(scene(1, 480, 320, 60), {
      format,
      targetSizeKB: 20,
      quality: 95,
    });
    expect(sizeBytes).toBeLessThanOrEqual(20 * 1024);
    expect(sizeBytes).toBeGreaterThan(17 * 1024);
    expect([quality < 90, warnings]).toEqual([true, []]);
  });

  test('is met in PNG with a palette, with a warning', async () => {
    const { sizeBytes, warnings } = await transform(scene(), { targetSizeKB: 130 });
    expect(sizeBytes).toBeLessThanOrEqual(130 * 1024);
    expect(warnings).toEqual([expect.stringContaining('colours')]);
  });

  test.each(['jpeg', 'png', 'gif', 'tiff'])('out of reach in %s is explained', async (format) => {
    const { warnings } = await transform(scene(), { format, targetSizeKB: 1 });
    expect(warnings).toEqual([expect.stringMatching(/not met: the smallest .* is [\d.]+ KB/)]);
  });

  test('is a ceiling for quality=auto', async () => {
    const free = await transform(scene(), { format: 'webp', quality: 'auto' });
    expect((await transform(scene(), { format: 'webp', quality: 'auto', targetSizeKB: 500 })).sizeBytes).toBe(
      free.sizeBytes,
    );
    const targetSizeKB = Math.floor(free.sizeBytes / 2048);
    expect(
      (await transform(scene(), { format: 'webp', quality: 'auto', targetSizeKB })).sizeBytes,
    ).toBeLessThanOrEqual(targetSizeKB * 1024);
  });
});

describe('quality=auto', () => {
  const drawing = () => painted(300, 200, (x, y) => ((x >> 1) % 3 === 0 || y % 7 === 0 ? RED : WHITE));

  test.each(['jpeg', 'webp', 'avif'])('reports the quality that it found for %s', async (format) => {
    const { quality, sizeBytes } = await transform(scene(), { format, quality: 'AUTO' });
    expect(quality).toBeGreaterThanOrEqual(45);
    expect(sizeBytes).toBeLessThan((await transform(scene(), { format, quality: 95 })).sizeBytes);
  });

  test('spends more on smooth shades, where faults show, than on grain, which hides them', async () => {
    const qualityFor = async (grain: number) =>
      (await transform(scene(1, 480, 320, grain), { format: 'webp', quality: 'auto' })).quality;
    expect(await qualityFor(2)).toBeGreaterThan((await qualityFor(120)) + 5);
  });

  test('gives a PNG a palette only where it does not show', async () => {
    const hasPalette = async (picture: ReturnType<typeof drawing>) =>
      (await sharp((await transform(picture, { quality: 'auto' })).bytes).metadata()).isPalette;
    expect(await hasPalette(drawing())).toBe(true);
    expect(await hasPalette(painted(256, 256, (x, y) => [x, y, 255 - x]))).toBe(false);
  });

  test.each([
    [1, 1],
    [3, 700],
    [700, 3],
  ])('copes with %i × %i pixels', async (width, height) => {
    expect(await transform(flat(width, height, 'teal'), { format: 'auto' })).toMatchObject({ width, height });
  });

  test('format=auto picks the smallest of the allowed formats', async () => {
    const pick = (allowedFormats: string) => transform(scene(), { format: 'auto', allowedFormats });
    const each = [await pick('jpg'), await pick('png'), await pick('WebP')];
    expect(each.map(({ format }) => format)).toEqual(['jpeg', 'png', 'webp']);
    expect((await pick('jpg, png, webp')).sizeBytes).toBe(
      Math.min(...each.map(({ sizeBytes }) => sizeBytes)),
    );
  });

  test('format=auto keeps a drawing exact and transparency clear', async () => {
    const exact = await transform(drawing(), { format: 'auto', allowedFormats: 'jpeg,webp' });
    expect([exact.format, exact.quality, exact.at(0, 1), exact.at(2, 1)]).toEqual([
      'webp',
      null,
      [...RED, 255],
      [...WHITE, 255],
    ]);
    const rounded = await transform(scene(), {
      format: 'auto',
      allowedFormats: 'jpeg,png',
      borderRadius: 20,
    });
    expect([rounded.format, rounded.at(0, 0)[3]]).toEqual(['png', 0]);
  });
});

describe('PDF', () => {
  async function pdfs(fields: object, ...pictures: ReturnType<typeof quadrants>[]) {
    const { body } = await post(
      '/v1/image',
      { action: 'pdf', ...fields },
      pictures.map((picture) => upload(picture)),
    );
    const bytes = (await get(body.results[0].url)).bytes;
    const page = (number: number) =>
      view(
        execFileSync('pdftoppm', ['-png', '-r', '72', '-f', `${number}`, '-singlefile', '-'], {
          input: bytes,
        }),
      );
    return { results: body.results, bytes, page };
  }

  test.each([{}, { action: 'format', format: 'pdf' }, { pdfEmbedFormat: 'jpg' }])(
    '%j gives each picture a PDF of its own size',
    async (fields) => {
      const { results, bytes, page } = await pdfs(fields, quadrants(), logo());
      expect(results).toHaveLength(2);
      expect(results[0]).toMatchObject({
        format: 'pdf',
        sizeBytes: bytes.length,
        width: null,
        height: null,
        quality: null,
        originalName: 'picture',
      });
      expect(await page(1)).toMatchObject({ width: 120, height: 80 });
      expectQuadrants(await page(1));
    },
  );

  test('multi makes one, with a page for each picture and transparency kept', async () => {
    const { results, page } = await pdfs({ pdfMode: 'multi' }, quadrants(), logo(RED));
    expect(results).toMatchObject([{ originalName: null }]);
    expectQuadrants(await page(1));
    expectColour((await page(2)).at(2, 2), WHITE);
    expectColour((await page(2)).at(32, 32), RED);
  });

  test('on paper a picture is centred inside the margin, and never enlarged', async () => {
    const fields = { pdfMode: 'multi', pdfPageSize: 'Letter', pdfOrientation: 'landscape', pdfMargin: 46 };
    const { page } = await pdfs(fields, flat(1400, 200, 'black'), flat(100, 100, 'black'));
    const near = (box: Record<string, number>) => Object.values(box).map((edge) => 2 * Math.floor(edge / 2));
    expect(await page(1)).toMatchObject({ width: 792, height: 612 });
    expect(near((await page(1)).boxOf(([red]) => red < 128))).toEqual([46, 256, 746, 356]);
    expect(near((await page(2)).boxOf(([red]) => red < 128))).toEqual([346, 256, 446, 356]);
  });

  test('a margin that leaves no room is refused', async () => {
    expect((await refusal(quadrants(), { action: 'pdf', pdfMargin: 40 })).message).toContain(
      'pdfMargin must be at most 39',
    );
  });
});
