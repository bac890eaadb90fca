import { expect, test } from 'vitest';
import { BLUE, RED, renderImage, renderPdf, useSidecarWithSite, WHITE } from '../../support/rendering.ts';

const rig = useSidecarWithSite({ H2I_MAX_PDF_PAGES: '12' });
const render = (fields) => renderPdf(rig.sidecar, { html: 'Hello', ...fields });
const pages = (count: number) =>
  Array.from({ length: count }, (_, page) => `<h1 style="break-before:page">Part${page + 1}</h1>`).join('');

test.each([
  [{}, 595, 842],
  [{ pdfFormat: 'LETTER' }, 612, 792],
  [{ pdfFormat: 'letter', pdfLandscape: true }, 792, 612],
  [{ pdfFormat: 'A3' }, 842, 1191],
  [{ pdfFormat: 'legal' }, 612, 1008],
  [{ pdfFormat: 'napkin' }, 595, 842],
  [{ pdfWidth: '10cm', pdfHeight: '2IN' }, 283.5, 144],
  [{ css: '@page{size:A5}' }, 420, 595],
  [{ css: '@page{size:A5}', preferCSSPageSize: false }, 595, 842],
])('%j gives pages of %d×%d points', async (fields, width, height) => {
  const { size } = await render(fields);
  expect(Math.max(Math.abs(size[0] - width), Math.abs(size[1] - height))).toBeLessThan(1.2);
});

test('a card without a margin is one page of its size, filled to the edges', async () => {
  const html = '<div style="width:1200px;height:630px;background:red"></div>';
  const pdf = await render({ html, css: 'p{}', pdfWidth: 1200, pdfHeight: 630, pdfMargin: 0 });
  expect(pdf.body).toMatchObject({ format: 'pdf', width: null, height: null, pageCount: 1, warnings: [] });
  expect(pdf.size).toEqual([900, 472.5]);
  const { at } = await pdf.picture();
  expect([at(0, 0), at(1199, 629)]).toEqual([RED, RED]);
});

test('margins are 24 px, and a side overrides the common one', async () => {
  const corner = async (fields) => {
    const { left, top } = (await render({ css: 'p{}', ...fields })).words()[0][0];
    return [Math.round(left), Math.round(top / 6) * 6];
  };
  expect(await corner({})).toEqual([18, 18]);
  expect(await corner({ pdfMargin: '1in', pdfMarginLeft: 48 })).toEqual([36, 72]);
});

test('print styles and backgrounds apply unless turned off', async () => {
  const css = 'div{height:200px;background:red} @media print{div{background:blue}}';
  const colour = async (fields) =>
    (await (await render({ html: '<div></div>', css, ...fields })).picture(1, 24)).at(50, 20);
  expect([
    await colour({}),
    await colour({ media: 'screen' }),
    await colour({ printBackground: 'false' }),
  ]).toEqual([BLUE, RED, WHITE]);
});

test('scale enlarges the content', async () => {
  const height = async (scale) =>
    (await render({ scale })).words()[0].map(({ top, bottom }) => bottom - top)[0];
  expect((await height(2)) / (await height(1))).toBeCloseTo(2, 1);
});

test('pageRanges keeps those pages, and pageCount is the count in the file', async () => {
  const some = await render({ html: pages(5), pageRanges: '2, 4-5' });
  expect([some.body.pageCount, some.text().match(/Part\d/g)]).toEqual([3, ['Part2', 'Part4', 'Part5']]);
  const many = await render({ html: `<title>/Count 99</title>${pages(12)}` });
  expect([many.body.pageCount, many.pages]).toEqual([12, 12]);
});

test('it is tagged unless turned off, and has an outline when asked', async () => {
  const [plain, outlined] = [
    await render({ html: pages(2), tagged: false }),
    await render({ html: pages(2), outline: true }),
  ];
  expect([plain, outlined, await render({})].map(({ info }) => /Tagged: +(\w+)/.exec(info)![1])).toEqual([
    'no',
    'yes',
    'yes',
  ]);
  expect([plain, outlined].map(({ bytes }) => bytes.includes('/Title (Part2)'))).toEqual([false, true]);
});

test('an unstyled header and footer are readable and clear of the body on every page, with no margin given', async () => {
  const pdf = await render({
    html: 'body<br>'.repeat(150),
    headerTemplate: 'head<br>head<br>head<br>head',
    footerTemplate: 'Page <span class="pageNumber"></span> of <span class="totalPages"></span>',
  });
  expect([pdf.pages, pdf.warnings]).toEqual([3, []]);
  pdf.words().forEach((words, index) => {
    const [head, body] = ['head', 'body'].map((text) => words.filter(({ word }) => word === text));
    const foot = words.filter((each) => !head.includes(each) && !body.includes(each));
    expect(foot.map(({ word }) => word).join(' ')).toBe(`Page ${index + 1} of 3`);
    expect(foot[0].bottom - foot[0].top).toBeGreaterThan(8);
    expect(foot[0].top).toBeGreaterThan(Math.max(...body.map(({ bottom }) => bottom)));
    expect(Math.max(...head.map(({ bottom }) => bottom))).toBeLessThan(
      Math.min(...body.map(({ top }) => top)),
    );
  });
});

test('a footer that cannot fit or names a remote picture says so, and fetches nothing', async () => {
  const { warnings, text } = await render({
    footerTemplate: `Foot <img src="${rig.site.serve('image/png', '')}">`,
    pdfMargin: 10,
  });
  expect(warnings).toEqual([
    expect.stringContaining('were left out'),
    expect.stringContaining('may overlap'),
  ]);
  expect([text().includes('Foot'), rig.site.connections()]).toEqual([true, 0]);
});

test.each(['an image', 'a PDF'])(
  'Latin, colour emoji, Japanese and Arabic have glyphs in %s',
  async (kind) => {
    const texts = ['🍎', 'é', '日', '本', 'م', 'ب', '\u{10FFFD}'];
    const html = `<body style="margin:0;font:60px/100px sans-serif">${texts.map((text) => `<div style="height:100px">${text}</div>`).join('')}`;
    const { data, at } =
      kind === 'a PDF'
        ? await (await render({ html, pdfWidth: 200, pdfHeight: 700, pdfMargin: 0 })).picture()
        : await renderImage(rig.sidecar, { html, height: 700 });

    // The last character has no glyph anywhere. Others without one would have the same empty box, and as much ink.
    const rowBytes = data.length / texts.length;
    const ink = texts.map((_, row) =>
      data.subarray(row * rowBytes, (row + 1) * rowBytes).reduce((sum, level) => sum + 255 - level, 0),
    );
    for (const each of ink.slice(0, -1)) {
      expect(each).toBeGreaterThan(0);
      expect(Math.abs(each - ink.at(-1)!)).toBeGreaterThan(each / 20);
    }
    expect(ink[2]).not.toBe(ink[3]);
    const [red, green] = at(37, 58);
    expect(red).toBeGreaterThan(green + 100);
  },
);

test.each([
  [{ pageRanges: '7-9' }, 'invalid_parameter', 'pages that the document has'],
  [{ pageRanges: '3-1' }, 'invalid_parameter', 'pageRanges'],
  [{ pageRanges: 'odd' }, 'invalid_parameter', 'such as 1-3,5'],
  [{ pdfMargin: 500 }, 'invalid_parameter', 'leave room'],

  [{ pdfWidth: 100 }, 'missing_field', 'pdfHeight'],
  [{ pdfWidth: '3em', pdfHeight: 100 }, 'invalid_parameter', 'pdfWidth must be a length'],
  [{ html: pages(13) }, 'pdf_page_limit_exceeded', 'has 13 pages; the limit is 12'],
])('%j is refused', async (fields, code, message) => {
  const { body } = await rig.sidecar.post('/v1/h2i', { action: 'pdf', html: 'x', ...fields });
  expect(body).toMatchObject({ code, message: expect.stringContaining(message) });
});
