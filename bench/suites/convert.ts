import { composePage } from '../../sidecar/documents/page/compose.ts';
import { printedHtml } from '../../sidecar/documents/print/job.ts';
import { readMarkdown } from '../../sidecar/documents/readers/markdown.ts';
import { paperSize, toPixels } from '../../sidecar/render/paper.ts';
import { type Client, startSidecar } from '../../tests/support/sidecar.ts';
import { median, timed } from '../measure.ts';
import { startNewTabBaseline } from '../new-tab-baseline.ts';
import { markdownReport } from '../report.ts';
import type { Result } from '../result.ts';

const CHAPTERS_IN_50_PAGES = 32;
const ROUNDS = 3;
const SHORT_PER_ROUND = 3;

const A4 = paperSize('a4');

/** The page that the sidecar prints for a report, with its style and its table of contents. */
function htmlOf(markdown: string): string {
  const context = {
    warn: console.warn,
    keepPicture: () => Promise.resolve(undefined),
    maxRows: 0,
    maxPages: Infinity,
  };
  const sheet = { ...A4, margin: toPixels('20mm'), pageNumbers: true };
  const layout = { fallbackTitle: '', toc: true, tocDepth: 3, tocTitle: 'Contents' };
  return printedHtml(composePage(readMarkdown(markdown, context), layout, context), sheet);
}

async function pagesFrom(client: Client, ...request: Parameters<Client['post']>): Promise<number> {
  const { status, bytes } = await client.post(...request);
  if (status !== 200) throw new Error(bytes.toString());
  return bytes.toString('latin1').split('/Type /Page\n').length - 1;
}

export default async function convert(): Promise<Result[]> {
  const [short, long] = [markdownReport(CHAPTERS_IN_50_PAGES), markdownReport(10 * CHAPTERS_IN_50_PAGES)];
  const print = {
    action: 'pdf',
    html: htmlOf(short),
    response: 'binary',
    width: Math.round(A4.width),
    height: Math.round(A4.height),
  };
  const [sidecar, newTab] = await Promise.all([startSidecar(), startNewTabBaseline()]);
  const converted = (bytes: string) =>
    pagesFrom(
      sidecar,
      '/v1/convert',
      { to: 'pdf', toc: true, response: 'binary' },
      { files: [{ field: 'file', name: 'report.md', bytes }] },
    );
  const work = {
    plain: () => pagesFrom(newTab, '/v1/h2i', print),
    h2i: () => pagesFrom(sidecar, '/v1/h2i', print),
    short: () => converted(short),
    long: () => converted(long),
  };
  type Name = keyof typeof work;
  const samples: Record<Name, { ms: number; value: number }[]> = { plain: [], h2i: [], short: [], long: [] };

  try {
    const quick = ['plain', 'h2i', 'short'] as const;
    for (const name of quick) await work[name]();
    for (let round = 0; round < ROUNDS; round++) {
      for (let turn = 0; turn < SHORT_PER_ROUND; turn++)
        for (const name of quick) samples[name].push(await timed(work[name]));
      samples.long.push(await timed(work.long));
    }
  } finally {
    await Promise.all([sidecar.stop(), newTab.stop()]);
  }

  const ms = (name: Name) => median(samples[name].map((sample) => sample.ms));
  const told = (name: Name) => `${Math.round(ms(name))} ms for ${samples[name][0]?.value} pages`;
  const ratio = (name: string, of: Name, to: Name, atMost?: number): Result => ({
    name,
    value: ms(of) / ms(to),
    target: atMost ? { atMost } : undefined,
    detail: `${told(of)}, against ${told(to)}`,
  });
  return [
    ratio('Report with contents / plain print', 'short', 'plain', 2.5),
    ratio('Report with contents / print by /v1/h2i', 'short', 'h2i'),
    ratio('500 pages / 50 pages', 'long', 'short', 12),
  ];
}
