import { once } from 'node:events';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test } from 'vitest';
import { pictureApi, upload } from '../../support/picture-api.ts';
import {
  animation,
  BLACK,
  BLUE,
  expectColour,
  expectQuadrants,
  flat,
  FRAME_COLOURS,
  GREEN,
  logo,
  pngChunk,
  quadrants,
  RED,
  scene,
  storedWithOrientation,
  TIMING,
  UPRIGHT,
  view,
  WHITE,
  YELLOW,
} from '../../support/pictures.ts';

const { transform, refusal, post, get } = pictureApi();

describe.each([1, 2, 3, 4, 5, 6, 7, 8])('EXIF orientation %i', (tag) => {
  const photo = () => storedWithOrientation(quadrants(240, 160), tag);

  test.each(['credit', 'all'])(
    'comes out upright, with no tag to turn it again under metadata=%s',
    async (metadata) => {
      const result = await transform(photo(), { width: 60, metadata });
      expect(result).toMatchObject({ width: 60, height: 40 });
      expectQuadrants(result);
      expect((await sharp(result.bytes).metadata()).orientation ?? 1).toBe(1);
    },
  );

  test.each([120, 30])('is cropped as displayed, to a width of %i', async (width) => {
    const result = await transform(photo(), {
      cropX: 120,
      cropWidth: 120,
      cropHeight: 160,
      width,
      format: 'png',
    });
    expectQuadrants(result, [GREEN, GREEN, YELLOW, YELLOW]);
  });

  test('turns each frame of an animation as it turns a still', async () => {
    const moving = await sharp(await animation('webp', 60, 40), { animated: true })
      .withMetadata({ orientation: tag })
      .webp({ lossless: true })
      .toBuffer();
    const [still, frame] = [
      await transform(moving, { format: 'png' }),
      await transform(moving, { format: 'gif' }),
    ];
    expect([frame.width, frame.height]).toEqual(tag > 4 ? [40, 60] : [60, 40]);
    expectColour(frame.at(5, 5), still.at(5, 5));
    expectColour(frame.at(35, 5), still.at(35, 5));
  });
});

describe('colour', () => {
  /** The stored numbers, as a viewer that knows no profiles shows them. */
  const numbers = async (file: Buffer) => view(await sharp(file, { ignoreIcc: true }).png().toBuffer());

  test.each([true, false])('a CMYK JPEG becomes sRGB (profile attached: %s)', async (attach) => {
    // Colours that print can reach.
    const colours = [
      [190, 80, 70],
      [90, 150, 90],
      [80, 110, 160],
      [220, 200, 110],
    ];
    const cmyk = quadrants(120, 80, colours)
      .withIccProfile('cmyk', { attach })
      .jpeg({ quality: 95 })
      .toBuffer();
    const result = await transform(cmyk, { width: 60 });
    expect((await sharp(result.bytes).metadata()).space).toBe('srgb');
    expectQuadrants(result, colours, 20);
  });

  test.each(['credit', 'all', 'none'])('Display P3 is converted under metadata=%s', async (metadata) => {
    const p3 = await quadrants().withIccProfile('p3').jpeg({ quality: 95 }).toBuffer();
    expect((await numbers(p3)).at(90, 20)[0]).toBeGreaterThan(GREEN[0] + 30);
    const result = await transform(p3, { width: 60, metadata, format: 'png' });
    expectQuadrants(result);
    expectQuadrants(await numbers(result.bytes));
  });

  test('Display P3 that an AVIF names by code is converted', async () => {
    const avif = await quadrants().withIccProfile('p3').avif({ quality: 90 }).toBuffer();
    // In place of the profile: primaries 12, the sRGB curve, the usual matrix, full range.
    avif.write('colrnclx\0\x0c\0\x0d\0\x06\x80', avif.indexOf('colrrICC'), 'latin1');
    expect((await sharp(avif).metadata()).hasProfile).toBe(false);
    expectQuadrants(await transform(avif, { format: 'png' }));
  });

  test.each([undefined, 'p3'])(
    'a 16-bit RGBA PNG keeps its colours when padded (profile: %s)',
    async (profile) => {
      const deep = logo(RED).toColourspace('rgb16');
      const file = await (profile ? deep.withIccProfile(profile) : deep).png().toBuffer();
      expect((await sharp(file).metadata()).depth).toBe('ushort');
      const result = await transform(file, {
        width: 128,
        height: 64,
        resizeMode: 'pad',
        padColor: '#2846d2',
      });
      expectColour(result.at(64, 32), (await view(file)).at(32, 32), 3);
      expectColour(result.at(5, 32), [...BLUE, 255], 0);
      expect(result.at(36, 4)[3]).toBe(0);
    },
  );

  test('grey with alpha keeps both', async () => {
    const result = await transform(logo([90, 90, 90]).toColourspace('b-w'), {
      border: 2,
      borderColor: 'red',
    });
    expect([result.at(0, 0), result.at(34, 34), result.at(5, 5)[3]]).toEqual([
      [255, 0, 0, 255],
      [90, 90, 90, 255],
      0,
    ]);
  });

  test('transparency becomes white or the chosen colour in a JPEG', async () => {
    const result = await transform(logo(), { format: 'jpg' });
    expectColour(result.at(2, 2), WHITE);
    expectColour(result.at(32, 32), BLACK);
    expectColour((await transform(logo(), { format: 'jpg', backgroundColor: '#f0d232' })).at(2, 2), YELLOW);
  });

  test.each(['png', 'webp', 'avif', 'gif', 'tiff'])(
    'transparency is kept in %s, which is also read',
    async (format) => {
      const result = await transform((await transform(logo(), { format })).bytes);
      expect([result.format, result.at(2, 2)[3], result.at(32, 32)[3]]).toEqual([format, 0, 255]);
    },
  );
});

describe.each(['gif', 'webp'] as const)('an animated %s', (format) => {
  test.each([
    [{ width: 50 }, 50, [0, 1, 2, 3]],
    [{ flipV: true }, 100, [2, 3, 0, 1]],
    [{ rotate: 90 }, 100, [2, 0, 3, 1]],
    [{ format: format === 'gif' ? 'webp' : 'gif', border: 2, watermarkText: 'a' }, 104, [0, 1, 2, 3]],
    [
      { format: 'auto', width: 40, height: 40, resizeMode: 'cover', coverPosition: 'attention' },
      40,
      [0, 1, 2, 3],
    ],
  ])('keeps its frames, their order and its timing through %j', async (fields, side, order) => {
    const { bytes, warnings, animationLost } = await transform(animation(format), fields);
    expect(animationLost).toBe(false);
    expect(await sharp(bytes).metadata()).toMatchObject({ pages: 3, width: side, height: side, ...TIMING });
    expect(warnings).toEqual([]);
    for (const [page, colours] of FRAME_COLOURS.entries()) {
      expectQuadrants(
        await view(bytes, page),
        order.map((index) => colours[index]),
        14,
      );
    }
  });

  test('becomes its first frame as a JPEG, with a warning', async () => {
    const result = await transform(animation(format), { format: 'jpeg' });
    expect(result).toMatchObject({
      width: 100,
      height: 100,
      animationLost: true,
      warnings: [expect.stringContaining('animation was dropped')],
    });
    expectQuadrants(result);
  });
});

test('an animated PNG is not flattened in silence', async () => {
  const png = await quadrants().png().toBuffer();
  const apng = Buffer.concat([
    png.subarray(0, 33),
    pngChunk('acTL', Buffer.from([0, 0, 0, 2, 0, 0, 0, 0])),
    png.subarray(33),
  ]);
  expect(await transform(apng)).toMatchObject({
    animationLost: true,
    warnings: [expect.stringContaining('animation was dropped')],
  });
});

test('of a TIFF with several pages the first is used, with a warning', async () => {
  const tiff = sharp(await animation('gif'), { animated: true })
    .tiff({ compression: 'lzw' })
    .toBuffer();
  expect(await transform(tiff)).toMatchObject({
    height: 100,
    warnings: [expect.stringContaining('3 pictures')],
  });
});

describe('HEIC', () => {
  // `quadrants()` as a phone stores a portrait: on its side with a rotation, in Display P3, with an EXIF credit.
  const heic = () => readFile(new URL('../../support/files/turned-p3.heic', import.meta.url));

  test.each(['credit', 'all'])('becomes an upright sRGB JPEG under metadata=%s', async (metadata) => {
    const result = await transform(heic(), { metadata });
    expect(result).toMatchObject({ format: 'jpeg', width: 120, height: 80 });
    expectQuadrants(result, UPRIGHT, 12);
    const { orientation = 1, exif } = await sharp(result.bytes).metadata();
    expect([orientation, exif?.includes('H2I Studio')]).toEqual([1, true]);
  });

  test('that is damaged gets an error that names HEIC, and the next one is read', async () => {
    const whole = await heic();
    for (const bytes of [whole.subarray(0, 200), Buffer.from(whole).fill(0xff, whole.indexOf('mdat') + 4)]) {
      const { code, message } = await refusal(bytes);
      expect([code, message]).toEqual([
        'invalid_upload',
        expect.stringMatching(/^picture: The HEIC file cannot be read/),
      ]);
    }
    expect((await transform(whole)).width).toBe(120);
  });
});

describe('damaged files', () => {
  const half = (file: Buffer) => file.subarray(0, file.length >> 1);
  const closed = (jpeg: Buffer) => Buffer.concat([jpeg, Buffer.from([0xff, 0xd9])]);
  /** Some phones write zero where a scan header should give the last coefficient. */
  const oddScanHeader = (jpeg: Buffer) => {
    const start = jpeg.indexOf(Buffer.from([0xff, 0xda]));
    return Buffer.from(jpeg).fill(0, start + 12, start + 13);
  };

  test.each([
    ['cut off', (jpeg: Buffer) => half(jpeg)],
    ['cut off and closed again', (jpeg: Buffer) => closed(half(jpeg))],
    ['cut off behind an odd scan header', (jpeg: Buffer) => closed(half(oddScanHeader(jpeg)))],
  ])('a JPEG that is %s is refused', async (_, spoil) => {
    const file = spoil(await scene().jpeg().toBuffer());
    for (const fields of [{}, { width: 40 }]) {
      expect(await refusal(file, fields)).toMatchObject({
        code: 'invalid_upload',
        message: expect.stringContaining('damaged'),
      });
    }
  });

  test('a whole JPEG with an odd scan header is processed', async () => {
    const file = oddScanHeader(await quadrants().jpeg({ quality: 95 }).toBuffer());
    await expect(sharp(file).toBuffer()).rejects.toThrow(/SOS/);
    expectQuadrants(await transform(file, { format: 'png' }));
  });

  test.each(['png', 'webp', 'gif', 'avif', 'tiff'] as const)('half a %s is refused', async (format) => {
    const file = await scene(1, 160, 120).toFormat(format).toBuffer();
    expect((await refusal(half(file))).code).toBe('invalid_upload');
  });

  test.each([
    ['', 'empty'],
    ['%PDF-1.7', 'not an image'],
    ['<!doctype html><svg></svg>', 'not an image'],
  ])('%j is refused as %s', async (bytes, reason) => {
    expect((await refusal(bytes)).message).toContain(reason);
  });

  test('the name and the declared type do not matter', async () => {
    const file = upload(quadrants(), 'photo.jpg').then((part) => ({ ...part, type: 'text/plain' }));
    expect((await post('/v1/image', { action: 'format' }, [file])).body.results[0].format).toBe('png');
  });
});

describe('pixel limit', () => {
  test('a bomb is refused from its header, which is all that this file has', async () => {
    const png = await flat(1, 1, 'red').png().toBuffer();
    const header = Buffer.from(png.subarray(16, 29));
    header.writeUInt32BE(50_000, 0);
    header.writeUInt32BE(40_000, 4);
    const bomb = Buffer.concat([png.subarray(0, 8), pngChunk('IHDR', header), png.subarray(33)]);
    const details = { width: 50_000, height: 40_000, limit_px: 200e6 };
    expect(await refusal(bomb, { width: 10 })).toMatchObject({ code: 'dimension_exceeded', details });
    expect((await post('/v1/tools', { action: 'single', tools: 'hash' }, [upload(bomb)])).body.code).toBe(
      'dimension_exceeded',
    );
  });

  test.each([{ width: 90_000, enlarge: true }, { pad: 90_000 }, { border: 90_000 }])(
    'a result of %j is refused',
    async (fields) => {
      expect((await refusal(quadrants(), fields)).code).toBe('dimension_exceeded');
    },
  );

  test("a side beyond the format's reach is named", async () => {
    expect((await refusal(flat(17_000, 2, 'red'), { format: 'webp' })).message).toContain(
      'WebP stops at 16383',
    );
  });
});

describe('SVG', () => {
  const svg = (content: string) =>
    `<svg xmlns="http://www.w3.org/2000/svg" width="32" height="32">${content}</svg>`;
  const halves = svg('<!-- é --><rect width="32" height="32" fill="#fff"/><rect width="16" height="32"/>');

  test.each([{}, { cropX: 8, cropY: 8, cropWidth: 16, cropHeight: 16 }])(
    'is drawn at the target size with %j',
    async (crop) => {
      const result = await transform(halves, { width: 512, height: 512, ...crop });
      expect(result).toMatchObject({ format: 'png', width: 512, height: 512 });
      expect([result.at(255, 100)[0], result.at(256, 100)[0]]).toEqual([0, 255]);
    },
  );

  test.each([
    ['a byte-order mark', Buffer.from(`\ufeff<?xml version="1.0"?>\r\n${halves}`)],
    ['UTF-16', Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${halves}`, 'utf16le')],
    ['Latin-1', Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${halves}`, 'latin1')],
    ['a long comment first', Buffer.from(`<!-- ${'licence '.repeat(500)} -->${halves}`)],
    ['gzip', gzipSync(halves)],
  ])('with %s gives the same picture', async (_, bytes) => {
    expectQuadrants(await transform(bytes), [BLACK, WHITE, BLACK, WHITE]);
  });

  test('has the same letters in Windows-1252, with a warning unless it says so', async () => {
    const page = (text: string) => svg(`<text y="20" font-size="12">${text}</text>`);
    const legacy = (start: string) => transform(Buffer.from(start + page('\x80\x93é'), 'latin1'));
    const { bytes } = await transform(page('€“é'));
    expect(await legacy('<?xml version="1.0" encoding="Windows-1252"?>')).toMatchObject({
      bytes,
      warnings: [],
    });
    expect(await legacy('')).toMatchObject({ bytes, warnings: [expect.stringContaining('Windows-1252')] });
  });

  test.each([
    ['foreignObject', '<foreignObject width="9" height="9"><p>Hi</p></foreignObject>'],
    ['CSS variables', '<rect width="9" height="9" fill="var(--brand)"/>'],
    ['fonts', '<style>@font-face{font-family:a;src:url(data:,)}</style>'],
    ['animation', '<rect width="9" height="9"><animate attributeName="x" to="9" dur="1s"/></rect>'],
  ])('warns of the %s that it leaves out', async (what, content) => {
    expect(await transform(svg(content))).toMatchObject({
      animationLost: what === 'animation',
      warnings: [expect.stringContaining(what)],
    });
  });

  test('names the fault in its XML', async () => {
    expect((await refusal(svg('<text>a&nbsp;b</text>'))).message).toMatch(/not well-formed XML.*nbsp/);
  });

  test('loads neither files, other uploads nor URLs', async () => {
    const red = await flat(32, 32, 'red').png().toBuffer();
    const folder = await mkdtemp(path.join(tmpdir(), 'h2i-svg-'));
    await writeFile(path.join(folder, 'red.png'), red);
    let connections = 0;
    const server = createServer((_request, response) => response.end(red)).on(
      'connection',
      () => connections++,
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => (server.close(), rm(folder, { recursive: true })));

    const draw = async (href: string) => {
      const files = [upload(red), upload(svg(`<image width="32" height="32" href="${href}"/>`))];
      const { url, warnings } = (await post('/v1/image', { action: 'format' }, files)).body.results[1];
      return { alpha: (await view((await get(url)).bytes)).at(16, 16)[3], warnings };
    };
    const { port } = server.address() as AddressInfo;
    for (const href of [
      `file://${folder}/red.png`,
      `${folder}/red.png`,
      '0',
      `http://127.0.0.1:${port}/red.png`,
    ]) {
      expect(await draw(href)).toEqual({ alpha: 0, warnings: [expect.stringContaining('not loaded')] });
    }
    expect(connections).toBe(0);
    expect(await draw(`data:image/png;base64,${red.toString('base64')}`)).toEqual({
      alpha: 255,
      warnings: [],
    });
  });
});
