/** `to-images` against one run of pdftoppm, and how its time and memory grow with the pages. */
import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { postPdf } from '../../tests/support/pdf-api.ts';
import { descendantsOf, readProc } from '../../tests/support/processes.ts';
import type { Sidecar } from '../../tests/support/sidecar.ts';
import { median, timed } from '../measure.ts';
import type { Result, Suite } from '../result.ts';
import { succeeded, withSidecarAndFolder } from '../scratch.ts';

const SAMPLE_MS = 100;
/** pdftoppm takes so long for PNG that one round tells. */
const FORMATS = {
  png: { flags: ['-png'], rounds: 1 },
  jpeg: { flags: ['-jpeg', '-jpegopt', 'quality=80'], rounds: 5 },
};

/** Pages of a report as Chromium prints them: a heading, a chart and text. */
async function report(sidecar: Sidecar, pages: number): Promise<Buffer> {
  const sentence =
    'The harbour handled more cargo than in any earlier year, and the new quay opened on time. ';
  const page = (number: number) => {
    const bars = [1, 2, 3, 4, 5, 6, 7, 8].map(
      (bar) => `<rect x="${bar * 60}" width="40" height="${((number * bar * 37) % 140) + 20}" fill="#27a"/>`,
    );
    const text = `<p>${sentence.repeat(6)}</p>`.repeat(5);
    return `<section style="break-after:page"><h1>Part ${number}</h1><svg width="600" height="170">${bars.join('')}</svg>${text}</section>`;
  };
  const html = Array.from({ length: pages }, (_, index) => page(index + 1)).join('');
  return succeeded(await sidecar.post('/v1/h2i', { action: 'pdf', html, response: 'binary' })).bytes;
}

/** Of the sidecar and its Poppler processes, in MB. */
function memoryOf({ pid }: Sidecar): number {
  const programs = descendantsOf(pid).filter(({ command }) => command.startsWith('pdf'));
  const pids = [pid, ...programs.map((program) => program.pid)];
  return (
    pids.reduce((sum, each) => sum + Number(/VmRSS:\s+(\d+)/.exec(readProc(each, 'status'))?.[1] ?? 0), 0) /
    1024
  );
}

async function toImages(sidecar: Sidecar, file: Buffer, pages: number, format: string): Promise<number> {
  const { ms, value } = await timed(() => postPdf(sidecar, { action: 'to-images', format }, file));
  const { results } = succeeded(value).body as { results: unknown[] };
  if (results.length !== pages) throw new Error(`${results.length} images came for ${pages} pages.`);
  return ms;
}

/** A sidecar of its own, so that nothing earlier has grown it. The memory is that of the first run. */
const measureAlone = (file: Buffer, pages: number, runs = 1) =>
  withSidecarAndFolder(async (sidecar) => {
    await postPdf(sidecar, { action: 'to-images', pages: '1-4' }, file);
    let peak = 0;
    const sampler = setInterval(() => (peak = Math.max(peak, memoryOf(sidecar))), SAMPLE_MS);
    let ms = await toImages(sidecar, file, pages, 'png').finally(() => clearInterval(sampler));
    for (let run = 1; run < runs; run++) ms += await toImages(sidecar, file, pages, 'png');
    return { ms: ms / runs, peak };
  });

const suite: Suite = () =>
  withSidecarAndFolder(async (sidecar, folder) => {
    const [short, long] = [await report(sidecar, 50), await report(sidecar, 500)];
    const file = path.join(folder, 'report.pdf');
    await writeFile(file, short);

    const results: Result[] = [];
    for (const [format, { flags, rounds }] of Object.entries(FORMATS)) {
      const ours: number[] = [];
      const theirs: number[] = [];
      for (let round = 0; round < rounds; round++) {
        const args = [...flags, '-r', '150', file, path.join(folder, 'page')];
        theirs.push((await timed(() => promisify(execFile)('pdftoppm', args))).ms);
        ours.push(await toImages(sidecar, short, 50, format));
      }
      results.push({
        name: `50 pages to ${format}, time / pdftoppm's`,
        value: median(ours) / median(theirs),
        target: { atMost: 1 },
        detail: `${median(ours).toFixed(0)} ms against ${median(theirs).toFixed(0)} ms`,
      });
    }

    // As many pages on each side, around the long run, since one short run moves by a fifth on a shared machine.
    const before = await measureAlone(short, 50, 5);
    const many = await measureAlone(long, 500);
    const few = { ms: (before.ms + (await measureAlone(short, 50, 5)).ms) / 2, peak: before.peak };
    return [
      ...results,
      {
        name: 'Time of 500 pages / 50',
        value: many.ms / few.ms,
        target: { atMost: 12 },
        detail: `${many.ms.toFixed(0)} ms against ${few.ms.toFixed(0)} ms`,
      },
      {
        name: 'Peak memory of 500 pages / 50',
        value: many.peak / few.peak,
        target: { atMost: 1.25 },
        detail: `${many.peak.toFixed(0)} MB against ${few.peak.toFixed(0)} MB, with Poppler's processes`,
      },
    ];
  });

export default suite;
