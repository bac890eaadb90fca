import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { converter } from '../../support/conversion.ts';
import { solidPng, useSidecarWithSite } from '../../support/rendering.ts';
import { workbook } from '../../support/workbook.ts';

const rig = useSidecarWithSite({ H2I_MAX_PDF_PAGES: '90', H2I_MAX_ROWS: '2600' });
const { send, toPdf } = converter(rig);

const times = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index));
const INK = '#1b1f24';

describe('Markdown', () => {
  test("is set in GitHub's flavour", async () => {
    const pdf = await toPdf(
      'a.md',
      `---\ntitle: Survey <b>\nauthor: [Ana, Jan]\ndate: 2026-03-04\nlayout: post\n---\n
See www.example.com and README.md.[^n] It costs $5 and $10, a List<String>, $x^2$.

> [!WARNING]\n> Closed.

- [x] done\n- [ ] open

| Berth | Depth |\n|---|--:|\n| North | 7 |\n| South | 1100 |

\`\`\`python\nreturn "<i>"\n\`\`\`

[^n]: The note.`,
    );
    expect(pdf.body).toMatchObject({ from: 'markdown', encoding: 'utf-8', pageCount: 1, warnings: [] });
    expect(pdf.text()).toMatch(
      /^Survey <b> Ana, Jan · 2026-03-04 See www.example.com and README.md. ?1 It costs \$5 and \$10, a List<String>, x ?2 ?\. Warning Closed\. ☑ ?done ☐ ?open Berth Depth North 7 South 1100 return "<i>" 1\. The note\.$/,
    );
    expect(pdf.info()).toMatch(/Title: +Survey <b>[^]*Tagged: +yes/);
    expect(pdf.info('-url').match(/http\S+/g)).toEqual(['http://www.example.com/']);
    expect(pdf.fonts()).toContain('KaTeX_Math');
    const part = (text: string) => pdf.parts().find((each) => each.text === text)!;
    expect(part('return').colour).not.toBe(INK);
    expect(Math.abs(part('7').margin - part('1100').margin)).toBeLessThan(2);
  });

  test('gets contents, links and bookmarks that lead to the right pages', async () => {
    const title = (index: number) =>
      `Part ${index} Größe 章 with a heading so long that it has to wrap onto one more line`;
    const sections = times(
      24,
      (index) => `${index % 3 ? '###' : '##'} ${title(index)}\n\n${'word '.repeat(30 + index * 9)}`,
    );
    const pdf = await toPdf('a.md', `# Book\n\n${sections.join('\n\n')}`, {
      toc: true,
      tocTitle: 'Inhalt <1>',
      pdfFormat: 'a5',
    });
    pdf.check();
    const pages = pdf.pages();
    const firstOfText = pages.findIndex((page) => page.includes('word'));
    const pageOf = (index: number) =>
      pages.findIndex((page, at) => at >= firstOfText && page.includes(`Part ${index} `)) + 1;
    const expected = sections.map((_, index) => pageOf(index));

    const contents = pages.slice(0, firstOfText).join(' ');
    expect(contents).toMatch(/^Book Inhalt <1> Part 0/);
    expect([...contents.matchAll(/line (\d+)/g)].map(([, page]) => Number(page))).toEqual(expected);
    const links = pdf.parts().filter(({ text, link }) => link && text.startsWith('Part'));
    expect(links.map(({ link }) => Number(link!.split('#')[1]))).toEqual(expected);
    expect(pdf.bookmarks()).toEqual([
      [0, 'Book', 1],
      ...expected.map((page, index) => [index % 3 ? 2 : 1, title(index), page]),
    ]);
    expect(pages.at(-1)).toMatch(new RegExp(`${pages.length} ?/ ?${pages.length}$`));
  });

  test('has contents where it asks for them, to the depth given', async () => {
    const text = 'Intro\n\n[TOC]\n\n# A\n\n## B\n\n# C';
    expect((await toPdf('a.md', text, { tocDepth: 1 })).text()).toBe('Intro Contents A 1 C 1 A B C');
    expect((await toPdf('a.md', text, { toc: false })).text()).toBe('Intro A B C');
  });

  test('shows pictures that came as assets, and names those that did not', async () => {
    const assets = [{ field: 'assets', name: 'img/a b.png', bytes: await solidPng('red') }];
    const pdf = await toPdf('a.md', '![](<img/a b.png>) ![](gone.png)', {}, assets);
    expect(pdf.parts().filter(({ type, width }) => type === 'image' && width === 15)).toHaveLength(1);
    expect(pdf.warnings).toEqual([expect.stringMatching(/gone.png.*no file of that name/)]);
  });

  test('sets right-to-left text from the right, and keeps East Asian text', async () => {
    const pdf = await toPdf(
      'a.md',
      '# כותרת\n\nReact היא ספרייה טובה מאוד\n\nמילה in an English sentence\n\n日本語の文章 한국어 中文',
    );
    expect(pdf.bookmarks()).toEqual([[0, 'כותרת', 1]]);
    const parts = pdf.parts();
    expect(parts.find(({ text }) => text.includes('React'))!.margin).toBeLessThan(60);
    expect(parts.find(({ text }) => text.includes('English'))!.left).toBeLessThan(100);
    expect(pdf.text()).toContain('日本語の文章 한국어 中文');
  });

  test('prints a faulty formula and faulty front matter as written', async () => {
    const pdf = await toPdf('a.md', '---\ntitle: [open\n---\n$\\nonsense{x}$');
    expect(pdf.text()).toBe('--- title: [open --- \\nonsense{x}');
    expect(pdf.warnings).toEqual([
      expect.stringContaining('front matter'),
      expect.stringContaining('Undefined control sequence'),
    ]);
  });
});

describe('the page', () => {
  test('follows the paper options', async () => {
    const pdf = await toPdf('a.txt', 'Hello', {
      pdfFormat: 'LETTER',
      pdfLandscape: true,
      pdfMargin: '1in',
      pageNumbers: false,
    });
    expect(pdf.sizes()).toEqual([[792, 612]]);
    expect(pdf.parts()).toMatchObject([{ text: 'Hello', left: 72 }]);
    expect((await send('a.txt', 'Hello', { pdfMargin: '10cm' })).body.message).toMatch(
      /pdfMargin must be at most/,
    );
  });

  test('turns for a wide table, and cuts off neither that nor code', async () => {
    const row = (make: (index: number) => string) => `|${times(14, make).join('|')}|\n`;
    const table = row((index) => `H${index}`) + row(() => '-') + row((index) => `123456.${index}`);
    const pdf = await toPdf('a.md', `\`\`\`\n${'x'.repeat(400)}END\n\`\`\`\n\n## Wide\n\n${table}\nAfter`);
    expect(pdf.sizes().map(([width, height]) => width > height)).toEqual([false, true, false]);
    expect(pdf.pages()[0].replaceAll(' ', '')).toContain(`${'x'.repeat(400)}END`);
    expect(pdf.pages()[1]).toMatch(/^Wide H0 .* 123456.13 2/);
    expect(Math.min(...pdf.parts().map(({ margin }) => margin))).toBeGreaterThan(50);
  });

  test.each([undefined, false])(
    'carries 40 columns over, in readable type, with pdfLandscape %s',
    async (pdfLandscape) => {
      const rows = times(4, (row) => times(40, (column) => `r${row}c${column}value`).join());
      const pdf = await toPdf('a.csv', rows.join('\n'), { pdfLandscape });
      expect(new Set(pdf.text().split(' '))).toEqual(new Set(rows.join().split(',')));
      expect(pdf.text().match(/r1c0value/g)!.length).toBeGreaterThan(2);
      expect(pdf.parts().filter(({ size, margin }) => size < 7 || margin < 50)).toEqual([]);
      expect(pdf.sizes()[0][0] > 600).toBe(pdfLandscape === undefined);
      expect(pdf.warnings).toEqual([expect.stringContaining('too wide')]);
    },
  );
});

describe('HTML', () => {
  test('keeps its own design on our paper, and shows what a screen would scroll or fold', async () => {
    const pdf = await toPdf(
      'a.html',
      `<title>Own</title><style>@page{size:A6}p{color:#f00}</style><p>Red</p><details><summary>More</summary>Folded</details>
      <div style="overflow:auto;height:9px"><pre>${'long '.repeat(60)}END</pre></div><table width=2000><tr><td>a<td align=right>EDGE</table>`,
    );
    expect(pdf.sizes()).toEqual([[595, 842]]);
    expect(pdf.info()).toMatch(/Title: +Own/);
    expect(pdf.parts().find(({ text }) => text === 'Red')).toMatchObject({ colour: '#ff0000', size: 12 });
    expect(pdf.text()).toMatch(/Folded .* END a EDGE$/);
  });

  test.each(['a.html', 'a.md'])('in %s runs nothing, and reaches no file or other page', async (name) => {
    const secret = path.join(rig.sidecar.dataDir, 'secret.svg');
    await writeFile(secret, '<svg xmlns="http://www.w3.org/2000/svg"><text y="20">SECRET</text></svg>');
    const url = rig.site.serve('text/html', 'ELSEWHERE');
    const attack = `document.body.append('R'+'AN');fetch('${url}')`;
    const pdf = await toPdf(
      name,
      `<p>Kept</p><script>${attack}</script><img src="x" onerror="${attack}"><svg onload="${attack}"></svg>
<meta http-equiv="refresh" content="0;url=${url}"><iframe src="${url}"></iframe><iframe src="file://${secret}"></iframe>
<img src="file://${secret}"><img src="${secret}"><object data="file://${secret}"></object>
<a href="javascript:alert(1)">one</a> <a href="file://${secret}">two</a> <a href="other.md">three</a>`,
    );
    expect(pdf.text()).toContain('Kept');
    expect(pdf.text()).not.toMatch(/RAN|SECRET|ELSEWHERE/);
    expect(pdf.info('-url')).not.toContain('Annotation');
    expect(rig.site.requests).toEqual([]);
  });
});

describe('a spreadsheet', () => {
  test('is printed as typed, whatever its encoding and separator', async () => {
    const csv = 'имя;сумма\r\n"Иван; <b>";007,50\r\nМария;=1+1\r\n';
    const pdf = await toPdf('A.CSV', iconv.encode(csv, 'windows-1251'));
    expect(pdf.text()).toBe('имя сумма Иван; <b> 007,50 Мария =1+1');
    expect(pdf.body).toMatchObject({
      from: 'csv',
      encoding: 'windows-1251',
      warnings: [expect.stringContaining('Windows-1251')],
    });
    const named = await toPdf('a.tsv', iconv.encode('a,b\tč\n1\t2', 'cp852'), { encoding: 'cp852' });
    expect([named.text(), named.warnings]).toEqual(['a,b č 1 2', []]);
  });

  test('in XLSX has every sheet under its name', async () => {
    const bytes = workbook([
      {
        name: 'North',
        rows: [
          ['Berth', 'Depth'],
          ['One', 7.5],
        ],
      },
      { name: 'Blank', rows: [] },
      { name: 'South', rows: [['Berth'], ['Two']] },
    ]);
    const pdf = await toPdf('misnamed.txt', bytes);
    expect(pdf.text()).toBe('North Berth Depth One 7.5 South Berth Two');
    expect(pdf.bookmarks()).toEqual([
      [0, 'North', 1],
      [0, 'South', 2],
    ]);
  });

  test('too long for one print keeps its rows, its header, its page numbers and its bookmark', async () => {
    const rows = times(2560, (index) => `r${index}`);
    const pdf = await toPdf('a.csv', `Name\n${rows.join('\n')}`, { title: 'List' });
    pdf.check();
    const pages = pdf.pages();
    expect(pages.join(' ').match(/r\d+/g)).toEqual(rows);
    expect(pages.map((page) => /^(?:List )?Name .* (\d+)$/.exec(page)?.[1])).toEqual(
      times(pdf.body.pageCount, (index) => `${index + 1}`),
    );
    expect(pdf.bookmarks()).toEqual([[0, 'List', 1]]);
  });
});

test.each([
  [
    'a.json',
    '{"id":12345678901234567890123,"p":1.10,"n":"\\u00e9<b>"}',
    '{ "id": 12345678901234567890123, "p": 1.10, "n": "é<b>" }',
  ],
  [
    'a.YML',
    '# kept\nbig: 12345678901234567890\nb: &b [1]\nc: *b',
    '# kept big: 12345678901234567890 b: &b [1] c: *b',
  ],
  [
    'a.xml',
    '<?xml version="1.0"?><a><b x="1">é &amp; <i>j</i></b></a>',
    '<a> <b x="1">é &amp; <i>j</i></b> </a>',
  ],
  ['a.txt', '# <b>not markup</b>\n\x1b[31mred\x1b[0m\fnext', '# <b>not markup</b> red next'],
])('%s is printed as text', async (name, source, text) => {
  const pdf = await toPdf(name, Buffer.from(`\ufeff${source}`, 'utf16le'));
  expect([pdf.text(), pdf.warnings]).toEqual([text, []]);
});

test('a notebook is printed with its outputs', async () => {
  const png = (await solidPng('blue')).toString('base64');
  const shown = (data: object) => ({ output_type: 'display_data', data });
  const outputs = [
    { output_type: 'stream', name: 'stdout', text: ['10%\r', '100%\n'] },
    shown({ 'image/png': png, 'text/plain': 'Figure' }),
    shown({ 'text/html': '<style>*{display:none}</style><table><tr><th>col<td>cell', 'text/plain': 'frame' }),
    shown({ 'text/latex': '$\\sqrt{y}$' }),
    shown({ 'text/html': '<div></div><script>plot()</script>', 'text/plain': 'Widget' }),
    { output_type: 'error', traceback: ['\x1b[0;31mValueError\x1b[0m: <bad>'] },
  ];
  const cells = [
    {
      cell_type: 'markdown',
      source: ['# Tides\n', '![](attachment:a.png)'],
      attachments: { 'a.png': { 'image/png': png } },
    },
    { cell_type: 'code', execution_count: 7, source: 'import sea', outputs },
  ];
  const pdf = await toPdf('upload', JSON.stringify({ cells, nbformat: 4 }));
  expect(pdf.text()).toBe('Tides [7] import sea 100% col cell y Widget ValueError: <bad>');
  expect(pdf.parts().filter(({ type }) => type === 'image')).toHaveLength(2);
  expect(pdf.parts().find(({ text }) => text === 'ValueError')!.colour).toBe('#c62828');
  expect(pdf.fonts()).toContain('KaTeX');
  expect(pdf.body).toMatchObject({
    from: 'notebook',
    warnings: [expect.stringContaining('interactive output of cell 2')],
  });
});

test('bytes that the named encoding does not have are reported', async () => {
  const pdf = await toPdf('a.txt', iconv.encode('Größe', 'windows-1252'), { encoding: 'utf-8' });
  expect(pdf.warnings).toEqual([expect.stringContaining('not valid utf-8')]);
});

test('from outranks the name, and the name the content', async () => {
  expect((await toPdf('a.md', '# A', { from: 'TXT' })).text()).toBe('# A');
  expect((await toPdf('a.txt', '# A %PDF-1.4')).text()).toBe('# A %PDF-1.4');
  expect((await toPdf('a', '# A')).text()).toBe('A');
});

test.each([
  ['a.json', '{\n"a": 1,\n}', /not valid JSON.*line 3/],
  ['a.yaml', 'a: [1\nb: 2', /not valid YAML.*line 2/],
  ['a.xml', '<a>\n<b></a>', /not valid XML.*line 2/],
])('malformed %s is printed as it is, with the cause', async (name, source, warning) => {
  const pdf = await toPdf(name, source);
  expect([pdf.text(), pdf.warnings]).toEqual([
    source.replaceAll('\n', ' '),
    [expect.stringMatching(warning)],
  ]);
});

test.each(
  [
    ['a.md', '', {}, 400, /empty/],
    [
      'a.md',
      Buffer.from(times(300, (index) => String.fromCharCode(index % 7)).join('')),
      {},
      415,
      /binary data/,
    ],
    ['a.docx', Buffer.from('d0cf11e0a1b11ae100', 'hex'), {}, 415, /older Office file.*password/],
    ['a.md', '%PDF-1.4', {}, 415, /PDF already/],
    ['a.md', 'text', { to: 'markdown' }, 415, /takes a PDF, a DOCX file or an image/],
    ['a.md', 'text', { encoding: 'klingon' }, 400, /encoding must be/],
    ['a.csv', 'a,b\n1,"open\n2,3', {}, 400, /row 2 opens a quotation mark/],
    ['a.csv', `a,b\n${'1,2\n'.repeat(2601)}`, {}, 413, /more than 2600 rows/],
    ['a.txt', 'line\n'.repeat(9500), {}, 413, /limit of 90 pages/],
    ['a.txt', 'page\f'.repeat(91), {}, 413, /limit is 90/],
    ['a.ipynb', '{"cells":[{"source":3}]}', {}, 400, /cells.0.cell_type is missing/],
    ['a.xml', '<!DOCTYPE a [<!ENTITY b "x"><!ENTITY c "&b;&b;">]><a>&c;</a>', {}, 400, /entity "c"/],
    ['a.xml', '<!DOCTYPE a [<!ENTITY b SYSTEM "b.txt">]><a>&b;</a>', {}, 400, /entity "b"/],
    ['a.html', `<table>${'<tr>'.repeat(10_001)}`, {}, 413, /table has 10001 rows/],
    ['a.html', '<span>'.repeat(20_000), {}, 400, /nested too deeply/],
  ].map(([name, bytes, fields, status, message]) => ({ name, bytes, fields, status, message })),
)('a bad $name is refused with $message', async ({ name, bytes, fields, status, message }) => {
  expect(await send(name, bytes, fields)).toMatchObject({
    status,
    body: { message: expect.stringMatching(message) },
  });
});
