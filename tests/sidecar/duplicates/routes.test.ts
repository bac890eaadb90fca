import { beforeAll, describe, expect, test } from 'vitest';
import { pictureApi, upload } from '../../support/picture-api.ts';
import {
  flat,
  logo,
  RED,
  scene,
  storedWithOrientation,
  WHITE,
  BLACK,
  animation,
} from '../../support/pictures.ts';
import { createHash } from 'node:crypto';
import sharp from 'sharp';
import { seal, unseal } from '../../../sidecar/duplicates/envelope.ts';
import { icon, ICONS } from '../../support/graphics.ts';

const api = pictureApi();

const images = (inputs) => inputs.map((input, index) => upload(input, `picture-${index}`));

async function fingerprints(...inputs) {
  const { status, body } = await api.post('/v1/fingerprint', {}, images(inputs));
  expect(status, JSON.stringify(body)).toBe(200);
  return body.results;
}

const match = (action, files, fields = {}) =>
  api.post(
    '/v1/match',
    { action, ...fields },
    files.map(([field, content]) => upload(content, `${field}.txt`, field)),
  );

describe('/v1/fingerprint', () => {
  test('describes a picture by its bytes and its upright size, within the stated lengths', async () => {
    const file = await storedWithOrientation(scene(1, 480, 320, 90), 6);
    const [result] = await fingerprints(file);
    expect(result).toMatchObject({
      originalName: 'picture-0',
      version: 1,
      sha256: createHash('sha256').update(file).digest('hex'),
      width: 480,
      height: 320,
      lowDetail: false,
    });
    expect(result.signature).toMatch(/^[\w+/=]{100,700}$/);
    expect(result.detail.length).toBeLessThanOrEqual(5000);
  });

  test('flags flat pictures and tells them apart by their pixels', async () => {
    const white = () => flat(900, 700, '#fff');
    const results = await fingerprints(flat(900, 700, '#00f'), white(), white().tiff().toBuffer());
    expect(results.map((result) => result.lowDetail)).toEqual([true, true, true]);
    expect(results[1].pixels).toMatch(/^[\da-f]{64}$/);
    expect(results[2].pixels).toBe(results[1].pixels);
    expect(results[0].pixels).not.toBe(results[1].pixels);
  });

  test('ignores the colour under transparent pixels', async () => {
    const [first, twin, other] = await fingerprints(
      logo(BLACK, 64, WHITE),
      logo(BLACK, 64, RED),
      logo(WHITE),
    );
    expect(twin.sha256).not.toBe(first.sha256);
    expect(twin).toMatchObject({ pixels: first.pixels, signature: first.signature });
    expect(other.pixels).not.toBe(first.pixels);
  });

  test('gives no pixel hash where one frame would prove nothing', async () => {
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="6"/></svg>';
    const results = await fingerprints(animation('gif'), svg);
    expect(results.map((result) => result.pixels)).toEqual([null, null]);
  });

  test('takes pictures of any shape', async () => {
    const sizes = [
      [1, 1],
      [20_000, 1],
      [2, 900],
      [9, 9],
      [3000, 9],
    ];
    const results = await fingerprints(...sizes.map(([width, height]) => scene(1, width, height)));
    expect(results.map(({ width, height }) => [width, height])).toEqual(sizes);
    const details = results.map(({ signature, detail }, id) => `${id} ${signature} ${detail}`).join('\n');
    const { body } = await match('verify', [
      ['details', details],
      ['pairs', '0 0\n1 2\n3 4\n4 0'],
    ]);
    expect(body.matches).toEqual([]);
  });

  test('goes on after a bad file when asked to', async () => {
    const { body } = await api.post('/v1/fingerprint', { continueOnError: true }, images(['text', logo()]));
    expect(body.results).toMatchObject([{ error: { code: 'invalid_upload' } }, { version: 1 }]);
  });
});

describe('/v1/match', () => {
  let prints;
  const signatures = (...ids) => ids.map((id) => `${id} ${prints[id].signature}\n`).join('');
  const details = (...ids) =>
    ids.map((id) => `${id} ${prints[id].signature} ${prints[id].detail}\n`).join('');
  const candidates = async (...files) =>
    (await match('candidates', files, { response: 'binary' })).bytes.toString();

  beforeAll(async () => {
    const [first, second] = await Promise.all([1, 2].map((seed) => scene(seed).png().toBuffer()));
    prints = await fingerprints(
      first,
      sharp(first).extract({ left: 96, top: 0, width: 384, height: 320 }),
      second,
      sharp(second).extend({ top: 20, left: 20, right: 20, bottom: 60, background: '#fff' }),
      flat(50, 50, '#fff'),
      flat(50, 50, '#fff'),
    );
  });

  test('lists each candidate pair once, across files, and no flat pictures', async () => {
    const files = [
      ['signatures', signatures(3, 0, 4)],
      ['signatures', signatures(1, 2, 5, 0)],
    ];
    expect(await candidates(...files)).toBe('0 1\n2 3\n');
    const { body } = await match('candidates', files);
    expect(body).toMatchObject({ pictures: 6, pairs: 2, sizeBytes: 8 });
    expect((await api.get(body.url)).bytes.toString()).toBe('0 1\n2 3\n');
  });

  test('with probes, lists only the pairs that have one', async () => {
    expect(await candidates(['signatures', signatures(0, 1, 2, 3)], ['probes', signatures(3)])).toBe('2 3\n');
    expect(await candidates(['signatures', ''], ['probes', signatures(0, 1)])).toBe('0 1\n');
    expect(await candidates(['signatures', signatures(0, 1)], ['probes', ''])).toBe('');
  });

  test('reads lists as Windows saves them', async () => {
    const text = `\uFEFF${signatures(0, 1).replaceAll(' ', '\t').replaceAll('\n', '\r\n\r\n')}`;
    expect(await candidates(['signatures', Buffer.from(text, 'utf16le')])).toBe('0 1\n');
  });

  test('verifies pairs, and says which one is cropped or has a border', async () => {
    const { body } = await match('verify', [
      ['details', details(0, 1, 2, 3, 4, 5)],
      ['pairs', '0 1\n0 2\n3 2\n4 5\n'],
    ]);
    const about = (share) => expect.closeTo(share, 1.4);
    expect(body.matches).toMatchObject([
      {
        a: 0,
        b: 1,
        mirrored: false,
        turn: 0,
        aShare: about(0.8),
        bShare: about(1),
        aBorder: false,
        bBorder: false,
      },
      { a: 3, b: 2, aShare: about(1), bShare: about(1), aBorder: true, bBorder: false },
    ]);
    expect(body.matches[0].score).toBeGreaterThan(0.8);
    expect(body.matches[0].score).toBeLessThan(1);
  });

  test('compares images in one call, in any format, by upload index', async () => {
    const home = `<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24"><path d="${ICONS.home}" fill="none" stroke="#000" stroke-width="2"/></svg>`;
    const inputs = ['text', scene(3), home, storedWithOrientation(scene(3), 8), icon(ICONS.home)];
    const { body } = await api.post(
      '/v1/match',
      { action: 'compare', continueOnError: true },
      images(inputs),
    );
    expect(body.matches).toMatchObject([
      { a: 1, b: 3, mirrored: false, turn: 0 },
      { a: 2, b: 4 },
    ]);
    expect(body.results[0].error.code).toBe('invalid_upload');
  });

  const ofVersion2 = (text) =>
    Buffer.from([2, ...Buffer.from(text, 'base64').subarray(1)]).toString('base64');
  test.each([
    ['no id', () => prints[1].signature, 'a line must be <id> <signature>'],
    ['a bad id', () => `1.5 ${prints[1].signature}`, 'an id must be a whole number, not "1.5"'],
    ['a cut signature', () => `1 ${prints[1].signature.slice(0, 200)}`, 'the signature is damaged'],
    ['a short payload', () => `1 ${seal('signature', Buffer.from([3]))}`, 'the signature is damaged'],
    ['a detail', () => `1 ${prints[1].detail}`, 'that is not a signature from /v1/fingerprint'],
    ['another version', () => `1 ${ofVersion2(prints[1].signature)}`, 'the signature is of version 2'],
  ])('refuses a line with %s, and names it', async (_, line, message) => {
    const { status, body } = await match('candidates', [['signatures', `${signatures(0)}\n${line()}`]]);
    expect(status).toBe(400);
    expect(body.message).toContain(`signatures (signatures.txt), line 3: ${message}`);
    expect(body.error.details.line).toBe(3);
  });

  test('refuses a damaged detail, an unknown id, too many pairs and a missing file', async () => {
    const refusal = async (...files) => {
      const { status, body } = await match('verify', files);
      expect(status).toBe(400);
      return body.message;
    };
    const cut = seal('detail', unseal('detail', prints[1].detail).subarray(0, 40));
    const broken = `${details(0)}1 ${prints[1].signature} ${cut}`;
    expect(await refusal(['details', broken], ['pairs', '0 1'])).toContain('line 2: the detail is damaged');
    const known = ['details', details(0, 1)];
    expect(await refusal(known, ['pairs', '0 1\n1 7'])).toContain('line 2: details has no line for the id 7');
    expect(await refusal(known, ['pairs', '0 1\n'.repeat(5001)])).toContain('at most 5000 pairs');
    expect(await refusal(known)).toContain('pairs is required');
  });
});
