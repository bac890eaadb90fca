/** Calls `/v1/pdf`, and reads what it makes with programs that did not edit it. */
import { execFileSync } from 'node:child_process';
import sharp from 'sharp';
import { asFile, rewritten } from './pdf-files.ts';
import type { Client, Reply, TestFile } from './sidecar.ts';

type Input = Uint8Array | TestFile;

export function postPdf(client: Client, fields: Record<string, unknown>, ...inputs: Input[]): Promise<Reply> {
  const files = inputs.map((input, index) =>
    'name' in input
      ? { field: 'files', ...input }
      : { field: 'files', name: `${index + 1}.pdf`, bytes: input },
  );
  return client.post('/v1/pdf', fields, { files });
}

/** A PDF as Poppler and qpdf see it. It throws if qpdf finds any fault. */
export function readBack(bytes: Buffer, password = '') {
  const run = (program: string, args: (file: string) => string[]) =>
    asFile(bytes, (file) => execFileSync(program, args(file), { maxBuffer: 1e8, stdio: 'pipe' }));
  const poppler = (program: string, args: string[], ...after: string[]) =>
    run(program, (file) => ['-upw', password, ...args, file, ...after]);
  const qpdf = (...args: string[]) =>
    run('qpdf', (file) => [`--password=${password}`, ...args, file]).toString();
  qpdf('--check');

  return {
    bytes,
    qpdf,
    poppler: (program: string, ...args: string[]) => poppler(program, args).toString(),
    /** The text of each page, on one line. */
    texts: () =>
      poppler('pdftotext', [], '-')
        .toString()
        .split('\f')
        .slice(0, -1)
        .map((text) => text.replace(/\s+/g, ' ').trim()),
    rotations: () =>
      Array.from(
        poppler('pdfinfo', ['-l', '99'])
          .toString()
          .matchAll(/rot: +(\d+)/g),
        ([, turn]) => Number(turn),
      ),
    /** Each bookmark's title and page. */
    bookmarks() {
      const xml = poppler('pdftohtml', ['-xml', '-i', '-stdout']).toString();
      return Array.from(
        xml.matchAll(/<item page="(\d+)">(.*)<\/item>/g),
        ([, page, title]) => `${title} → ${page}`,
      );
    },
    /** Every object and stream, uncompressed. */
    source: () =>
      rewritten(
        bytes,
        `--password=${password}`,
        '--decrypt',
        '--qdf',
        '--object-streams=disable',
        '--preserve-unreferenced',
      ).toString('latin1'),
    /** A page as displayed, at a pixel a point unless `dpi` says otherwise. */
    async picture(page = 1, dpi = 72) {
      const png = poppler('pdftoppm', ['-png', '-cropbox', '-r', `${dpi}`, '-f', `${page}`, '-l', `${page}`]);
      const { data, info } = await sharp(png).removeAlpha().raw().toBuffer({ resolveWithObject: true });
      return { data, width: info.width, height: info.height };
    },
  };
}

/** The one PDF that an action makes, with the answer. */
export async function madePdf(client: Client, fields: Record<string, unknown>, ...inputs: Input[]) {
  const { status, body } = await postPdf(client, fields, ...inputs);
  if (status !== 200) throw new Error(`The sidecar answered ${status}: ${JSON.stringify(body)}`);
  const password =
    fields.action === 'decrypt' ? '' : ((fields.userPassword ?? fields.password) as string | undefined);
  return { ...readBack((await client.get(body.url)).bytes, password), body };
}

/** The mean difference of two pictures' samples, from 0 to 255. */
export function difference(a: { data: Buffer }, b: { data: Buffer }): number {
  if (a.data.length !== b.data.length) return Infinity;
  return (
    a.data.reduce((sum, value, index) => sum + Math.abs(value - (b.data[index] ?? 0)), 0) / a.data.length
  );
}

/** The box around all that is not white, as left, top, right and bottom. */
export function inkOf({ data, width }: { data: Buffer; width: number }): number[] {
  let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
  for (const [index, value] of data.entries()) {
    if (value > 200) continue;
    const [x, y] = [Math.floor(index / 3) % width, Math.floor(index / 3 / width)];
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x + 1), y + 1];
  }
  return [left, top, right, bottom];
}
