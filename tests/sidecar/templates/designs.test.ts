import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  BLUE,
  RED,
  renderImage,
  renderPdf,
  SMALL,
  useSidecarWithSite,
  WHITE,
} from '../../support/rendering.ts';

const rig = useSidecarWithSite();
let designs;
beforeAll(async () => {
  const { templates } = (await rig.sidecar.get('/v1/templates')).body;
  designs = Object.fromEntries(templates.map((design) => [design.name, design]));
});

const post = (fields) => rig.sidecar.post('/v1/h2i?response=binary', fields);

/** What ZBar reads in a picture. */
function scan(png: Buffer): string[] {
  const folder = mkdtempSync(path.join(tmpdir(), 'h2i-scan-'));
  try {
    const file = path.join(folder, 'codes.png');
    writeFileSync(file, png);
    return execFileSync('zbarimg', ['--quiet', file], { stdio: 'pipe' }).toString().trim().split('\n').sort();
  } finally {
    rmSync(folder, { recursive: true });
  }
}

describe.each([
  ['social-card', 'title', [900, 472.5], 1],
  ['certificate', 'name', [842, 595], 1],
  ['invoice', 'customer', [595, 842], 1],
  ['quote', 'author', [810, 810], 1],
  ['product-label', 'name', [288, 216], 1],
  ['carousel', 'title', [810, 1012.5], 5],
])('%s', (template, variable, size, pages) => {
  test('its sample fills its pages offline, in fonts of its own and with no warning', async () => {
    const { sample, variables } = designs[template];
    const pdf = await renderPdf(rig.sidecar, { template, data: sample });
    expect([pdf.warnings, pdf.pages]).toEqual([[], pages]);
    size.forEach((side, at) => expect(Math.abs(pdf.size[at] - side)).toBeLessThan(1));
    expect(pdf.fonts()).toMatch(/Fraunces\S+ +CID TrueType/);
    expect(variables.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(sample)));
  });

  test('a name of 60 letters without a space stays whole and on the page, beside a broken picture', async () => {
    const name = 'Samplename'.repeat(6);
    const data = { ...designs[template].sample, [variable]: name, image: 'gone.png' };
    const pdf = await renderPdf(rig.sidecar, { template, data, brand: { logo: 'gone.png' } });
    expect([pdf.pages, pdf.warnings]).toEqual([
      pages,
      [expect.stringContaining('"gone.png" was not loaded')],
    ]);
    const pieces = pdf
      .words()[0]
      .filter(({ word }) => word.length > 1 && name.includes(word) && word !== 'Sample');
    expect(pieces.reduce((sum, { word }) => sum + word.length, 0)).toBeGreaterThanOrEqual(59);
  });
});

test('a design has its own size and format, and a copy of its source draws the same picture', async () => {
  const { html, css, options, sample } = designs['social-card'];
  const { body } = await rig.sidecar.post('/v1/h2i', { template: 'social-card' });
  expect(body).toMatchObject({
    format: 'png',
    width: 1200,
    height: 630,
    warnings: [expect.stringContaining('its sample')],
  });
  expect(
    (await post({ html, css, ...options, data: sample })).bytes.equals(
      (await rig.sidecar.get(body.url)).bytes,
    ),
  ).toBe(true);
});

test("a card takes the brand's colour and any size, and turns round for Arabic", async () => {
  const card = (title) =>
    renderImage(rig.sidecar, {
      template: 'social-card',
      width: 400,
      height: 210,
      data: { title },
      brand: { primary: 'red' },
    });
  const [japanese, arabic] = [await card('見本の題名'), await card('عنوان تجريبي')];
  expect([japanese.at(2, 2), arabic.at(397, 2), japanese.warnings, arabic.warnings]).toEqual([
    RED,
    RED,
    [],
    [],
  ]);
  expect(arabic.at(2, 2)).not.toEqual(RED);
});

test('a long invoice repeats its table header, numbers its pages and adds up', async () => {
  const items = Array.from({ length: 50 }, (_, at) => ({
    description: `Item ${at}`,
    quantity: '3',
    price: '0,10',
  }));
  const data = {
    number: "A'1",
    customer: '見本商店',
    items,
    taxRate: '19',
    currency: 'EUR',
    labels: { total: 'Summe' },
  };
  const pdf = await renderPdf(rig.sidecar, { template: 'invoice', data, locale: 'de_DE' });
  const pages = pdf.words().map((words) => words.map(({ word }) => word).join(''));
  expect(pages).toHaveLength(3);
  pages.forEach((page, at) => expect(page).toMatch(new RegExp(`DESCRIPTION.*${at + 1}/3`)));
  expect(pages[0]).toContain('見本商店');
  expect(pages[2]).toMatch(/15,00.*2,85.*17,85/);
});

test.each([
  ['social-card', 'excerpt', 40],
  ['product-label', 'status', 4],
])('%s shrinks its %s, and warns when it cuts it short', async (template, variable, words) => {
  const warningsFor = async (count) => {
    const data = { title: 'Title', name: 'Name', [variable]: 'word '.repeat(count) };
    return (await renderPdf(rig.sidecar, { template, data })).warnings;
  };
  expect([await warningsFor(words), await warningsFor(3 * words)]).toEqual([
    [],
    [expect.stringContaining('was cut short')],
  ]);
});

test('QR codes and barcodes scan', async () => {
  expect(scan((await post({ template: 'product-label', format: 'png' })).bytes)).toEqual([
    'EAN-13:2001234567893',
    'QR-Code:https://example.com/sample',
  ]);
  const html =
    '{{qr a level="H"}}<p>{{barcode b}}<p>{{barcode "20123451"}}<p>{{barcode "AB-1" type="code39"}}';
  const data = { a: 'https://example.com/?q=見本&r=<Zoë>^', b: 'Ab<1>^007' };
  expect(scan((await post({ action: 'image', width: 500, height: 650, html, data })).bytes)).toEqual([
    `CODE-128:${data.b}`,
    'CODE-39:AB-1',
    'EAN-8:20123451',
    `QR-Code:${data.a}`,
  ]);
});

describe('data-fit', () => {
  const css = 'p{margin:0;width:200px;height:60px;font:40px/1 Liberation Sans}';
  const printed = async (html) => {
    const pdf = await renderPdf(rig.sidecar, { html, css, pdfMargin: 0 });
    return { words: pdf.words()[0], warnings: pdf.warnings };
  };

  test('text shrinks just enough for its box, and short text not at all', async () => {
    const long = await printed(`<p data-fit>${'word '.repeat(12)}`);
    const bottom = Math.max(...long.words.map((word) => word.bottom)) / 0.75;
    expect([long.words.length, long.warnings, bottom > 50, bottom < 63]).toEqual([12, [], true, true]);
    expect((await printed('<p data-fit>word')).words).toEqual((await printed('<p>word')).words);
  });

  test('a box in em keeps its height, so the text stays clear of what follows', async () => {
    const { words } = await printed(`<p data-fit style="height:1.5em">${'word '.repeat(12)}</p><p>next`);
    expect(words).toEqual((await printed(`<p data-fit>${'word '.repeat(12)}</p><p>next`)).words);
  });

  test('at its smallest size it is cut short, with a warning', async () => {
    const { words, warnings } = await printed(`<p data-fit="50%">${'word '.repeat(50)}`);
    expect([words.at(-1).word, warnings]).toEqual([
      expect.stringContaining('…'),
      [expect.stringContaining('was cut short')],
    ]);
  });

  test('a page that uses it still renders without scripts', async () => {
    // Spelled so that the sidecar does not see a reason for scripts in it.
    const probe = '@media (\\73 cripting:none){body{background:blue}}';
    const image = await renderImage(rig.sidecar, {
      html: `<p data-fit>${'word '.repeat(12)}`,
      css: css + probe,
    });
    expect(image.at(199, 99)).toEqual(BLUE);
  });
});

test('a brand reaches a whole document, which stays out of quirks mode, and wins over its defaults', async () => {
  const html =
    '<!doctype html><style>:root{--brand-primary:red}body{background:var(--brand-primary)}' +
    'p{position:fixed;inset:0 50%  0 0;margin:0;background:var(--brand-on-primary);padding-left:150}</style><p>';
  const image = await renderImage(rig.sidecar, { html, brand: { primary: '#00f' } });
  expect([image.at(10, 10), image.at(120, 10)]).toEqual([WHITE, BLUE]);
});

test('/v1/variables lists those of any HTML, and finds its mistakes', async () => {
  const variables = (fields) => rig.sidecar.post('/v1/variables', fields);
  expect((await variables({ html: '{{money fee}}' })).body.variables).toEqual([
    { name: 'fee', label: 'Fee', type: 'money', required: true },
  ]);
  expect((await variables({ template: 'quote' })).body.variables).toEqual(designs.quote.variables);
  expect((await variables({ html: 'a\n{{shout x}}' })).body.message).toMatch(/line 2: unknown helper shout/);
});

test.each([
  [{ template: 'poster' }, /template must be one of social-card/],
  [{ template: 'quote', html: 'x' }, /template must be absent when html is sent/],
  [{ html: 'x', brand: { primary: 'red;}' } }, /primary is a colour/],
  [{ html: 'x', timeZone: 'Mars' }, /timeZone must be a time zone/],
  [{ html: '{{money a}}', data: { a: 'x' } }, /a is "x", which is not a number/],
  [{ html: 'x', action: undefined }, /action must be one of image, pdf/],
])('%j is refused', async (fields, message) => {
  const { status, body } = await post({ ...SMALL, ...fields });
  expect([status, body.message]).toEqual([400, expect.stringMatching(message)]);
});
