import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Assets, DOCUMENT_URL } from '../../../sidecar/render/assets.ts';
import {
  BLUE,
  cover,
  monoFont,
  RED,
  renderImage,
  renderPdf,
  SMALL,
  solidPng,
  useSidecarWithSite,
} from '../../support/rendering.ts';

const rig = useSidecarWithSite();
const asset = (name: string, bytes: Uint8Array | string) => ({ field: 'assets', name, bytes });
const red = await solidPng('red');

test.each([
  ['logo.png', './logo.png?v=2'],
  ['img/é #1 100%.png', 'img/%C3%A9 %231 100%25.png'],
  ['logo.png', '/images/Logo.PNG'],
  ['e\u0301.png', 'é.png'],
])('the file %j answers the relative URL %j', async (name, src) => {
  const { at, warnings } = await renderImage(
    rig.sidecar,
    { html: cover(src) },
    { files: [asset(name, red)] },
  );
  expect([at(9, 9), warnings]).toEqual([RED, []]);
});

test('a file that is no font is named in a warning', async () => {
  const html = '<style>@font-face{font-family:Brand;src:url(a.ttf)}</style><p style="font-family:Brand">Hi';
  const { warnings } = await renderImage(rig.sidecar, { html }, { files: [asset('a.ttf', 'Not found')] });
  expect(warnings).toEqual([expect.stringContaining('The font "Brand" was not used')]);
  expect((await renderImage(rig.sidecar, { html: 'Next' })).warnings).toEqual([]);
});

test('style sheets, modules and SVG work whatever their names', async () => {
  const files = [
    asset('css/site', 'body{background:url(../shape)}'),
    asset(
      'shape',
      '<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><path d="M0 0h9v9H0z" fill="red"/></svg>',
    ),
    asset('code', 'document.body.style.borderTop = "20px solid blue"'),
  ];
  const html =
    '<!DOCTYPE html><link rel="stylesheet" href="css/site"><body><script type="module" src="code"></script>';
  const { at, warnings } = await renderImage(rig.sidecar, { html }, { files });
  expect([at(50, 15), at(50, 90), warnings]).toEqual([BLUE, RED, []]);
});

test("assetUrls answers a site's own URLs from the upload, in any spelling and with no network", async () => {
  const base = `${rig.site.endpoint}/uploads`;
  const assetUrls = { [`http://${base}/é a.jpg`]: 'asset-1.jpg', [`http://${base}/f.ttf`]: 'asset-2' };
  const files = [asset('asset-1.jpg', red), asset('asset-2', monoFont())];
  for (const html of [
    cover(`http://${base}/é a.jpg`),
    `<body style="background:url('https://${base}/%c3%a9%20a%2Ejpg?ver=3')">`,
  ]) {
    const { at, warnings } = await renderImage(rig.sidecar, { html, assetUrls }, { files });
    expect([at(9, 9), warnings]).toEqual([RED, []]);
  }
  const css = `@font-face{font-family:own;src:url(//${base}/f.ttf)} body{font-family:own}`;
  expect((await renderPdf(rig.sidecar, { html: 'Text', css, assetUrls }, { files })).fonts()).toContain(
    'LiberationMono',
  );
  expect(rig.site.connections()).toBe(0);
});

test('a file that was not sent, is not a picture or is missing from its server is named in a warning', async () => {
  const html = `<img src="absent é.png"><img src="broken.png"><img src="http://${rig.site.endpoint}/gone.png">`;
  const { warnings } = await renderImage(rig.sidecar, { html }, { files: [asset('broken.png', 'words')] });
  expect(warnings.sort()).toEqual([
    '"absent é.png" was not loaded: no file of that name was sent in assets.',
    '"broken.png" was not loaded: it is not a picture that the browser can show.',
    `"http://${rig.site.endpoint}/gone.png" was not loaded: the server answered 404.`,
  ]);
});

test.each([
  [{ 'http://site.invalid/a.png': 'other.png' }, ['a.png'], 'other.png'],
  [{ '/a.png': 'a.png' }, ['a.png'], 'absolute'],
  ['{oops', ['a.png'], 'valid JSON'],
  [{}, ['a.png', './a.png'], 'different names'],
])('assetUrls=%j with the files %j is refused', async (assetUrls, names, mention) => {
  const { status, body } = await rig.sidecar.post(
    '/v1/h2i',
    { ...SMALL, html: 'x', assetUrls },
    { files: names.map((name) => asset(name, red)) },
  );
  expect([status, body.message]).toEqual([400, expect.stringContaining(mention)]);
});

test('a file of any name is found by its encoded URL', () => {
  const names = fc.string({ unit: 'grapheme', minLength: 1 }).filter((name) => !/^\.*$|[/\\]/.test(name));
  fc.assert(
    fc.property(names, (originalName) => {
      const file = { originalName, path: '' };
      const encoded = encodeURIComponent(originalName);
      const assets = new Assets([file], { [`http://site.invalid/${encoded}`]: originalName });
      return (
        assets.find(DOCUMENT_URL + encoded) === file &&
        assets.find(`https://site.invalid/${encoded}?a`) === file
      );
    }),
    { seed: 1 },
  );
});
