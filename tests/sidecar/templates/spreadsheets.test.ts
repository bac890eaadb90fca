import fc from 'fast-check';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { readTable } from '../../../sidecar/spreadsheets/read.ts';
import { workbook } from '../../support/workbook.ts';

const read = (file, options = {}) => readTable(Buffer.from(file), { maxRows: 100, ...options });

const CLEAN =
  'name,zip,date,price\nZoë Müller,01234,2026-03-25,1234.50\n"Núñez, José",90210,2026-01-02,-0.75\n';
const ROWS = [
  { name: 'Zoë Müller', zip: '01234', date: '2026-03-25', price: '1234.50' },
  { name: 'Núñez, José', zip: '90210', date: '2026-01-02', price: '-0.75' },
];
const GERMAN =
  'name;zip;date;price\r\nZoë Müller;01234;25.03.2026;1.234,50\r\nNúñez, José;90210;02.01.2026;-0,75\r\n';
const dates = (first, second) => CLEAN.replace('2026-03-25', first).replace('2026-01-02', second);
const prices = (first, second) => CLEAN.replace('1234.50', first).replace('-0.75', second);

describe('text', () => {
  test.each([
    ['a clean file', CLEAN, 0],
    ['a byte-order mark', `\ufeff${CLEAN}`, 0],
    ['UTF-16 with tabs', iconv.encode(`\ufeff${GERMAN.replaceAll(';', '\t')}`, 'utf16le'), 0],
    ['semicolons and decimal commas', GERMAN, 0],
    ['Windows-1252', iconv.encode(GERMAN, 'cp1252'), 1],
    ["Excel's sep line", `sep=;\r\n${GERMAN}`, 0],
    ['old Mac line ends', CLEAN.replaceAll('\n', '\r'), 0],
    ['accents stored apart, and a no-break space', CLEAN.replace('ë M', 'ë\u00a0M').normalize('NFD'), 0],
    ['spaces and trailing separators', CLEAN.replace(/,(?! )/g, ' , ').replaceAll('\n', ',,\n'), 0],
    ['empty rows', CLEAN.replaceAll('\n', '\n\n,,,\n  \n'), 0],
    ['a title', `Sample list, spring\n\n${CLEAN}`, 1],
    ['notes', `Exported;2026-04-01\nBy;Sample\n\n${GERMAN}`, 1],
    ['names of groups', `Who,,Order,\n${CLEAN}`, 1],
    ['units and totals', `${CLEAN.replace('\n', '\n,,,EUR\n')}Total,,,1233.75\n`, 2],
    ['a repeated header', CLEAN.replace('\n"', '\nname,zip,date,price\n"'), 1],
    ['zeros kept by a formula', CLEAN.replace('01234', '="01234"'), 0],
    ['the day first', dates('25/03/2026', '02/01/2026'), 0],
    ['the month first', dates('3/25/26', '1/2/26'), 0],
    ['short month names', dates('25-Mar-26', '2 Jan 2026'), 0],
    ['day numbers', dates('46106', '46024'), 1],
    ["accountants' numbers", prices('"1,234.50"', '(0.75)'), 0],
    ['typographic numbers', prices('"1\u202f234,50"', '"−0,75"'), 0],
    ['exponents', prices('1.23450E+03', '-7.5E-01'), 0],
  ])('%s gives the same rows', async (_, file, remarks) => {
    const { rows, warnings, ambiguities } = await read(file);
    expect(rows).toEqual(ROWS);
    expect([...warnings, ...ambiguities]).toHaveLength(remarks);
  });

  test('any text survives any separator', async () => {
    const cell = fc
      .string({ unit: fc.constantFrom(...'ab ,;|\t"\né'), maxLength: 8 })
      .map((text) => `x${text}x`);
    const grid = fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 6 });
    await fc.assert(
      fc.asyncProperty(grid, fc.constantFrom(',', ';', '\t', '|'), async (rows, separator) => {
        const lines = [
          ['a', 'b', 'c'],
          ...rows.map((row) => row.map((text) => `"${text.replaceAll('"', '""')}"`)),
        ];
        const table = await read(lines.map((line) => line.join(separator)).join('\r\n'));
        expect(table.rows.map(Object.values)).toEqual(rows);
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  test('rows have the numbers that a spreadsheet shows', async () => {
    expect((await read('Title\n\na,b\n"x\ny",1\n\n,\nz,2')).rowNumbers).toEqual([4, 7]);
  });

  test('codes, versions, amounts with a currency and dates in words stay as typed', async () => {
    const cells = [
      '007',
      '+49 30 1234',
      '123 456 789',
      '192.168.100.200',
      '1.2.10',
      '12E3',
      '12,50 €',
      '5 March 2026',
    ];
    const { rows } = await read(`a;b;c;d;e;f;g;h\n${cells.join(';')}`);
    expect(Object.values(rows[0])).toEqual(cells);
  });

  test.each([
    ['name\nSample, One\nSample, Two', [{ name: 'Sample, One' }, { name: 'Sample, Two' }]],
    ['price\n1,5\n2,25', [{ price: '1.5' }, { price: '2.25' }]],
    ['a;b\n1.200;0,5', [{ a: '1200', b: '0.5' }]],
    ['SKU;invoiceNo;price\n100.200;25-03-26;0,5', [{ SKU: '100.200', invoiceNo: '25-03-26', price: '0.5' }]],
    [',name\n0,Sample', [{ A: '0', name: 'Sample' }]],
    ['a,b\n1.200,x', [{ a: '1.200', b: 'x' }]],
    ['a,b\n01/02/2026,13/02/2026', [{ a: '2026-02-01', b: '2026-02-13' }]],
    ['a,a,,__proto__\nw,x,y,z', [JSON.parse('{"a":"w","a (2)":"x","C":"y","__proto__":"z"}')]],
    ['a,b\n5" disk,x', [{ a: '5" disk', b: 'x' }]],
  ])('%j', async (file, rows) => {
    expect((await read(file)).rows).toEqual(rows);
  });

  test.each([
    [
      'a;b\n1.234;x',
      '1.234',
      { decimalMark: ',' },
      '1234',
      /"1.234" in row 2 of the column "a" may mean 1.234 or 1234/,
    ],
    ['a,b\n"1,234",x', '1,234', { decimalMark: '.' }, '1234', /may mean 1234 or 1.234/],
    [
      'a,b\n01/02/2026,x',
      '01/02/2026',
      { dateOrder: 'mdy' },
      '2026-01-02',
      /may mean 2026-02-01 or 2026-01-02/,
    ],
    ['a\tb\n1.200\tx\n950\ty', '1.200', { decimalMark: ',' }, '1200', /may mean 1.200 or 1200/],
    ['x,12\ny,13', 'y', { headerRow: 0 }, 'x', /"12" looks like data/],
    [Buffer.from('a,b\nZo\xeb,x', 'latin1'), 'Zoë', { encoding: 'cp1251' }, 'Zoл', /read as Windows-1252/],
  ])(
    'an ambiguous file says why, and an option settles it: %#',
    async (file, open, option, settled, message) => {
      const [before, after] = [await read(file), await read(file, option)];
      expect(before.ambiguities).toMatchObject([
        { option: Object.keys(option)[0], message: expect.stringMatching(message) },
      ]);
      expect([before, after].map(({ rows, columns }) => rows[0][columns[0]])).toEqual([open, settled]);
      expect(after.ambiguities).toEqual([]);
    },
  );

  test('verbatim rewrites nothing', async () => {
    expect((await read(GERMAN, { verbatim: true })).rows[0]).toMatchObject({
      date: '25.03.2026',
      price: '1.234,50',
    });
  });
});

describe('XLSX', () => {
  const cellOf = async (cell, options?) =>
    (await read(workbook([{ rows: [['a'], [cell]] }], options))).rows[0].a;

  test('a workbook with a title and an empty row gives the same rows', async () => {
    const rows = [
      ['Sample list'],
      ['name', 'zip', 'date', 'price'],
      ['Zoë Müller', [1234, '00000'], [46106, 14], [1234.5, '#,##0.00\\ "€"']],
      [],
      ['Núñez, José', '90210', [46024, 'dd\\.mm\\.yyyy'], [-0.75, 4]],
    ];
    expect(await read(workbook([{ rows }]))).toMatchObject({ rows: ROWS, rowNumbers: [3, 5] });
  });

  test.each([
    [0.1 + 0.2, '0.3'],
    [2001234567893, '2001234567893'],
    [1.234, '1.234'],
    [[100 / 3, 2], '33.33'],
    [[0.19, 9], '19%'],
    [[46106.75, 22], '2026-03-25T18:00:00'],
    [[0.75, 20], '18:00'],
    [{ xml: 't="b"><v>1</v>' }, 'TRUE'],
    [{ xml: 't="str"><f>A1</f><v>a_x000D_b</v>' }, 'a\nb'],
    [{ xml: 't="inlineStr"><is><r><t>見</t></r><r><t>本</t></r><rPh><t>みほん</t></rPh></is>' }, '見本'],
  ])('the cell %j is %j', async (cell, text) => {
    expect(await cellOf(cell)).toBe(text);
  });

  test('dates may count from 1904', async () => {
    expect(await cellOf([44644, 14], { from1904: true })).toBe('2026-03-25');
  });

  test.each([
    ['Read me', [['Exported', '2026-04-01']], 'People'],
    ['Sheet1', [['How to use this'], ['Fill in one row for each person.']], 'People'],
    ['Notes', [['name', 'course', 'grade']], 'Notes'],
    ['Sheet1', [['Full name'], ['Sample van Name']], 'Sheet1'],
  ])('a first sheet %j of %j is passed over only if it is notes', async (name, rows, sheet) => {
    const file = workbook([
      { name, rows },
      { name: 'People', rows: [['name'], ['Sample']] },
    ]);
    expect(await read(file)).toMatchObject({
      source: { sheet },
      ambiguities: expect.arrayContaining([expect.objectContaining({ option: 'sheet' })]),
    });
    expect((await read(file, { sheet: '1' })).source.sheet).toBe(name);
    expect((await read(workbook([{ name, rows }]))).source.sheet).toBe(name);
  });

  test('the first sheet that is visible and filled is read, unless another is named', async () => {
    const file = workbook([
      { name: 'Secret', hidden: true, rows: [['s']] },
      { name: 'Blank', rows: [] },
      { name: 'One', rows: [['a']] },
      { name: 'Two', rows: [['b']] },
    ]);
    expect(await read(file)).toMatchObject({
      columns: ['a'],
      ambiguities: [{ option: 'sheet', choices: ['Blank', 'One', 'Two'] }],
    });
    for (const sheet of ['two', '3']) expect((await read(file, { sheet })).columns).toEqual(['b']);
    await expect(read(file, { sheet: 'Three' })).rejects.toThrow(/sheet must be one of .*"Two"/);
  });
});

describe('refusals', () => {
  /** A workbook whose directory gives its sheet another unpacked size. */
  function declaring(size: number) {
    const file = workbook([{ rows: Array(50).fill(['a']) }]);
    file.writeUInt32LE(size, file.lastIndexOf('xl/worksheets/sheet1.xml') - 22);
    return file;
  }
  const sharedEverywhere = [['x'.repeat(1e6)], ...Array(60).fill([{ xml: 't="s"><v>0</v>' }])];

  test.each([
    ['an empty file', '\n,,\n', /it is empty/],
    ['an open quotation mark', 'a,b\n1,2\n\n"x,3\n4,5', /row 4 opens a quotation mark/],
    ['one row too many', `a,b\n${'x,1\n'.repeat(101)}`, /more than 100 rows/],
    [
      'many rows, before the damage after them is reached',
      `a,b\n${'x,1\n'.repeat(200)}"`,
      /more than 100 rows/,
    ],
    ['many rows in a workbook', workbook([{ rows: Array(200).fill([1]) }]), /more than 100 rows/],
    ['a part that unpacks to gigabytes', declaring(2 ** 31), /unpacks to more than 256 MB/],
    ['a part that is larger than it says', declaring(100), /damaged/],
    [
      'one long string in every cell',
      workbook([{ rows: sharedEverywhere }]),
      /more than 50000000 characters/,
    ],
    ['half a workbook', workbook([{ rows: [['a']] }]).subarray(0, 500), /damaged/],
    ['another ZIP', zipSync({ 'a.txt': new Uint8Array(1) }), /no XLSX workbook/],
    ['an XLS file', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old XLS workbook, or one with a password/],
    ['binary data', Buffer.from(Array.from({ length: 999 }, (_, at) => (at * 37) % 256)), /not text/],
  ])('%s', async (_, file, message) => {
    await expect(read(file)).rejects.toThrow(message);
  });
});
