import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import {
  BLUE,
  cover,
  GREEN,
  RED,
  renderImage,
  SMALL,
  useSidecarWithSite,
  WHITE,
} from '../../support/rendering.ts';

const rig = useSidecarWithSite();
const render = (fields, options?) => renderImage(rig.sidecar, fields, options);
const refusal = async (fields) =>
  (await rig.sidecar.post('/v1/h2i', { ...SMALL, html: 'x', ...fields })).body;
const BOTH_PATHS = [
  ['without scripts', ''],
  ['with scripts', '<script></script>'],
];

test('by default the image is a PNG of 1000×1500, whatever the content', async () => {
  const { body, width, height, bytes } = await render({
    html: '<p style="height:4000px">Hi',
    css: '',
    width: undefined,
    height: 'tall',
  });
  expect([width, height]).toEqual([1000, 1500]);
  expect(body).toEqual({
    url: expect.stringContaining('.png?'),
    format: 'png',
    width,
    height,
    sizeBytes: bytes.length,
    warnings: [expect.stringContaining('height: "tall"')],
    request_id: expect.any(String),
  });
});

test.each([
  ['JPG', 'jpeg', 'jpeg'],
  ['webp', 'webp', 'webp'],
  ['avif', 'avif', 'heif'],
  ['bmp', 'png', 'png'],
])('format=%s gives %s', async (format, reported, container) => {
  const { body, bytes, at, warnings } = await render({ html: '<body style="background:red">', format });
  expect([body.format, (await sharp(bytes).metadata()).format]).toEqual([reported, container]);
  at(9, 9).forEach((level, channel) => expect(Math.abs(level - RED[channel])).toBeLessThan(6));
  expect(warnings).toHaveLength(format === 'bmp' ? 1 : 0);
});

test.each(['jpeg', 'webp'])('a lower quality gives a smaller %s', async (format) => {
  const size = async (quality) =>
    (await render({ html: 'Some words to draw. '.repeat(9), format, quality })).bytes.length;
  expect(await size(20)).toBeLessThan((await size(95)) / 1.5);
});

test('css puts the HTML in a page without a margin; without css it is loaded untouched', async () => {
  const html = '<div style="height:50px;background:red"></div>';
  expect((await render({ html, css: 'p{}' })).at(0, 0)).toEqual(RED);
  expect((await render({ html })).at(0, 0)).toEqual(WHITE);
});

test('a byte-order mark changes nothing, and css cannot close its style element', async () => {
  const html = '<!DOCTYPE html><div style="height:100%;background:red">é</div>';
  expect((await render({ html: `\uFEFF${html}` })).bytes).toEqual((await render({ html })).bytes);
  const css = '\uFEFFbody{background:blue} /* </style><body style="background:red"> */';
  expect((await render({ html: '<p></p>', css })).at(100, 90)).toEqual(BLUE);
});

test('printMode selects print styles', async () => {
  const html = '<style>body{background:red} @media print{body{background:blue}}</style>';
  expect((await render({ html, printMode: true })).at(0, 0)).toEqual(BLUE);
  expect((await render({ html })).at(0, 0)).toEqual(RED);
});

describe.each(BOTH_PATHS)('a page %s', (_name, script) => {
  test.each([
    [1, 1, 1, 'png'],
    [300, 150, 2, 'jpeg'],
    [333, 111, 1.5, 'png'],
    [333, 111, 1.5, 'jpeg'],
    [801, 403, 0.5, 'png'],
  ])('of %i×%i at scale %d has exactly that size as %s', async (width, height, deviceScaleFactor, format) => {
    const html = `<body style="background:blue"><div style="position:fixed;left:50%;top:50%;right:0;bottom:0;background:red"></div>${script}`;
    const image = await render({ html, width, height, deviceScaleFactor, format });
    const expected = [width, height].map((side) => Math.round(side * deviceScaleFactor));
    expect([image.width, image.height, image.body.width, image.body.height]).toEqual([
      ...expected,
      ...expected,
    ]);
    if (width === 1) return;
    expect(image.at(image.width - 20, image.height - 20)[0]).toBeGreaterThan(240);
    expect(image.at(Math.round(image.width * 0.4), Math.round(image.height * 0.4))[2]).toBeGreaterThan(240);
  });

  test('is transparent only when asked, and only in a format that can be', async () => {
    const html = `<div style="height:20px;background:red"></div>${script}`;
    const clear = await render({ html, transparent: true });
    expect([clear.at(50, 15), clear.at(50, 90)[3]]).toEqual([[...RED, 255], 0]);
    const jpeg = await render({ html, transparent: true, format: 'jpeg' });
    expect([jpeg.at(50, 90), jpeg.warnings]).toEqual([WHITE, [expect.stringContaining('transparent')]]);
    expect((await render({ html })).at(50, 90)).toEqual(WHITE);
  });

  test.each(['ltr', 'rtl'])(
    'gives one element, far down and wider than the viewport, in %s',
    async (direction) => {
      const html = `<html dir="${direction}"><div style="height:900px"></div><div id="it" style="margin:0 30px;width:300px;height:40px;background:green"></div>${script}`;
      const { width, height, at } = await render({ html, selector: '#it', deviceScaleFactor: 2 });
      expect([width, height, at(0, 0), at(599, 79)]).toEqual([600, 80, GREEN, GREEN]);
    },
  );

  test('of 20,000 pixels has every row once and in order, and a screen-high block keeps its height', async () => {
    const rows = Array.from(
      { length: 199 },
      (_, row) => `<div style="height:100px;background:rgb(${row},0,0)"></div>`,
    );
    const html = `<div style="height:100vh;background:blue"></div>${rows.join('')}${script}`;
    const { width, height, at } = await render({ html, css: 'p{}', fullPage: true });
    expect([width, height, at(0, 99)]).toEqual([200, 20_000, BLUE]);
    expect(rows.map((_, row) => [at(0, 100 + row * 100)[0], at(199, 199 + row * 100)[0]])).toEqual(
      rows.map((_, row) => [row, row]),
    );
  });

  test('shows the end of an animation that fades it in', async () => {
    const css = '@keyframes in{from{opacity:0}} div{height:100px;background:red;animation:in 60s}';
    expect((await render({ html: `<div></div>${script}`, css })).at(5, 5)).toEqual(RED);
  });
});

test('a PNG of a photo is filtered, and so far smaller than an unfiltered one', async () => {
  const noise = { type: 'gaussian', mean: 128, sigma: 60 } as const;
  const small = await sharp({ create: { width: 20, height: 10, channels: 3, background: '#000', noise } })
    .png()
    .toBuffer();
  const photo = await sharp(small).resize(200, 100).png().toBuffer();
  const { bytes } = await render(
    { html: cover('a.png') },
    { files: [{ field: 'assets', name: 'a.png', bytes: photo }] },
  );
  expect(bytes.length).toBeLessThan(photo.length * 0.8);
});

test('a side over the cap is clamped with a warning', async () => {
  const { width, warnings } = await render({ html: 'x', width: 9000, height: 10 });
  expect([width, warnings]).toEqual([5000, [expect.stringContaining('5000 was used')]]);
});

test.each([
  [{ action: undefined }, 'invalid_parameter', 'action must be one of image, pdf'],
  [{ action: 'video' }, 'invalid_parameter', 'received "video"'],
  [{ html: '' }, 'missing_field', 'html is required'],
  [{ html: { a: 1 } }, 'invalid_parameter', 'html must be text'],
  [{ url: 'http://both.invalid/' }, 'invalid_parameter', 'absent when html is sent'],
  [{ width: 5000, height: 8000 }, 'render_size_exceeded', '20 megapixels'],
  [{ width: 2000, height: 2000, deviceScaleFactor: 3 }, 'render_size_exceeded', '6000×6000'],
  [{ html: '<p style="height:20000px">', fullPage: true, format: 'webp' }, 'render_size_exceeded', '16383'],
  [{ html: '<p style="height:9000000px">', fullPage: true }, 'render_size_exceeded', '100 megapixels'],
  [{ selector: '#none' }, 'invalid_parameter', 'matches a visible element'],
  [{ selector: '##' }, 'invalid_parameter', 'selector must be a CSS selector'],
  [{ delay: 30_000 }, 'invalid_parameter', 'less than the timeout'],
])('%j is refused', async (fields, code, message) => {
  expect(await refusal(fields)).toMatchObject({ code, message: expect.stringContaining(message) });
});
