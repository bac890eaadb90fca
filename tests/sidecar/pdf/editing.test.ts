import { readdirSync } from 'node:fs';
import { degrees, PDFDocument, PDFHexString, PDFName, PDFString } from '@cantoo/pdf-lib';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { difference, inkOf, madePdf, postPdf, readBack } from '../../support/pdf-api.ts';
import {
  addContent,
  addNavigation,
  drawImage,
  imageObject,
  makePdf,
  rewritten,
  setEntry,
} from '../../support/pdf-files.ts';
import { startSidecar } from '../../support/sidecar.ts';

let sidecar, five;
beforeAll(async () => {
  sidecar = await startSidecar({ H2I_MAX_PDF_PAGES: '12', H2I_LOG_LEVEL: 'debug' });
  five = await makePdf(5, 'Page', (draft) => addNavigation(draft, 'Mark'));
});
afterAll(() => sidecar.stop());

const made = (fields, ...files) => madePdf(sidecar, fields, ...(files.length ? files : [five]));
const post = (fields, ...files) => postPdf(sidecar, fields, ...(files.length ? files : [five]));
const fetched = async ({ url }) => readBack((await sidecar.get(url)).bytes);
const pagesOf = (...numbers) => numbers.map((number) => `Page ${number}`);

const withField = (label, value) =>
  makePdf(1, label, ({ document, pages }) => {
    const field = document.getForm().createTextField('name');
    field.setText(value);
    field.addToPage(pages[0], { x: 40, y: 200, width: 150, height: 24 });
  });

/** The page that each link leads to. */
async function linksOf({ bytes }) {
  const pages = (await PDFDocument.load(bytes)).getPages();
  return pages.flatMap(({ node }) =>
    (node.Annots()?.asArray() ?? []).map((ref) => {
      const target = node.context.lookup(ref).lookup(PDFName.of('A')).lookup(PDFName.of('D')).get(0);
      return pages.findIndex((page) => page.ref === target) + 1;
    }),
  );
}

describe('taking pages', () => {
  test('organize reorders, turns, repeats and deletes, and bookmarks and links follow', async () => {
    const pages = [{ page: 4, rotate: 90 }, { page: 1 }, { page: 4, rotate: -90 }, 2];
    const pdf = await made({ action: 'organize', pages });
    expect(pdf.body).toMatchObject({ pageCount: 4, sizeBytes: pdf.bytes.length, warnings: [] });
    expect(pdf.texts()).toEqual(pagesOf(4, 1, 4, 2));
    expect(pdf.rotations()).toEqual([90, 0, 270, 0]);
    expect(pdf.bookmarks()).toEqual(['Mark 1 → 2', 'Mark 2 → 4', 'Mark 4 → 1']);
    expect(await linksOf(pdf)).toEqual([4, 1]);
    expect(pdf.poppler('pdfinfo', '-dests').match(/\d+(?= \[ Fit)|p\d/g)).toEqual([
      '1',
      'p4',
      '2',
      'p1',
      '4',
      'p2',
    ]);
  });

  test.each(['[3,1,2,5,4]', '3, 1,2,5,4'])('reorder reads %s', async (order) => {
    expect((await made({ action: 'reorder', order })).texts()).toEqual(pagesOf(3, 1, 2, 5, 4));
  });

  test('rotate adds to the turn that a page has or inherits', async () => {
    const turned = await makePdf(2, 'Page', ({ document }) =>
      setEntry(document.catalog.Pages(), 'Rotate', 270),
    );
    expect((await made({ action: 'rotate', degrees: 180, pages: '2' }, turned)).rotations()).toEqual([
      270, 90,
    ]);
  });

  test('a page that the file lists twice is changed once', async () => {
    const twice = await makePdf(2, 'Page', ({ document, pages: [{ ref }] }) =>
      setEntry(document.catalog.Pages(), 'Kids', [ref, ref]),
    );
    expect((await made({ action: 'rotate', degrees: 90, pages: '2' }, twice)).rotations()).toEqual([0, 90]);
  });

  test('split takes lone numbers, cuts a long range, and makes its prefix safe', async () => {
    const { body } = await post({ action: 'split', ranges: '1-2,3,4-9', prefix: '../Bücher ' });
    expect(body.results.map(({ range, name }) => `${range} ${name}`)).toEqual([
      '1-2 _Bücher_1-2.pdf',
      '3-3 _Bücher_3.pdf',
      '4-5 _Bücher_4-5.pdf',
    ]);
    expect(body.warnings).toEqual(['ranges: 4-9 was cut to 4-5.']);
    expect(body.results[2].url).toContain('/pdf/_Bucher_');
    const last = await fetched(body.results[2]);
    expect([last.texts(), last.bookmarks()]).toEqual([pagesOf(4, 5), ['Mark 4 → 1', 'Mark 5 → 2']]);
    const even = await post({ action: 'split', every: 3 });
    expect(even.body.results.map(({ range }) => range)).toEqual(['1-3', '4-5']);
  });

  test('extract gives one file, or one for each page', async () => {
    expect((await made({ action: 'extract', pages: '4,2' })).texts()).toEqual(pagesOf(2, 4));
    const { body } = await post({ action: 'extract', pages: '4,2', mode: 'multiple' });
    expect(body.results.map(({ page }) => page)).toEqual([2, 4]);
    expect((await fetched(body.results[1])).texts()).toEqual(pagesOf(4));
  });

  test('nothing of a deleted page stays in the file', async () => {
    const file = await makePdf(2, '', (draft) => {
      const { document, pages } = draft;
      const { context, catalog } = document;
      addNavigation(draft, 'Mark');
      const root = context.nextRef();
      const shared = context.nextRef();
      const forms = {};
      const tags = ['KEPT', 'SECRET'].map((word, index) => {
        const { node, ref } = pages[index];
        const field = document.getForm().createTextField(`field${index}`);
        field.addToPage(pages[index]);
        field.acroField.setValue(PDFString.of(`${word} value`));
        node.addAnnot(
          context.register(
            context.obj({ Subtype: 'Text', Rect: [0, 0, 9, 9], Contents: PDFString.of(`${word} note`) }),
          ),
        );
        const form = { Subtype: 'Form', BBox: [0, 0, 300, 400], Resources: shared };
        forms[`X${index}`] = context.register(context.stream(`BT /F 9 Tf 9 9 Td (${word} text) Tj ET`, form));
        addContent(pages[index], `/Figure <</MCID 0>> BDC /X${index} Do EMC`);
        setEntry(node, 'Resources', shared);
        setEntry(node, 'StructParents', index);
        return context.register(
          context.obj({ S: 'Figure', P: root, Pg: ref, K: 0, Alt: PDFString.of(`${word} alt`) }),
        );
      });
      const F = { Type: 'Font', Subtype: 'Type1', BaseFont: 'Helvetica' };
      context.assign(shared, context.obj({ XObject: forms, Font: { F } }));
      const ParentTree = { Nums: [0, [tags[0]], 1, [tags[1]]] };
      context.assign(root, context.obj({ Type: 'StructTreeRoot', K: tags, ParentTree }));
      setEntry(catalog, 'StructTreeRoot', root);
    });
    const found = (pdf) => [...new Set(pdf.source().match(/(KEPT|SECRET) \w+|Mark \d/g))].sort();
    const kept = ['KEPT alt', 'KEPT note', 'KEPT text', 'KEPT value', 'Mark 1'];
    expect(found(readBack(file))).toHaveLength(10);
    expect(found(await made({ action: 'delete-pages', pages: '2' }, file))).toEqual(kept);
  });

  test('pages keep their labels, and hidden layers stay hidden', async () => {
    const file = await makePdf(4, 'Page', ({ document: { context, catalog }, pages }) => {
      setEntry(catalog, 'PageLabels', { Nums: [0, { S: 'r' }, 2, { S: 'D' }] });
      const layer = context.register(context.obj({ Type: 'OCG', Name: PDFString.of('Answers') }));
      setEntry(catalog, 'OCProperties', { OCGs: [layer], D: { OFF: [layer] } });
      setEntry(pages[1].node.Resources(), 'Properties', { L: layer });
      addContent(pages[1], '/OC /L BDC 0 0 300 300 re f EMC');
    });
    const pdf = await made({ action: 'extract', pages: '2,4' }, file);
    const labels = JSON.parse(pdf.qpdf('--json', '--json-key=pagelabels')).pagelabels.map(
      ({ label }) => label,
    );
    expect(labels).toEqual([
      { '/S': '/r', '/St': 2 },
      { '/S': '/D', '/St': 2 },
    ]);
    expect(inkOf(await pdf.picture())[3]).toBeLessThan(70);
  });
});

describe('merge', () => {
  test('keeps the bookmarks and links of each file, though their names clash', async () => {
    const other = await makePdf(2, 'Other', (draft) => addNavigation(draft, 'Second'));
    const files = [
      { name: 'part 10.pdf', bytes: five, field: 'file', type: 'text/plain' },
      { name: 'Part 9.pdf', bytes: other },
    ];
    const pdf = await made({ action: 'merge', sortByName: 'true' }, ...files);
    expect(pdf.texts()).toEqual(['Other 1', 'Other 2', ...pagesOf(1, 2, 3, 4, 5)]);
    expect(pdf.bookmarks().slice(0, 4)).toEqual(['Second 1 → 1', 'Second 2 → 2', 'Mark 1 → 3', 'Mark 2 → 4']);
    expect(await linksOf(pdf)).toEqual([2, 4, 5, 6, 7]);
  });

  test('keeps form fields apart', async () => {
    const pdf = await made({ action: 'merge' }, await withField('A', 'Ann'), await withField('B', 'Bob'));
    const { fields } = JSON.parse(pdf.qpdf('--json', '--json-key=acroform')).acroform;
    expect(
      fields.map((field) => [field.fullname, field.value.replace('u:', ''), field.pageposfrom1]),
    ).toEqual([
      ['name', 'Ann', 1],
      ['name_2', 'Bob', 2],
    ]);
    expect(pdf.body.warnings).toEqual([expect.stringContaining('"name_2"')]);
  });

  test('keeps the tags of each file', async () => {
    const html = '<h1>One</h1><p style="break-before:page">Two <a href="https://example.com">link</a></p>';
    const { bytes } = await sidecar.post('/v1/h2i', { action: 'pdf', html, response: 'binary' });
    const second = await made({ action: 'delete-pages', pages: '1' }, bytes);
    const pdf = await made({ action: 'merge' }, second.bytes, bytes);
    expect(pdf.poppler('pdfinfo')).toMatch(/Tagged: +yes/);
    expect(pdf.poppler('pdfinfo', '-struct-text').match(/H1|One|Two|link/g)).toEqual([
      'Two',
      'link',
      'H1',
      'One',
      'Two',
      'link',
    ]);
  });

  test('names the file that fails, or leaves it out when asked to', async () => {
    const files = [five, { name: 'cut.pdf', bytes: five.subarray(0, 900) }];
    const { body } = await post({ action: 'merge' }, ...files);
    expect(body).toMatchObject({ code: 'pdf_damaged', message: expect.stringMatching(/^cut\.pdf: /) });
    const rest = await made({ action: 'merge', continueOnError: 'true' }, ...files);
    expect(rest.body).toMatchObject({ pageCount: 5, failed: [{ originalName: 'cut.pdf' }] });
  });
});

describe('watermark', () => {
  const solid = { action: 'watermark', opacity: 1, position: 'top-left', margin: 20 };
  const awkward = () =>
    makePdf(4, '', ({ pages }) => {
      for (const [index, page] of pages.entries()) {
        page.setRotation(degrees(90 * index));
        page.setCropBox(30, 50, 240, 240);
        addContent(page, '2 0 0 2 9 9 cm q 0 1 1 0 0 0 cm');
      }
    });

  test.each(['Draft (é) \\ €', '機密 Секретно'])(
    '%s is upright in the same place on turned and cropped pages',
    async (text) => {
      const pdf = await made({ ...solid, watermarkText: text }, await awkward());
      const pictures = await Promise.all([1, 2, 3, 4].map((page) => pdf.picture(page)));
      const [left, top, right, bottom] = inkOf(pictures[0]);
      expect(Math.max(left, top)).toBeLessThan(28);
      expect(Math.min(left, top)).toBeGreaterThanOrEqual(19);
      expect([right - left > 100, bottom - top > 15, bottom - top < 32]).toEqual([true, true, true]);
      for (const picture of pictures) expect(difference(picture, pictures[0])).toBeLessThan(1.5);
      expect(pdf.texts()).toEqual(Array(4).fill(text));
    },
  );

  test.each([
    ['Arabic', 'سري للغاية'],
    ['Hebrew and Latin', 'טיוטה של ACME בלבד'],
    ['many letters', String.fromCodePoint(...Array.from({ length: 120 }, (_, index) => 0x4e00 + index))],
  ])('%s can be searched for', async (_, text) => {
    const pdf = await made({ ...solid, watermarkText: text }, await makePdf(1, ''));
    const words = pdf.texts()[0].replace(/\p{Cf}/gu, '');
    for (const word of text.split(' ')) expect(words).toContain(word);
    expect((await post({ action: 'extract-text', ocr: 'never' }, pdf.bytes)).body.pages[0].text).toBe(text);
  });

  test('a logo is scaled, faded and moved, on the chosen pages only', async () => {
    const bytes = await sharp({ create: { width: 40, height: 20, channels: 3, background: 'blue' } })
      .png()
      .toBuffer();
    const fields = {
      ...solid,
      position: 'bottom-right',
      watermarkScale: 0.2,
      opacity: 0.5,
      x: -10,
      y: -5,
      pages: '2',
    };
    const pdf = await made(fields, await makePdf(2, ''), {
      field: 'watermarkImage',
      name: 'logo.png',
      bytes,
    });
    const picture = await pdf.picture(2);
    inkOf(picture).forEach((edge, side) =>
      expect(Math.abs(edge - [210, 345, 270, 375][side])).toBeLessThan(2),
    );
    const at = 3 * (360 * 300 + 240);
    expect([...picture.data.subarray(at, at + 3)].map((value) => Math.round(value / 16))).toEqual([8, 8, 16]);
    expect(inkOf(await pdf.picture(1))[2]).toBe(0);
  });

  test('text that is too long is made to fit, also at an angle', async () => {
    const fields = { ...solid, position: 'center', watermarkText: 'CONFIDENTIAL', fontSize: 400, angle: 45 };
    const pdf = await made(fields, await makePdf(1, ''));
    const [left, top, right, bottom] = inkOf(await pdf.picture());
    expect([left >= 20, right <= 280, right - left > 220, bottom - top > 220]).toEqual([
      true,
      true,
      true,
      true,
    ]);
    expect(pdf.body.warnings).toEqual([expect.stringContaining('smaller')]);
  });
});

describe('metadata', () => {
  const described = () =>
    makePdf(1, 'Page', ({ document, pages }) => {
      const { context, catalog } = document;
      const xmp = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
        <rdf:Description rdf:about="" xmlns:d="http://purl.org/dc/elements/1.1/" xmlns:xap="http://ns.adobe.com/xap/1.0/" xap:CreatorTool="OLD tool">
        <d:title><rdf:Alt><rdf:li>OLD title</rdf:li></rdf:Alt></d:title><d:rights>OLD rights</d:rights></rdf:Description></rdf:RDF></x:xmpmeta>`;
      for (const holder of [catalog, pages[0].node])
        setEntry(
          holder,
          'Metadata',
          context.register(context.stream(xmp, { Type: 'Metadata', Subtype: 'XML' })),
        );
      const info = {
        Title: PDFString.of('OLD title'),
        Author: PDFString.of('OLD author'),
        Company: PDFString.of('OLD firm'),
      };
      context.trailerInfo.Info = context.register(context.obj(info));
    });

  test('is written to both places, and the rest stays', async () => {
    const pdf = await made({ action: 'metadata', title: 'Q&A <日本> $&', creator: 'Pen' }, await described());
    expect(pdf.poppler('pdfinfo')).toMatch(/Title: +Q&A <日本> \$&\nAuthor: +OLD author\nCreator: +Pen/);
    const xmp = pdf.poppler('pdfinfo', '-meta');
    expect(xmp).toContain('Q&#38;A &#60;日本&#62; $&#38;');
    expect(xmp.match(/OLD \w+/g)).toEqual(['OLD rights']);
  });

  test('is cleaned everywhere', async () => {
    const pdf = await made(
      { action: 'metadata', cleanAllMetadata: 'true', author: 'New' },
      await described(),
    );
    expect(pdf.source()).not.toMatch(/OLD|xmpmeta|Producer/);
    expect(pdf.poppler('pdfinfo')).toMatch(/^Author: +New/);
  });
});

describe('flatten', () => {
  test('makes fields part of the page without changing its look', async () => {
    const file = await withField('Form', 'Ann');
    const pdf = await made({ action: 'flatten' }, file);
    expect(pdf.poppler('pdfinfo')).toMatch(/Form: +none/);
    expect(pdf.source()).not.toContain('/Widget');
    expect(pdf.texts()).toEqual(['Form 1 Ann']);
    expect(difference(await pdf.picture(), await readBack(file).picture())).toBeLessThan(0.1);
    expect((await made({ action: 'flatten', flattenForms: 'false' }, file)).poppler('pdfinfo')).toMatch(
      /AcroForm/,
    );
  });

  test('says that a comment without a drawing stays', async () => {
    const file = await makePdf(1, '', ({ document: { context }, pages }) =>
      pages[0].node.addAnnot(context.register(context.obj({ Subtype: 'Text', Rect: [0, 0, 9, 9] }))),
    );
    const { body } = await post({ action: 'flatten', flattenAnnotations: 'true' }, file);
    expect(body.warnings).toEqual([expect.stringContaining('comments were not flattened')]);
  });

  test('leaves a dynamic XFA form, which is all that its file holds', async () => {
    const file = await makePdf(1, 'Please wait', ({ document: { context, catalog } }) => {
      setEntry(catalog, 'AcroForm', {
        Fields: [],
        XFA: context.register(context.stream('<name>Ann</name>')),
      });
      setEntry(catalog, 'NeedsRendering', true);
    });
    const pdf = await made({ action: 'flatten' }, file);
    expect(rewritten(pdf.bytes, '--qdf').toString()).toContain('<name>Ann</name>');
    expect(pdf.body.warnings).toEqual([expect.stringContaining('dynamic XFA')]);
  });

  test('draws a value that the file leaves to the reader, and keeps a field that it cannot draw', async () => {
    const file = await makePdf(1, '', ({ document, pages }) => {
      for (const [index, value] of ['Zoë', '山田'].entries()) {
        const field = document.getForm().createTextField(`field${index}`);
        field.addToPage(pages[0], { x: 40, y: 100 * index + 50, width: 100, height: 20 });
        field.acroField.setValue(PDFHexString.fromText(value));
        field.acroField.getWidgets()[0].dict.delete(PDFName.of('AP'));
      }
    });
    const pdf = await made({ action: 'flatten' }, file);
    const { fields } = JSON.parse(pdf.qpdf('--json', '--json-key=acroform')).acroform;
    expect(fields.map(({ fullname }) => fullname)).toEqual(['field1']);
    expect(pdf.texts()[0]).toContain('Zoë');
    expect(pdf.body.warnings).toEqual([expect.stringContaining('"field1" was not flattened')]);
  });
});

describe('passwords', () => {
  const password = '--pä$$ @wörd ';
  let locked;
  beforeAll(
    async () =>
      (locked = await made({ action: 'encrypt', userPassword: password, ownerPassword: '@owner-secret' })),
  );

  test('encrypt uses AES-256, and either password decrypts', async () => {
    expect(locked.qpdf('--show-encryption')).toMatch(/R = 6[^]*AESv3/);
    expect(() => readBack(locked.bytes)).toThrow(/invalid password/);
    for (const given of [password, '@owner-secret']) {
      const open = await made({ action: 'decrypt', password: given }, locked.bytes);
      expect([open.texts().length, open.qpdf('--show-encryption').trim()]).toEqual([
        5,
        'File is not encrypted',
      ]);
    }
  });

  test.each(['inspect', 'to-images', 'extract-text', 'compress', 'merge'])(
    '%s says that one is needed',
    async (action) => {
      const { status, body } = await post({ action }, locked.bytes);
      expect([status, body.code, body.error.details.reason]).toEqual([
        400,
        'pdf_encrypted',
        'password_required',
      ]);
    },
  );

  test('with it a file is read, and an edited one stays protected', async () => {
    const { body } = await post({ action: 'inspect', password }, locked.bytes);
    expect(body).toMatchObject({ encrypted: true, pageCount: 5 });
    const pdf = await made({ action: 'delete-pages', pages: '1-4', password }, locked.bytes);
    expect(pdf.texts()).toEqual(pagesOf(5));
    expect(() => readBack(pdf.bytes)).toThrow(/invalid password/);
  });

  test('a file with restrictions alone needs none, and keeps them', async () => {
    const restricted = rewritten(
      five,
      '--allow-weak-crypto',
      '--encrypt',
      '',
      'owner',
      '128',
      '--print=none',
      '--',
    );
    const pdf = await made({ action: 'rotate', degrees: 90 }, restricted);
    expect(pdf.poppler('pdfinfo')).toMatch(/Encrypted: +yes \(print:no/);
  });

  test('are in no answer and no log', async () => {
    const replies = [
      await post({ action: 'decrypt', password: 'wrong-secret' }, locked.bytes),
      await post({ action: 'inspect', password: 'wrong-secret' }, locked.bytes),
      await post({ action: 'encrypt', userPassword: 'two\n--secret' }),
      await post({ action: 'encrypt', userPassword: 'secret'.repeat(30) }),
    ];
    expect(replies.map(({ body }) => body.code)).toEqual([
      'invalid_parameter',
      'pdf_encrypted',
      'invalid_parameter',
      'invalid_parameter',
    ]);
    expect(replies.map(({ bytes }) => bytes).join() + sidecar.log()).not.toMatch(/secret|wörd/);
  });
});

describe('refusals', () => {
  test.each([
    [{}, 'missing_field', 'action'],
    [{ action: 'shred' }, 'invalid_parameter', 'action'],
    [{ action: 'split' }, 'missing_field', 'ranges'],
    [{ action: 'split', ranges: '1,8-9' }, 'invalid_parameter', 'ranges'],
    [{ action: 'delete-pages', pages: '9' }, 'invalid_parameter', 'pages'],
    [{ action: 'delete-pages', pages: '1-5' }, 'invalid_parameter', 'pages'],
    [{ action: 'reorder', order: '1,1,2,3,4' }, 'invalid_parameter', 'order'],
    [{ action: 'organize', pages: '1:45' }, 'invalid_parameter', 'pages'],
    [{ action: 'organize', pages: '1-6' }, 'invalid_parameter', 'pages'],
    [{ action: 'rotate', degrees: 45 }, 'invalid_parameter', 'degrees'],
    [{ action: 'watermark', watermarkText: ' ' }, 'invalid_parameter', 'watermarkText'],
    [{ action: 'encrypt' }, 'invalid_parameter', 'userPassword'],
    [{ action: 'decrypt' }, 'invalid_parameter', 'password'],
    [{ action: 'to-images', response: 'binary' }, 'invalid_parameter', 'response'],
  ])('%j', async (fields, code, field) => {
    const { status, body } = await post(fields);
    expect([status, body.code, body.error.details.field]).toEqual([400, code, field]);
  });

  test.each(['inspect', 'compress'])('%s says what is wrong with a file', async (action) => {
    const third = Math.floor(five.length / 3);
    const files = [
      [Buffer.alloc(0), 'invalid_upload', /empty/],
      [Buffer.from('<html>Not found</html>'), 'invalid_upload', /not a PDF/],
      [five.subarray(0, 2 * third), 'pdf_damaged', /cut short/],
      [Buffer.from('%PDF-1.7\nnothing\nstartxref\n9\n%%EOF'), 'pdf_damaged', /damaged/],
      [Buffer.from(five).fill(0, third, 2 * third), 'pdf_damaged', /damaged/],
    ];
    for (const [bytes, code, message] of files) {
      const { status, body } = await post({ action }, bytes);
      expect({ ...body, status }).toMatchObject({
        status: 400,
        code,
        message: expect.stringMatching(message),
      });
    }
  });

  test('a file whose index is wrong is repaired, with a warning', async () => {
    const shifted = Buffer.from(five.toString('latin1').replace(/startxref\n\d+/, 'startxref\n12'), 'latin1');
    const pdf = await made({ action: 'extract', pages: '5' }, shifted);
    expect([pdf.texts(), pdf.body.warnings]).toEqual([pagesOf(5), [expect.stringContaining('repaired')]]);
  });

  test('the page limit holds for a file and for what would be made', async () => {
    const long = await makePdf(13, '');
    const replies = [
      await post({ action: 'to-images', pages: '1' }, long),
      await post({ action: 'rotate', degrees: 90 }, long),
      await post({ action: 'merge' }, five, five, five),
      await post({ action: 'organize', pages: 'all,all,all' }),
      await post({ action: 'split', ranges: '1-5,1-5,1-5' }),
    ];
    expect(replies.map(({ status, body }) => `${status} ${body.code}`)).toEqual(
      Array(5).fill('413 pdf_page_limit_exceeded'),
    );
  });
});

describe('compress', () => {
  const SIDE = 600;
  /** Smooth colours with a little grain, which deflate cannot shrink. */
  function photo(channels, side = SIDE) {
    let state = 1;
    return Buffer.from(
      Uint8Array.from({ length: side * side * channels }, (_, index) => {
        const [pixel, channel] = [Math.floor(index / channels), index % channels];
        const wave = Math.sin(((pixel % side) * (channel + 1)) / 190 + pixel / side / (70 + 40 * channel));
        state = (state * 48_271) % 2_147_483_647;
        return (channel === 3 ? 30 + 20 * wave : 120 + 100 * wave) + (state % 9);
      }),
    );
  }
  const size = { Width: SIDE, Height: SIDE };
  const raw = (channels) => sharp(photo(channels), { raw: { width: SIDE, height: SIDE, channels } });
  const disc = () =>
    Uint8Array.from({ length: SIDE * SIDE }, (_, i) =>
      Math.hypot((i % SIDE) - 300, i / SIDE - 300) < 250 ? 255 : 0,
    );
  const jpeg = (image) => image.jpeg({ quality: 97 }).toBuffer();
  const KINDS = {
    'RGB samples': () => [photo(3), {}],
    'an RGB JPEG with an EXIF turn': async () => [
      await jpeg(raw(3).withMetadata({ orientation: 6 })),
      { Filter: 'DCTDecode' },
    ],
    'an inverted grey JPEG': async () => [
      await jpeg(raw(1).toColourspace('b-w')),
      { Filter: 'DCTDecode', ColorSpace: 'DeviceGray', Decode: [1, 0] },
    ],
    'CMYK samples': () => [photo(4), { ColorSpace: 'DeviceCMYK' }],
    'a CMYK JPEG': async () => [
      await jpeg(raw(3).toColourspace('cmyk')),
      { Filter: 'DCTDecode', ColorSpace: 'DeviceCMYK', Decode: [1, 0, 1, 0, 1, 0, 1, 0] },
    ],
    '16-bit samples': () => [
      Buffer.from([...photo(1)].flatMap((value) => [value, 255 - value])),
      { ColorSpace: 'DeviceGray', BitsPerComponent: 16 },
    ],
    'a photo with a palette': () => {
      const palette = Buffer.from(Array.from({ length: 256 }, (_, index) => [index, 255 - index, 99]).flat());
      return [
        photo(1),
        { ColorSpace: ['Indexed', 'DeviceRGB', 255, PDFHexString.of(palette.toString('hex'))] },
      ];
    },
    'a soft mask, which overrides a colour key': (document) => [
      photo(3),
      {
        Mask: [0, 0, 0, 0, 0, 0],
        SMask: imageObject(document, disc(), { ...size, ColorSpace: 'DeviceGray' }),
      },
    ],
  };

  test.each(Object.keys(KINDS))('shrinks %s and keeps the look, the text and the links', async (kind) => {
    const file = await makePdf(2, 'Page', async (draft) => {
      const [data, entries] = await KINDS[kind](draft.document);
      addNavigation(draft, 'Mark');
      drawImage(
        draft.pages[0],
        imageObject(draft.document, data, { ...size, ...entries }),
        [72, 72, 144, 144],
      );
    });
    const pdf = await made({ action: 'compress' }, file);
    expect(pdf.body).toMatchObject({
      originalSizeBytes: file.length,
      newSizeBytes: pdf.bytes.length,
      warnings: [],
    });
    expect(pdf.body.compressionRatio).toBeLessThan(0.25);
    expect(pdf.poppler('pdfimages', '-list')).toMatch(/image +300 +300 .* jpeg/);
    expect(difference(await pdf.picture(), await readBack(file).picture())).toBeLessThan(0.5);
    expect([pdf.texts(), pdf.bookmarks().length, pdf.source().includes('/GoTo')]).toEqual([
      pagesOf(1, 2),
      2,
      true,
    ]);
  });

  test('sizes an image for its largest use, and leaves one with a colour key alone', async () => {
    const file = await makePdf(1, '', ({ document, pages: [page] }) => {
      const twice = imageObject(document, photo(3), size);
      drawImage(page, twice, [0, 0, 20, 20]);
      drawImage(page, twice, [0, 30, 288, 288]);
      drawImage(
        page,
        imageObject(document, photo(3, 99), { Width: 99, Height: 99, Mask: [0, 99, 0, 99, 0, 99] }),
        [40, 0, 9, 9],
      );
    });
    const listing = (await made({ action: 'compress' }, file)).poppler('pdfimages', '-list');
    expect(listing).toMatch(/image +600 +600 .* jpeg[^]*image +99 +99 .* image/);
  });

  test('keeps the pixels that a pattern or a page with a large unit shows', async () => {
    const file = await makePdf(2, '', ({ document, pages: [tiled, poster] }) => {
      const [I, other] = [200, 240].map((side) =>
        imageObject(document, photo(3, side), { Width: side, Height: side }),
      );
      const tile = {
        PatternType: 1,
        PaintType: 1,
        TilingType: 1,
        BBox: [0, 0, 99, 99],
        XStep: 99,
        YStep: 99,
      };
      const P = document.context.stream('99 0 0 99 0 0 cm /I Do', { ...tile, Resources: { XObject: { I } } });
      drawImage(tiled, I, [0, 0, 9, 9]);
      setEntry(tiled.node.Resources(), 'Pattern', { P: document.context.register(P) });
      addContent(tiled, '/Pattern cs /P scn 0 99 99 99 re f');
      setEntry(poster.node, 'UserUnit', 8);
      drawImage(poster, other, [0, 0, 7.2, 7.2]);
    });
    const listing = (await made({ action: 'compress' }, file)).poppler('pdfimages', '-list');
    expect(listing).toMatch(/image +200 +200 [^]*image +120 +120 /);
  });

  test('stores a drawing without JPEG', async () => {
    const file = await makePdf(1, '', ({ document, pages }) => {
      const entries = { ...size, ColorSpace: 'DeviceGray', Filter: [] };
      drawImage(pages[0], imageObject(document, disc(), entries), [0, 0, 288, 288]);
    });
    const pdf = await made({ action: 'compress' }, file);
    expect(difference(await pdf.picture(1, 150), await readBack(file).picture(1, 150))).toBe(0);
  });

  test('lossless stores a repeated image once, and what cannot shrink comes back as it was', async () => {
    const file = await makePdf(3, '', ({ document, pages }) => {
      for (const page of pages)
        drawImage(page, imageObject(document, photo(3, 99), { Width: 99, Height: 99 }), [0, 0, 99, 99]);
    });
    const once = await made({ action: 'compress', level: 'lossless' }, file);
    expect(once.body.compressionRatio).toBeLessThan(0.4);
    expect(difference(await once.picture(3), await readBack(file).picture(3))).toBe(0);
    const again = await made({ action: 'compress', level: 'lossless' }, once.bytes);
    expect([again.body.compressionRatio, again.bytes.equals(once.bytes)]).toEqual([1, true]);
  });
});

test('no temporary file is left', async () => {
  const left = () =>
    readdirSync(sidecar.dataDir, { recursive: true, withFileTypes: true }).filter(
      (entry) => entry.isFile() && !entry.parentPath.endsWith('outputs'),
    );
  await made({ action: 'extract', pages: '1' });
  await expect.poll(left, { timeout: 20_000 }).toEqual([]);
});
