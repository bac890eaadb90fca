import { degrees, PDFDocument, StandardFonts } from '@cantoo/pdf-lib';
import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { LineJoiner } from '../../../sidecar/pdf/text/line-joiner.ts';
import { toMarkdown } from '../../../sidecar/pdf/text/markdown.ts';
import { difference, postPdf, readBack } from '../../support/pdf-api.ts';
import { drawImage, imageObject, makePdf, rewritten, setEntry } from '../../support/pdf-files.ts';
import { startSidecar } from '../../support/sidecar.ts';

const LINES = ['The harbour opens at seven', 'and closes before midnight'];

let sidecar, scan, mixed;

const lettering = (lines, colour = 'black') =>
  sharp(
    Buffer.from(
      `<svg xmlns="http://www.w3.org/2000/svg" width="600" height="200" font-family="Liberation Sans" font-size="32" fill="${colour}">` +
        `${lines.map((line, index) => `<text x="40" y="${70 + 42 * index}">${line}</text>`).join('')}</svg>`,
    ),
  );

beforeAll(async () => {
  sidecar = await startSidecar({ H2I_MAX_MEGAPIXELS: '4' });
  scan = await lettering(LINES).flatten({ background: 'white' }).jpeg({ quality: 90 }).toBuffer();
  // Text, a scan with a stamped number, a blank page, and a page whose content is broken.
  mixed = await makePdf(4, '', async ({ document, pages }) => {
    const font = await document.embedFont(StandardFonts.Helvetica);
    document.setTitle('Tides\nPages: 99');
    pages[0].drawText('Typed a_b 50% *text*', { x: 20, y: 300, size: 12, font });
    pages[1].setSize(216, 72);
    drawImage(
      pages[1],
      imageObject(document, scan, { Width: 600, Height: 200, Filter: 'DCTDecode' }),
      [0, 0, 216, 72],
    );
    pages[1].drawText('2', { x: 205, y: 4, size: 6, font });
    pages[2].setRotation(degrees(90));
    setEntry(
      pages[3].node,
      'Contents',
      document.context.register(document.context.stream('broken', { Filter: 'FlateDecode' })),
    );
  });
});
afterAll(() => sidecar.stop());

const post = (fields, file = mixed) => postPdf(sidecar, fields, file);
const download = async ({ url }) => sharp((await sidecar.get(url)).bytes);
const print = async (html) =>
  (await sidecar.post('/v1/h2i', { action: 'pdf', html, pdfMargin: 48, response: 'binary' })).bytes;
const markdownOf = async (bytes, fields = {}) =>
  (
    await sidecar.post(
      '/v1/convert',
      { to: 'markdown', ...fields },
      { files: [{ field: 'file', name: 'file', bytes }] },
    )
  ).body;

test('inspect tells pages, fonts and what needs OCR', async () => {
  const { body } = await post({ action: 'inspect' });
  expect(body).toMatchObject({
    pageCount: 4,
    sizeBytes: mixed.length,
    encrypted: false,
    tagged: false,
    hasForm: false,
    needsOcr: true,
    metadata: { title: 'Tides', author: null },
    fonts: [{ name: 'Helvetica', type: 'Type 1', embedded: false }],
  });
  expect(body.pages.slice(0, 3)).toEqual([
    { page: 1, width: 300, height: 400, rotation: 0, hasText: true, needsOcr: false },
    { page: 2, width: 216, height: 72, rotation: 0, hasText: true, needsOcr: true },
    { page: 3, width: 400, height: 300, rotation: 90, hasText: false, needsOcr: false },
  ]);
  expect((await post({ action: 'inspect', quick: 'true' })).body).not.toHaveProperty('fonts');
});

describe('to-images', () => {
  const shapes = ({ results }) => results.map((r) => `${r.pageNumber} ${r.format} ${r.width}x${r.height}`);

  test('draws what Poppler draws, at 150 dpi, in order', async () => {
    const file = await makePdf(5);
    const { body } = await post({ action: 'to-images', pages: '1-3,5' }, file);
    expect(shapes(body)).toEqual([1, 2, 3, 5].map((page) => `${page} png 625x834`));
    const data = await (await download(body.results[3])).raw().toBuffer();
    expect(difference({ data }, await readBack(file).picture(5, 150))).toBe(0);
  });

  test.each([
    [{ toFormat: 'jpg', dpi: 36 }, ['1 jpeg 150x200', '3 jpeg 200x150']],
    [{ format: 'WEBP', density: 36, quality: 50 }, ['1 webp 150x200', '3 webp 200x150']],
    [{ width: 120, height: 120 }, ['1 png 90x120', '3 png 120x90']],
    [{ width: 600 }, ['1 png 600x800', '3 png 600x450']],
  ])('takes %j', async (fields, expected) => {
    const { body } = await post({ action: 'to-images', pages: '1,3', ...fields });
    expect(shapes(body)).toEqual(expected);
    const { format, width, height } = body.results[1];
    expect(await (await download(body.results[1])).metadata()).toMatchObject({ format, width, height });
  });

  test.each(['png', 'jpeg'])('warns of a page whose content is broken, as %s', async (format) => {
    const { body } = await post({ action: 'to-images', pages: '4', dpi: 10, format });
    expect(body.warnings).toEqual([expect.stringContaining('may be missing')]);
  });

  test('draws a huge page smaller, and a cropped one as it is shown', async () => {
    const file = await makePdf(2, 'Page', ({ pages }) => {
      pages[0].setSize(200_000, 200_000);
      pages[1].setCropBox(10, 10, 72, 36);
    });
    const { body } = await post({ action: 'to-images', dpi: 600, format: 'jpeg' }, file);
    expect(shapes(body)).toEqual([expect.stringMatching(/^1 jpeg 200[01]x200[01]$/), '2 jpeg 600x300']);
    expect(body.warnings).toEqual([expect.stringMatching(/^Page 1 is too large/)]);
  });
});

describe('extract-images', () => {
  test('gives each embedded image once, at its own size, with its mask', async () => {
    const file = await makePdf(3, 'Page', ({ document, pages }) => {
      const SMask = imageObject(document, Buffer.from([255, 64]), {
        Width: 2,
        Height: 1,
        ColorSpace: 'DeviceGray',
      });
      const logo = imageObject(document, Buffer.from([255, 0, 0, 0, 0, 255]), { Width: 2, Height: 1, SMask });
      for (const page of pages) drawImage(page, logo, [0, 0, 50, 50]);
      drawImage(
        pages[1],
        imageObject(document, scan, { Width: 600, Height: 200, Filter: 'DCTDecode' }),
        [0, 60, 90, 30],
      );
    });
    const { body } = await post({ action: 'extract-images' }, file);
    expect(body.results).toMatchObject([
      { pageNumber: 1, format: 'png', width: 2, height: 1 },
      { pageNumber: 2, format: 'png', width: 600, height: 200 },
    ]);
    expect([...(await (await download(body.results[0])).raw().toBuffer())]).toEqual([
      255, 0, 0, 255, 0, 0, 255, 64,
    ]);

    for (const fields of [{ imageFormat: 'original' }, { format: 'jpeg' }]) {
      const { results } = (await post({ action: 'extract-images', pages: '2', ...fields }, file)).body;
      expect((await sidecar.get(results[1].url)).bytes.equals(scan)).toBe(true);
    }
  });

  test.each(['png', 'original'])('gives no negative of what the page shows, as %s', async (format) => {
    const dark = await sharp({ create: { width: 8, height: 8, channels: 3, background: '#282828' } })
      .toColourspace('b-w')
      .jpeg()
      .toBuffer();
    const file = await makePdf(1, '', ({ document, pages: [page] }) => {
      const size = { Width: 8, Height: 8 };
      const jpeg = (entries) =>
        imageObject(document, dark, { ...size, Filter: 'DCTDecode', ColorSpace: 'DeviceGray', ...entries });
      const stencil = (Decode) =>
        imageObject(document, Buffer.alloc(8), {
          ...size,
          ImageMask: true,
          BitsPerComponent: 1,
          ColorSpace: undefined,
          Decode,
        });
      const ink = { FunctionType: 2, Domain: [0, 1], C0: [1], C1: [0], N: 1 };
      const images = [
        jpeg({}),
        jpeg({ Decode: [1, 0] }),
        jpeg({ ColorSpace: ['Separation', 'Black', 'DeviceGray', ink] }),
        jpeg({ SMask: jpeg({ Decode: [1, 0] }) }),
        jpeg({ Mask: stencil([0, 1]) }),
        jpeg({ Mask: stencil([1, 0]) }),
        stencil([0, 1]),
        stencil([1, 0]),
      ];
      for (const image of images) drawImage(page, image, [0, 0, 8, 8]);
    });
    const { results } = (await post({ action: 'extract-images', format }, file)).body;
    const shades = results.map(async (result) => {
      const [shade] = await (await download(result)).flatten({ background: 'white' }).raw().toBuffer();
      return Math.round(shade / 10);
    });
    expect(await Promise.all(shades)).toEqual([4, 22, 22, 7, 4, 26, 0, 26]);
  });

  test('says when there are none, and refuses one with too many pixels', async () => {
    const none = await post({ action: 'extract-images', pages: '1' });
    expect(none.body).toMatchObject({
      results: [],
      warnings: [expect.stringContaining('no embedded images')],
    });
    const file = await makePdf(1, '', ({ document, pages }) =>
      drawImage(
        pages[0],
        imageObject(document, Buffer.alloc(9), { Width: 30_000, Height: 30_000 }),
        [0, 0, 9, 9],
      ),
    );
    expect((await post({ action: 'extract-images' }, file)).body.code).toBe('dimension_exceeded');
  });
});

describe('text', () => {
  test('comes from the layer or from OCR, and a bad page does not fail the rest', async () => {
    const { body } = await post({ action: 'extract-text' });
    expect(body.pages).toEqual([
      { page: 1, text: 'Typed a_b 50% *text*', ocr: false },
      { page: 2, text: expect.stringContaining(LINES.join(' ')), ocr: true },
      { page: 3, text: '', ocr: false },
      {
        page: 4,
        text: '',
        ocr: false,
        error: { code: 'pdf_damaged', message: expect.stringContaining('page 4') },
      },
    ]);
    expect(body.warnings).toEqual([expect.stringMatching(/^Page 4 /)]);
    const part = await post({ action: 'extract-text', pages: '2', ocr: 'never' });
    expect(part.body).toMatchObject({ pageCount: 4, pages: [{ page: 2, text: '2', ocr: false }] });
  });

  test('a missing language is named with its package, where OCR is needed', async () => {
    const { status, body } = await post({ action: 'extract-text', language: 'en_GB+chi_tra_vert' });
    expect([status, body.message]).toEqual([400, expect.stringContaining('tesseract-ocr-chi-tra-vert')]);
    expect((await post({ action: 'extract-text', language: 'chi_tra_vert', pages: '1' })).status).toBe(200);
    expect((await post({ action: 'extract-text', language: '../eng' })).body.code).toBe('invalid_parameter');
  });

  test('the ocr tool reads pictures that are upside down, or white on nothing', async () => {
    const pictures = [
      await sharp(scan).rotate(180).png().toBuffer(),
      await lettering(LINES, 'white').png().toBuffer(),
      await lettering([]).png().toBuffer(),
    ];
    const files = pictures.map((bytes) => ({ name: 'sign.png', bytes }));
    const { body } = await sidecar.post(
      '/v1/tools',
      { action: 'single', tools: 'ocr', language: 'en' },
      { files },
    );
    expect(body.results.map(({ tools }) => tools.ocr.text)).toEqual([LINES.join(' '), LINES.join(' '), '']);
    expect(body.results[0].tools.ocr.confidence).toBeGreaterThan(80);
  });

  test('each page of a TIFF is read', async () => {
    const pages = await Promise.all(
      [['First sheet here'], ['Second sheet here']].map((lines) =>
        lettering(lines).flatten({ background: 'white' }).png().toBuffer(),
      ),
    );
    const tiff = await sharp(pages, { join: { animated: true } })
      .tiff({ compression: 'lzw' })
      .toBuffer();
    const { body } = await post({ action: 'extract-text', pages: '2' }, tiff);
    expect(body).toMatchObject({ pageCount: 2, pages: [{ page: 2, text: 'Second sheet here', ocr: true }] });
  });
});

describe('Markdown', () => {
  const INTRO =
    'This introduction runs across the whole page and is long enough to wrap onto a second line of text before the two columns begin below it.';
  const LEFT =
    'Volunteers came on every weekend and cleared the beds, mended the fence and painted the old shed green, which nobody liked very much at first.';
  const RIGHT =
    'Heat arrived early, so the rose beds needed water twice daily for nearly five weeks without any pause. Nobody complained about the extra work.';
  const STYLE =
    '<style>body{font:11pt/1.4 "Liberation Sans"} code,pre{font:10pt "Liberation Mono"} td,th{padding:4px 14px;text-align:left}</style>';
  const report = () =>
    print(`${STYLE}<h1>Garden report</h1><p>${INTRO}</p><div style="columns:2;text-align:justify">
      <h2 style="margin-top:0">Spring</h2><p>${LEFT}</p><ul><li>Tulips<ul><li>yellow<li>purple</ul></ul>
      <h2 style="break-before:column;margin-top:0">Summer</h2><p>${RIGHT}</p><ol><li>Fill the cans<li>Water the roses before the sun is high in the sky</ol></div>
      <h2>Costs</h2><table><tr><th>Item<th>Price<tr><td style="width:130px">Compost for all the raised beds | bags<td>$96.50<tr><td>Seeds<td>$15.00</table>
      <p>Some <b>bold,</b> <i>slanted</i> and <code>typed</code> words, and <a href="https://example.com/a_(b)">a link</a>.</p>
      <p># not a heading, *not bold*, &lt;b&gt; and [x](y)</p><pre>if (a) {\n    b();\n}</pre>
      <p>It has 8,935<sup>3</sup> seeds of 10<sup>-2</sup> g.</p><p>Jane Doe<br>Springfield</p><p>שלום עולם 123</p>`);

  test('has headings, columns in order, lists, tables, styles and code', async () => {
    expect((await markdownOf(await report())).markdown.trim().split('\n\n')).toEqual([
      '# Garden report',
      INTRO,
      '## Spring',
      LEFT,
      '- Tulips\n  - yellow\n  - purple',
      '## Summer',
      RIGHT,
      '1. Fill the cans\n2. Water the roses before the sun is high in the sky',
      '## Costs',
      '| Item | Price |\n| --- | --- |\n| Compost for all the raised beds \\| bags | $96.50 |\n| Seeds | $15.00 |',
      'Some **bold**, *slanted* and `typed` words, and [a link](https://example.com/a_%28b%29).',
      '\\# not a heading, \\*not bold\\*, \\<b> and \\[x\\](y)',
      '```\nif (a) {\n    b();\n}\n```',
      'It has 8,935³ seeds of 10⁻² g.',
      'Jane Doe',
      'Springfield',
      'שלום עולם 123',
    ]);
  });

  test('of a slightly crooked scan keeps the order of its columns', async () => {
    const { data, width, height } = await readBack(await report()).picture(1, 150);
    const top = sharp(data, { raw: { width, height, channels: 3 } }).extract({
      left: 0,
      top: 0,
      width,
      height: 620,
    });
    const crooked = await sharp(await top.png().toBuffer())
      .rotate(1, { background: 'white' })
      .png()
      .toBuffer();
    const { markdown, pages } = await markdownOf(crooked);
    expect(pages[0].ocr).toBe(true);
    expect(markdown).toMatch(
      /^# Garden report\n\nThis introduction[^]*# Spring\n\nVolunteers[^\n]*first\.[^]*# Summer\n\nHeat[^\n]*work\./,
    );
  });

  test('drops running heads, joins split words, and reads cropped and turned pages', async () => {
    const document = await PDFDocument.create();
    const [plain, bold] = await Promise.all(
      [StandardFonts.Helvetica, StandardFonts.HelveticaBold].map((font) => document.embedFont(font)),
    );
    for (const number of [1, 2, 3]) {
      const page = document.addPage([300, 400]);
      const write = (text, y, font = plain) =>
        page.drawText(text, { x: 50, y, size: 10, lineHeight: 12, font });
      write('Harbour news', 370);
      write('Tides', 330, bold);
      write('Boats wait for an extra-\nordinary tide', 310);
      write(String(number), 70);
      if (number === 2) page.setCropBox(30, 20, 260, 365);
    }
    const bytes = await document.save();
    const { pages } = await markdownOf(bytes);
    expect(pages.map(({ markdown }) => markdown)).toEqual(
      Array(3).fill('# Tides\n\nBoats wait for an extraordinary tide'),
    );
    for (const turn of [90, 180, 270]) {
      const { body } = await post(
        { action: 'extract-text', pages: '1' },
        rewritten(bytes, `--rotate=${turn}`),
      );
      expect(body.pages[0].text).toBe('Harbour news\n\nTides\n\nBoats wait for an extraordinary tide\n\n1');
    }
  });

  test.each([
    ['a com-', 'mittee', 'a committee'],
    ['a well-', 'known one', 'a well-known one'],
    ['by e-', 'mail', 'by e-mail'],
    ['to co-', 'operate', 'to co-operate'],
    ['Anglo-', 'Saxon', 'Anglo-Saxon'],
    ['in 1914-', '18', 'in 1914-18'],
    ['pre-', 'and post', 'pre- and post'],
    ['a dash -', 'then', 'a dash - then'],
    ['日本', '語', '日本語'],
  ])('joins "%s" and "%s"', (first, second, joined) => {
    const joiner = new LineJoiner();
    joiner.learn('They co-operate well.');
    const pieces = [{ text: first }];
    joiner.join(pieces, [{ text: second }]);
    expect(pieces.map(({ text }) => text).join('')).toBe(joined);
  });

  test('never lets text become markup', () => {
    const parser = new MarkdownIt({ html: true });
    const unit = fc.constantFrom(...'*_`~[]()<>&#!|\\-+=.:$1aé ', '&amp;', '<b>', '1. ', '---');
    const piece = fc.record({
      text: fc.string({ unit, minLength: 1, maxLength: 6 }),
      bold: fc.boolean(),
      italic: fc.boolean(),
      mono: fc.boolean(),
      link: fc.constantFrom(undefined, 'https://a.example/(")'),
    });
    const blocks = fc.record({
      kind: fc.constantFrom('paragraph', 'heading', 'item'),
      pieces: fc.array(piece, { minLength: 1, maxLength: 3 }),
    });
    fc.assert(
      fc.property(blocks, ({ kind, pieces }) => {
        const html = parser.render(toMarkdown([{ kind, pieces, marker: '-', indent: 0, scale: 2 }], () => 1));
        const shown = html.replace(/<\/?(p|h1|ul|li|em|strong|code|a( href="https:[^"]*")?)>/g, '');
        const squeeze = (text) => text.replace(/\s/g, '');
        expect(squeeze(shown)).toBe(
          squeeze(parser.utils.escapeHtml(pieces.map(({ text }) => text).join(''))),
        );
      }),
      { seed: 7, numRuns: 1000 },
    );
  });
});
