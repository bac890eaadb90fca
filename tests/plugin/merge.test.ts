import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { download, library } from '../support/library.ts';
import { workbook } from '../support/workbook.ts';
import { pdfText, saveTemplate } from './designs.ts';

const wp = library();
const PAGE = {
  html: '{{name}} owes {{money amount}}{{#if note}}, {{note}}{{/if}}',
  format: 'pdf',
  width: 600,
  height: 80,
};

function post(file: string | Buffer, fields: object, user = wp.admin) {
  const body = new FormData();
  body.set('file', new Blob([typeof file === 'string' ? file : new Uint8Array(file)]), 'rows.csv');
  for (const [name, value] of Object.entries(fields)) {
    body.set(name, typeof value === 'string' ? value : JSON.stringify(value));
  }
  return wp.rest(user, 'merge', undefined, { method: 'POST', body });
}

async function merge(file: string | Buffer, fields: object) {
  const { status, body, text } = await post(file, fields);
  expect(status, text).toBe(202);
  await wp.finish(body);
  return wp.call(`merge/${body.id}`);
}

async function fetchFile({ file }) {
  const answer = await fetch(file.url, { headers: { cookie: wp.admin.cookie } });
  expect(answer.headers.get('content-disposition')).toContain(file.filename);
  return Buffer.from(await answer.arrayBuffer());
}

/** Whether any row of a spreadsheet, or any part of a result, is still on the server. */
const isKept = async (text: string) =>
  wp.files(/merges\/\w+\/\d+$/).length > 0 ||
  wp.php(
    `return str_contains( json_encode( array_map( fn ( $table ) => $wpdb->get_results( "SELECT * FROM {$wpdb->prefix}davix_h2i_$table" ),
      array( 'merge_rows', 'jobs', 'job_items' ) ) ), $args['text'] );`,
    { text },
  );

test('a ZIP has the good rows under their names, a bad row is told by its number, and no row is kept', async () => {
  const sheet =
    'Debts\r\n\r\nNAME;Amount;Unused\r\nJosé Quill;12,50;x\r\n;3,00;x\r\nJosé Quill;1.200,00;x\r\n';
  const job = await merge(Buffer.from(`\uFEFF${sheet}`, 'utf16le'), {
    ...PAGE,
    output: 'zip',
    file_name: '{{name}}',
  });
  expect(job).toMatchObject({ total: 3, done: 2, failed: 1 });
  expect((await wp.items(job))[1]).toMatchObject({
    title: 'Row 5',
    error: { message: expect.stringContaining('NAME') },
  });

  const files = Object.entries(unzipSync(await fetchFile(job)));
  expect(files.map(([, bytes]) => pdfText(Buffer.from(bytes)))).toEqual([
    'José Quill owes $12.50',
    'José Quill owes $1,200.00',
  ]);
  expect(files[0][0]).toBe('José Quill.pdf');
  expect(await isKept('Quill')).toBe(false);

  const editor = await wp.createUser('editor');
  await wp.refusal(403, 'forbidden', `merge/${job.id}/file`, undefined, editor);
  await wp.rest(wp.admin, `merge/${job.id}`, undefined, { method: 'DELETE' });
  await wp.refusal(404, 'missing_file', `merge/${job.id}/file`);
});

test("a workbook's sheet gives its dates, leading zeros and amounts", async () => {
  const rows = [
    ['Name', 'ZIP', 'Due', 'Amount'],
    ['李 Zoë', [501, '00000'], [46106, 14], 1200.5],
  ];
  const job = await merge(workbook([{ rows: [['Notes']] }, { name: 'Debts', rows }]), {
    ...PAGE,
    html: '{{zip}} owes {{money amount}} by {{date due}}',
    sheet: 'Debts',
    output: 'zip',
    file_name: '{{[Name]}}',
  });
  const zip = await fetchFile(job);
  const file = unzipSync(zip)['李 Zoë.pdf'];
  expect(pdfText(Buffer.from(file))).toBe('00501 owes $1,200.50 by March 25, 2026');
});

test('one PDF has the rows in order, and an empty cell never gets the value that a template was saved with', async () => {
  const { id } = await saveTemplate(wp, { ...PAGE, data: { name: 'Saved', amount: 7, note: 'saved' } });
  const job = await merge('Who,Note\nAda,first\n,nameless\nBo,\n', {
    template: id,
    output: 'pdf',
    mapping: { name: 'Who' },
  });
  expect(job).toMatchObject({ done: 2, failed: 1 });
  expect(pdfText(await fetchFile(job))).toBe('Ada owes $7.00, first Bo owes $7.00');
});

test('grouped rows become attachments, which an undo deletes', async () => {
  const rows = [
    { Invoice: 'A-1', Client: 'Ada', Item: 'Nuts', Price: 2 },
    { Invoice: 'A-1', Client: 'Ada', Item: 'Bolts', Price: 3.5 },
  ];
  const job = await wp.job({
    type: 'merge',
    template: 'invoice',
    rows,
    group_by: 'Invoice',
    file_name: 'Merged {{[Client]}}',
  });
  const [item, ...others] = await wp.items(job);
  expect(others).toEqual([]);
  expect(item.url).toMatch(/\/merged-ada\.pdf$/);
  expect(pdfText(await download(item.url))).toMatch(/Ada.*Nuts.*Bolts.*\$5\.50/);

  await wp.finish(await wp.call(`jobs/${job.id}/undo`, {}));
  expect(wp.files(/merged-ada/)).toEqual([]);
});

test('what would make every file wrong is told in the dry run, and refused until it is settled', async () => {
  const sheet = 'name;amount;when\nAda;1.250;01/02/2026\n';
  const plan = (await post(sheet, { ...PAGE, dry_run: true })).body;
  expect(plan.rows).toEqual([{ row: 2, cells: ['Ada', '1.250', '01/02/2026'] }]);
  expect(plan.ambiguities).toMatchObject([
    { option: 'decimal_mark', column: 'amount', blocks: true, choices: ['.', ','] },
    { option: 'date_order', column: 'when', blocks: false },
  ]);
  expect((await post(sheet, PAGE)).body.message).toMatch(/1\.250.*"decimal_mark"/);
  const settled = await post(sheet, { ...PAGE, decimal_mark: ',', dry_run: true });
  expect(settled.body.documents).toMatchObject([{ data: { name: 'Ada', amount: '1250' }, error: null }]);

  expect((await post('name\nAda\n', PAGE)).body.message).toMatch(/^No column matches amount\./);
  const lenient = await post('name,course\nAda,\n', {
    template: 'certificate',
    required: 'none',
    dry_run: true,
  });
  expect(lenient.body).toMatchObject({ warnings: [], documents: [{ error: null }] });
  expect((await post(`name\n${'A\n'.repeat(10_001)}`, PAGE)).body.message).toMatch(/10,?000/);
  await wp.refusal(400, 'invalid_request', 'merge', {
    ...PAGE,
    file: { path: 'wp-config.php', name: 'a.csv' },
  });
});

test("a cancelled merge's rows go with the hourly upkeep, and a waiting one's stay", async () => {
  const start = (name: string) => wp.call('merge', { ...PAGE, output: 'zip', rows: [{ name, amount: 1 }] });
  const [cancelled, waiting] = [await start('Cancelled Person'), await start('Waiting Person')];
  await wp.call(`jobs/${cancelled.id}/cancel`, {});
  await wp.php(`$wpdb->query( "UPDATE {$wpdb->prefix}davix_h2i_merge_rows SET created = created - 3600" );
    do_action( 'davix_h2i_upkeep' );`);
  expect(await isKept('Cancelled Person')).toBe(false);
  expect(await wp.finish(waiting)).toMatchObject({ done: 1 });
});
