import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { edit } from '../../../sidecar/image/raster.ts';
import { EDITS, opened } from '../../support/edits.ts';
import {
  card,
  certificate,
  gradients,
  icon,
  ICONS,
  NAMES,
  photoCard,
  screenshot,
  TITLES,
} from '../../support/graphics.ts';
import { pictureApi, upload } from '../../support/picture-api.ts';
import { flat, scene } from '../../support/pictures.ts';

const api = pictureApi();

async function compare(inputs) {
  const { status, body } = await api.post(
    '/v1/match',
    { action: 'compare' },
    inputs.map((input) => upload(input)),
  );
  expect(status, JSON.stringify(body)).toBe(200);
  return body;
}

const pairsAmong = async (inputs) => (await compare(inputs)).matches.map(({ a, b }) => [a, b]);
const photo = (seed) => scene(seed).png().toBuffer();
const halved = async (file, format = 'jpeg') =>
  sharp(await file)
    .resize((await sharp(await file).metadata()).width / 2)
    .toFormat(format)
    .toBuffer();

describe('a copy is found', () => {
  test.each([
    ['Resizing', '150 px'],
    ['Heavy compression', 'quality 10'],
    ['Brightness', '+40%, clipping'],
    ['Watermark', 'text on a box'],
    ['Watermark', 'text in the middle'],
    ['Crop', '20% off both, at a corner'],
    ['Combinations', 'square, marked, compressed'],
    ['Combinations', 'grey, framed, turned'],
  ])('after %s: %s', async (kind, strength) => {
    const original = await photo(5);
    expect(await pairsAmong([original, EDITS[kind][strength](await opened(original), 1)])).toEqual([[0, 1]]);
  });

  test.each([
    [false, 90],
    [true, 0],
    [true, 90],
  ])('when mirrored is %s and it is turned by %i, and the match says so', async (mirrored, turn) => {
    const original = await photo(6);
    const flipped = await edit(await opened(original), (image) => image.flop(mirrored));
    const copy = sharp(flipped.data, { raw: flipped }).rotate(turn);
    expect((await compare([original, copy])).matches).toMatchObject([{ mirrored, turn }]);
  });

  test('with a higher score the less it was changed, and beside the next shot of a burst', async () => {
    const wide = await scene(7, 520, 340).png().toBuffer();
    const shot = (left, top) => sharp(wide).extract({ left, top, width: 480, height: 320 });
    const original = await shot(0, 0).png().toBuffer();
    const { matches, results } = await compare([
      original,
      original,
      shot(0, 0).jpeg({ quality: 20 }).toBuffer(),
      shot(40, 20),
    ]);
    expect(results.map(({ sha256 }) => sha256 === results[0].sha256)).toEqual([true, true, false, false]);
    const [same, recompressed, next] = matches.filter(({ a }) => a === 0).map(({ score }) => score);
    expect(same).toBe(1);
    expect(recompressed).toBeLessThan(1);
    expect(next).toBeLessThan(recompressed);
  });
});

describe('only the copy is found among', () => {
  const ground = photo(8);
  test.each([
    ['different photos', () => [9, 10].map(photo)],
    ['cards from one template', () => TITLES.slice(3).map(card)],
    [
      'cards on one photo',
      () => [TITLES[3], TITLES[4], TITLES[0]].map(async (title) => photoCard(await ground, title)),
    ],
    [
      'a title and a longer one',
      () => ['Summer sale', 'Summer sale 2025'].map(async (title) => photoCard(await ground, title)),
    ],
    ['certificates', () => NAMES.slice(0, 2).map(certificate)],
    ['screenshots', () => [1, 2].map(screenshot)],
  ])('%s', async (_, make) => {
    const family = make();
    expect(await pairsAmong([...family, halved(family[0])])).toEqual([[0, family.length]]);
  });

  test.each(['#000', '#fff'])('icons in %s on a transparent ground', async (colour) => {
    const { plus, minus, ring, left, right, file, letter } = ICONS;
    const family = [plus, minus, ring, left, right, file, letter].map((path) => icon(path, colour));
    expect(await pairsAmong([...family, halved(family[0], 'png')])).toEqual([[0, family.length]]);
  });
});

describe('nothing matches among', () => {
  test('flat pictures and gradients, which are flagged', async () => {
    const { matches, results } = await compare([
      flat(64, 64, '#00f'),
      flat(64, 64, '#fff'),
      ...(await gradients()),
    ]);
    expect(results.map(({ lowDetail }) => lowDetail)).not.toContain(false);
    expect(matches).toEqual([]);
  });

  test('one icon in several colours', async () => {
    expect(await pairsAmong(['#d22', '#22d', '#fff'].map((colour) => icon(ICONS.home, colour)))).toEqual([]);
  });

  test('a photo and a small part of it', async () => {
    const original = await photo(13);
    expect(
      await pairsAmong([original, sharp(original).extract({ left: 0, top: 0, width: 240, height: 160 })]),
    ).toEqual([]);
  });
});
