import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { converter } from '../../support/conversion.ts';
import {
  cell,
  docx,
  item,
  PAGE_BREAK,
  paragraph,
  part,
  picture,
  run,
  styled,
  table,
  zip,
} from '../../support/docx.ts';
import {
  animation,
  BLUE,
  expectColour,
  quadrants,
  RED,
  storedWithOrientation,
} from '../../support/pictures.ts';
import { solidPng, useSidecarWithSite } from '../../support/rendering.ts';

const rig = useSidecarWithSite();
const { send, answer, toPdf } = converter(rig);

const bold = (text: string) => cell(run(text, '<w:b/>'));
const FRACTION =
  '<m:oMath><m:f><m:num><m:r><m:t>a</m:t></m:r></m:num><m:den><m:r><m:t>b</m:t></m:r></m:den></m:f></m:oMath>';
const report = async () =>
  docx(
    [
      styled('Titel', 'Survey'),
      styled('Chapter', 'Depths'),
      paragraph(
        `${run('Very ')}${run('deep', '<w:b/>')}${run('hidden', '<w:vanish/>')}<w:r><w:footnoteReference w:id="7"/></w:r>` +
          `<w:del>${run('gone')}</w:del><w:fldSimple>${run(' &lt;b&gt; *x*')}</w:fldSimple>`,
      ),
      item(2, 0, 'One'),
      item(2, 1, 'Inner'),
      paragraph('Between'),
      item(2, 0, 'Two'),
      paragraph(run('Before') + PAGE_BREAK + run('After')),
      styled('berschrift2', 'Data'),
      item(3, 0, 'Anew'),
      table(
        [bold('Berth'), bold('Depth')],
        [cell('A|B'), cell('7')],
        [cell('Both', '<w:gridSpan w:val="2"/>')],
      ),
      item(1, 0, 'Dot'),
      paragraph(picture(), '<w:jc w:val="center"/>'),
      paragraph(FRACTION),
    ],
    {
      'word/media/picture': await quadrants().tiff().toBuffer(),
      'word/footnotes.xml': part(
        'footnotes',
        `<w:footnote w:id="7">${paragraph('At low water.')}</w:footnote>`,
      ),
    },
  );

describe('a DOCX file', () => {
  test('is printed with its numbers, page breaks, pictures and formulas', async () => {
    const pdf = await toPdf('misnamed.md', await report());
    expect(pdf.body).toMatchObject({ from: 'docx', warnings: [] });
    expect(pdf.pages()).toEqual([
      'Survey Part I Depths Very deep1 <b> *x* 1. One a) Inner Between 2. Two Before 1/2',
      'After Data 1. Anew Berth Depth A|B 7 Both Dot a b 1. At low water. 2/2',
    ]);
    const { left, width, height } = pdf.parts().find(({ type }) => type === 'image')!;
    expect(Math.abs(left + width / 2 - 297)).toBeLessThan(3);
    expect(height).toBe(72);
    expect(pdf.bookmarks()).toEqual([
      [0, 'Survey', 1],
      [0, 'Part I Depths', 1],
      [1, 'Data', 2],
    ]);
  });

  test("gets new page numbers in Word's table of contents", async () => {
    const body = [
      styled('Inhalt', 'Inhalt'),
      styled('Verzeichnis1', 'Old 9'),
      styled('Verzeichnis1', 'Older 12'),
      styled('Chapter', 'A'),
    ];
    const pdf = await toPdf('a.docx', docx([...body, paragraph(PAGE_BREAK), styled('Chapter', 'B')]));
    expect(pdf.text()).toBe('Inhalt Part I A 1 Part II B 2 Part I A Part II B');
  });

  test('becomes Markdown, page by page, with its pictures', async () => {
    const body = await answer('a.docx', await report(), { to: 'markdown' });
    const pages = [
      '# Survey\n\n# Part I Depths\n\nVery **deep**[^1] \\<b> \\*x\\*\n\n1. One\n   1. Inner\n\nBetween\n\n2. Two\n\nBefore\n\n[^1]: At low water.',
      'After\n\n## Data\n\n1. Anew\n\n| Berth | Depth |\n| --- | --- |\n| A\\|B | 7 |\n| Both |  |\n\n- Dot\n\n![A chart](embedded/picture-1.png)\n\n$\\frac{a}{b}$',
    ];
    expect(body.pages).toEqual(pages.map((markdown, index) => ({ page: index + 1, markdown, ocr: false })));
    expect(body.markdown).toBe(pages.join('\n\n'));
    expect(body.assets).toMatchObject([{ name: 'embedded/picture-1.png' }]);
    expect(await sharp((await rig.sidecar.get(body.assets[0].url)).bytes).metadata()).toMatchObject({
      width: 120,
    });

    const text = await send('a.docx', await report(), { to: 'text', pages: '1', response: 'binary' });
    expect(text.bytes.toString()).toBe(
      'Survey\nPart I Depths\nVery deep <b> *x*\n1. One\na) Inner\nBetween\n2. Two\nBefore\nAt low water.\n',
    );
  });

  test('has a page for every kind of break, and counts none twice', async () => {
    const remembered = '<w:r><w:lastRenderedPageBreak/></w:r>';
    const file = docx([
      paragraph(run('one') + PAGE_BREAK),
      paragraph(remembered + run('two')),
      paragraph(remembered + run('three')),
      paragraph('four', '<w:pageBreakBefore/><w:sectPr/>'),
      table([cell('five')], [cell(remembered + run('a')), cell(remembered + run('b'))]),
      paragraph('six'),
    ]);
    const { pages } = await answer('a.docx', file, { to: 'text' });
    expect(pages.map(({ text }) => text)).toEqual(['one', 'two', 'three', 'four', 'five\na\tb', 'six']);
  });

  test('reaches no file, and says what it left out', async () => {
    const local = path.join(rig.sidecar.dataDir, 'local.png');
    await writeFile(local, await solidPng('red'));
    const body = [
      paragraph(picture('r:link="local"')),
      paragraph(picture()),
      paragraph('<w:r><w:drawing/></w:r>'),
    ];
    const parts = { 'word/media/picture': 'EMF', 'word/header1.xml': part('hdr', paragraph('Confidential')) };
    const pdf = await toPdf('a.docx', docx(body, parts, { local: `file://${local}` }));
    expect(pdf.parts().filter(({ type }) => type === 'image')).toEqual([]);
    expect(pdf.warnings.join()).toMatch(
      /headers and footers.*chart.*Picture 1 .*links to it.*Picture 2 .*EMF/,
    );
  });

  /** The file with the size that its directory declares for a part changed. */
  function declaring(file: Buffer, name: string, size: number): Buffer {
    file.writeUInt32LE(size, file.lastIndexOf(name) - 22);
    return file;
  }
  const withPicture = () => docx([paragraph(picture())], { 'word/media/picture': 'x'.repeat(5000) });

  test.each([
    [/word\/document.xml unpacks to more than 40 MB/, declaring(docx([]), 'word/document.xml', 2e9)],
    [/unpacks to more than 256 MB/, declaring(withPicture(), 'word/media/picture', 2e9)],
    [/damaged \(too many bytes/, declaring(withPicture(), 'word/media/picture', 100)],
    [/damaged/, docx([]).subarray(0, 300)],
    [
      /entities are not expanded/,
      docx([], { 'word/document.xml': '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>' }),
    ],
    [/XML is malformed/, docx(['<w:p>'])],
    [/PowerPoint/, zip({ 'ppt/presentation.xml': '' })],
  ])('is refused with %s', async (message, bytes) => {
    const { status, body } = await send('a.docx', bytes);
    expect(body.message).toMatch(message);
    expect([400, 415]).toContain(status);
  });
});

describe('pictures', () => {
  const file = async (name: string, bytes) => ({ field: 'file', name, bytes: await bytes });

  test('become upright pages of their own shape, with a bookmark for each file', async () => {
    const scan = sharp(await animation('gif'), { animated: true })
      .tiff()
      .toBuffer();
    const more = [await file('Größe (2).tif', scan), await file('c', quadrants(80, 160).png().toBuffer())];
    const pdf = await toPdf('a.jpg', await storedWithOrientation(quadrants(), 6), {}, more);
    pdf.check();
    expect(pdf.body).toMatchObject({ from: 'image', pageCount: 5, warnings: [] });
    expect(pdf.sizes()).toEqual([
      [842, 561],
      [595, 595],
      [595, 595],
      [595, 595],
      [421, 842],
    ]);
    expect(pdf.bookmarks()).toEqual([
      [0, 'a', 1],
      [0, 'Größe (2)', 2],
      [0, 'c', 5],
    ]);
    expectColour((await pdf.picture(1)).at(20, 20), RED, 20);
    expectColour((await pdf.picture(4)).at(20, 20), BLUE, 20);
  });

  test('fit on the paper that is asked for', async () => {
    const fields = { pdfFormat: 'letter', pdfLandscape: false, pdfMargin: '1in', pageNumbers: true };
    const pdf = await toPdf('a.png', await quadrants().png().toBuffer(), fields);
    expect(pdf.sizes()).toEqual([[612, 792]]);
    expect(pdf.parts()).toMatchObject([{ left: 72, width: 468, height: 312 }, { text: '1 / 1' }]);
  });

  test('fail together for a file that is no picture, unless told to go on', async () => {
    const [png, more] = [await solidPng('red'), [await file('b.md', '# B')]];
    expect((await send('a.png', png, {}, more)).body.message).toBe(
      'b.md: Only images can be combined into one PDF.',
    );
    expect(await answer('a.png', png, { continueOnError: true }, more)).toMatchObject({
      pageCount: 1,
      failed: [{ originalName: 'b.md' }],
    });
  });
});

test('a PDF and a picture become Markdown', async () => {
  const { bytes } = await toPdf('a.md', '# Tides\n\nThe water rises twice a day, and falls as often.', {
    pageNumbers: false,
  });
  const markdown = '# Tides\n\nThe water rises twice a day, and falls as often.';
  expect(await answer('a.txt', bytes, { to: 'markdown' })).toMatchObject({
    from: 'pdf',
    markdown,
    pages: [{ page: 1, markdown, ocr: false }],
  });

  const sign =
    '<svg xmlns="http://www.w3.org/2000/svg" width="500" height="90"><text x="20" y="60" font-size="40" font-family="Liberation Sans">Harbour closed today</text></svg>';
  const scan = await sharp(Buffer.from(sign)).flatten({ background: 'white' }).png().toBuffer();
  expect(await answer('a.png', scan, { to: 'markdown' })).toMatchObject({
    from: 'image',
    pages: [{ markdown: expect.stringContaining('Harbour closed today'), ocr: true }],
  });
});
