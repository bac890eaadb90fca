import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { imageHash } from 'image-hash';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { hammingDistance } from '../../../sidecar/analyze/similarity.ts';
import { type Input, pictureApi, upload } from '../../support/picture-api.ts';
import {
  animation,
  BLACK,
  BLUE,
  flat,
  logo,
  painted,
  quadrants,
  RED,
  scene,
  storedWithOrientation,
  WHITE,
} from '../../support/pictures.ts';

const { analyze, post, transform } = pictureApi();

const tool = async (name: string, input: Input, fields = {}) =>
  (await analyze([input], { action: 'single', tools: name, ...fields })).results[0].tools[name];
const distancesFromFirst = async (...inputs: Input[]): Promise<number[]> =>
  (await analyze(inputs, { tools: 'similarity', similarityMode: 'toFirst' })).batch.similarity.map(
    ({ distance }: { distance: number }) => distance,
  );

describe('the request', () => {
  test('takes tools in any case, skips unknown ones with a warning, and names each file', async () => {
    const bytes = await quadrants().png().toBuffer();
    const body = await analyze([bytes], { action: 'MultiTask', 'tools[]': 'Dimensions, nonsense,HASH' });
    expect(body.results).toEqual([
      {
        originalName: 'picture-0',
        sizeBytes: bytes.length,
        tools: { dimensions: expect.any(Object), hash: expect.any(Object) },
        warnings: [],
      },
    ]);
    expect(body.warnings).toEqual([expect.stringContaining('nonsense')]);
    expect(body).not.toHaveProperty('batch');
  });

  test.each([
    [{ tools: 'hash' }, 'action'],
    [{ action: 'multitask' }, 'tools'],
    [{ action: 'multitask', tools: 'constructor' }, 'tools'],
    [{ action: 'single', tools: 'hash,colors' }, 'exactly one'],
  ])('%j is an invalid parameter', async (fields, word) => {
    const { status, body } = await post('/v1/tools', fields, [upload(quadrants())]);
    expect([status, body.code, body.message]).toEqual([
      400,
      'invalid_parameter',
      expect.stringContaining(word),
    ]);
  });

  test('takes files under any field name, but needs one', async () => {
    const fields = { action: 'single', tools: 'hash' };
    expect((await post('/v1/tools', fields, [upload(quadrants(), 'a', 'file')])).status).toBe(200);
    expect((await post('/v1/tools', fields, [])).body.code).toBe('missing_field');
  });
});

describe('facts', () => {
  const cameraPhoto = () =>
    quadrants()
      .withExif({
        IFD0: { Make: 'Acme', Model: 'Acme One' },
        IFD2: { DateTimeOriginal: '2024:05:06 07:08:09' },
        IFD3: {
          GPSLatitudeRef: 'S',
          GPSLatitude: '33/1 30/1 0/1',
          GPSLongitudeRef: 'E',
          GPSLongitude: '151/1 15/1 0/1',
        },
      })
      .jpeg()
      .toBuffer();

  test('metadata summarises EXIF, or gives all of it', async () => {
    expect(await tool('metadata', cameraPhoto())).toEqual({
      format: 'jpeg',
      mimeType: 'image/jpeg',
      width: 120,
      height: 80,
      sizeBytes: (await cameraPhoto()).length,
      exif: {
        camera: 'Acme One',
        dateTime: '2024-05-06T07:08:09',
        gps: { latitude: -33.5, longitude: 151.25 },
        orientation: 1,
      },
    });
    expect((await tool('metadata', cameraPhoto(), { includeRawExif: true })).exif).toMatchObject({
      Make: 'Acme',
      GPSLatitude: [33, 30, 0],
    });
    expect((await tool('metadata', quadrants())).exif).toBeNull();
  });

  test.each([
    ['gif', 'image/gif', true, () => animation('gif')],
    ['avif', 'image/avif', false, () => quadrants().avif({ effort: 0 }).toBuffer()],
    ['svg', 'image/svg+xml', false, () => '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"/>'],
  ])('detect-format knows %s', async (format, mimeType, isAnimated, make) => {
    expect(await tool('detect-format', make())).toEqual({ format, mimeType, isAnimated });
  });

  test('dimensions and orientation are those of the picture as displayed', async () => {
    const photo = storedWithOrientation(quadrants(80, 120), 6);
    expect(await tool('dimensions', photo)).toEqual({
      width: 80,
      height: 120,
      aspectRatio: 0.6667,
      orientationClass: 'portrait',
    });
    expect(await tool('orientation', photo)).toEqual({
      orientation: 'portrait',
      needsRotation: true,
      suggestedRotation: 90,
    });
  });

  test('two pixels off is square for dimensions alone', async () => {
    expect((await tool('dimensions', flat(52, 50, 'red'))).orientationClass).toBe('square');
    expect(await tool('orientation', flat(52, 50, 'red'))).toEqual({
      orientation: 'landscape',
      needsRotation: false,
      suggestedRotation: 0,
    });
  });

  test('colors and palette list the most frequent visible colours', async () => {
    const stripes = () => painted(60, 60, (x) => (x < 10 ? BLUE : x < 40 ? RED : WHITE));
    expect(await tool('colors', stripes(), { paletteSize: 2 })).toEqual({
      dominant: '#dc2828',
      palette: ['#dc2828', '#ffffff'],
    });
    const blue = { r: 40, g: 70, b: 210, hex: '#2846d2' };
    expect(await tool('palette', logo(BLUE))).toEqual({ dominant: blue, palette: [blue] });
  });

  test('transparency gives the share of clear pixels', async () => {
    expect(await tool('transparency', logo())).toEqual({ hasAlpha: true, ratioTransparent: 0.75 });
    expect(await tool('transparency', quadrants())).toEqual({ hasAlpha: false, ratioTransparent: 0 });
  });

  test('quality is the mean squared Laplacian', async () => {
    const checks = painted(64, 64, (x, y) => ((x + y) % 2 ? [110, 110, 110] : [100, 100, 100]));
    expect(await tool('quality', checks)).toEqual({
      sharpness: 1600,
      score: 64.09,
      notes: expect.any(String),
    });
    expect(await tool('quality', flat(2, 2, 'red'))).toMatchObject({ sharpness: 0, score: 0 });
  });

  test('efficiency gives the size that the conversion would have', async () => {
    const png = await scene().png().toBuffer();
    const { sizeBytes } = await transform(png, { format: 'jpeg', quality: 50 });
    expect(await tool('efficiency', png, { efficiencyFormat: 'JPG', efficiencyQuality: 50 })).toEqual({
      originalSizeBytes: png.length,
      originalSizeKB: expect.closeTo(png.length / 1024, 1),
      estimatedSizeBytes: sizeBytes,
      ratio: expect.closeTo(sizeBytes / png.length, 3),
      percentSaved: expect.closeTo(100 - (100 * sizeBytes) / png.length, 1),
    });
    expect(await tool('efficiency', png, { efficiencyFormat: 'bmp' })).toMatchObject({
      estimatedSizeBytes: null,
      ratio: null,
      percentSaved: null,
    });
  });
});

describe('hashes', () => {
  test.each(['md5', 'sha1', 'sha256'])('%s covers the uploaded bytes', async (hashType) => {
    const bytes = await scene().jpeg().toBuffer();
    const hash = createHash(hashType).update(bytes).digest('hex');
    expect(await tool('hash', bytes, { hashType: hashType.toUpperCase() })).toEqual({ hashType, hash });
  });

  test('phash is the default, and sets a bit for each low frequency above the median', async () => {
    const bits = BigInt('0xd1a4_5c3e_96b2_0f69'.replaceAll('_', ''));
    const wave = (frequency: number, at: number) => Math.cos((Math.PI * frequency * (2 * at + 1)) / 64);
    const picture = painted(32, 32, (x, y) => {
      let level = 128;
      for (let index = 1; index < 64; index++) {
        level += ((bits >> BigInt(63 - index)) & 1n ? 2 : -2) * wave(index % 8, x) * wave(index >> 3, y);
      }
      return [level, level, level];
    });
    expect(await tool('hash', picture, { hashType: 'unknown' })).toEqual({
      hashType: 'phash',
      hash: bits.toString(16),
    });
  });

  test('ahash marks the cells above the mean, row by row', async () => {
    const corner = painted(8, 8, (x, y) => (x < 4 && y < 2 ? WHITE : BLACK));
    expect((await tool('hash', corner, { hashType: 'ahash' })).hash).toBe('f0f0000000000000');
    expect((await tool('hash', flat(90, 90, 'teal'), { hashType: 'ahash' })).hash).toBe('0000000000000000');
  });

  test('blockhash is close to what image-hash gives for the whole file', async () => {
    const data = await scene().png().toBuffer();
    const whole = (await promisify(imageHash)({ data, ext: 'image/png' }, 16, true)) as string;
    const { hash } = await tool('hash', data, { hashType: 'blockhash' });
    expect(hash).toMatch(/^[\da-f]{64}$/);
    const distances = [0, 16, 32, 48].map((at) => hammingDistance(hash.slice(at), whole.slice(at)));
    expect(distances.reduce((sum, each) => sum + each)).toBeLessThanOrEqual(8);
  });
});

describe('similarity', () => {
  test('copies are near and other pictures far', async () => {
    const copies = [
      scene(1).resize(150).jpeg({ quality: 30 }),
      scene(1).grayscale().webp(),
      scene(1).linear(0.8, 20).gif({ effort: 1 }),
    ];
    const distances = await distancesFromFirst(
      scene(1),
      ...copies.map((copy) => copy.toBuffer()),
      scene(2),
      scene(3),
    );
    expect(Math.max(...distances.slice(0, 3))).toBeLessThanOrEqual(6);
    expect(Math.min(...distances.slice(3))).toBeGreaterThan(16);
  });

  test('a photo that is upright by its tag matches one that is upright in its pixels', async () => {
    const tagged = [2, 3, 5, 6, 8].map((tag) => storedWithOrientation(scene(1, 240, 160), tag));
    expect(Math.max(...(await distancesFromFirst(scene(1, 240, 160), ...tagged)))).toBeLessThanOrEqual(2);
  });

  const icon = (path: string, fill: string) =>
    sharp(
      Buffer.from(
        `<svg xmlns="http://www.w3.org/2000/svg" width="96" height="96"><path d="${path}" fill="${fill}"/></svg>`,
      ),
    );
  const [ARROW, FLAG, BOLT] = [
    'M10 40h45V15l35 33-35 35V58H10z',
    'M15 8h70L65 30l20 22H25v40H15z',
    'M55 4 15 55h28l-8 38 45-55H50z',
  ];

  test.each(['black', 'white', 'grey'])('%s icons on a transparent ground are told apart', async (fill) => {
    const [same, ...others] = await distancesFromFirst(
      icon(ARROW, fill),
      icon(ARROW, fill).resize(64),
      icon(FLAG, fill),
      icon(BOLT, fill),
    );
    expect(same).toBeLessThanOrEqual(4);
    expect(Math.min(...others)).toBeGreaterThan(16);
  });

  test('a logo matches its copy on white', async () => {
    const [distance] = await distancesFromFirst(
      icon(BOLT, 'navy'),
      icon(BOLT, 'navy').flatten({ background: 'white' }).jpeg().toBuffer(),
    );
    expect(distance).toBeLessThanOrEqual(4);
  });

  test.each([32, 100])('the colour under transparent pixels does not count at %i pixels', async (side) => {
    expect(await distancesFromFirst(logo(RED, side, BLACK), logo(RED, side, BLUE))).toEqual([0]);
  });

  test('a flat picture is flagged', async () => {
    const { results } = await analyze([flat(50, 50, 'blue'), scene()], { tools: 'similarity' });
    expect(results[0]).toMatchObject({ lowDetail: true, warnings: [expect.stringContaining('flat colour')] });
    expect(results[1]).not.toHaveProperty('lowDetail');
  });

  test('pairs are ordered, use phash whatever the hash type, and heed the threshold', async () => {
    const fields = { tools: 'similarity,hash', hashType: 'md5', similarityThreshold: 0 };
    expect(
      (await analyze([scene(1), scene(2), scene(1).tiff({ compression: 'lzw' }).toBuffer()], fields)).batch
        .similarity,
    ).toEqual([
      { aIndex: 0, bIndex: 1, distance: expect.any(Number), isSimilar: false },
      { aIndex: 0, bIndex: 2, distance: 0, isSimilar: true },
      { aIndex: 1, bIndex: 2, distance: expect.any(Number), isSimilar: false },
    ]);
  });

  test('one picture has nothing to compare', async () => {
    expect(await analyze([scene()], { tools: 'similarity' })).toMatchObject({
      results: [{ tools: {} }],
      batch: { similarity: [] },
    });
  });

  test('a file that fails keeps the others at their indexes', async () => {
    const body = await analyze([scene(), 'junk', scene()], {
      tools: 'similarity',
      similarityMode: 'tofirst',
      continueOnError: true,
    });
    expect(body.results[1]).toMatchObject({ originalName: 'picture-1', error: { code: 'invalid_upload' } });
    expect(body.batch.similarity).toEqual([{ index: 2, distance: 0, isSimilar: true }]);
  });

  test('pairs works up to the file limit', async () => {
    const bytes = await scene(1, 64, 64).jpeg().toBuffer();
    expect((await analyze(Array(200).fill(bytes), { tools: 'similarity' })).batch.similarity).toHaveLength(
      19_900,
    );
  });
});
