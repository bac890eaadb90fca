import { withDeadline } from '../abort.ts';
import { SidecarError } from '../errors.ts';
import type { Limits } from '../settings.ts';
import type { TemplateEngine } from '../templates/template-engine.ts';
import type { Assets } from './assets.ts';
import { composeDocument, needsOwnContext } from './document.ts';
import { framePage, type PdfOptions, print } from './print.ts';
import { drawWhenReady, type Progress, type Waits } from './readiness.ts';
import { capture, checkedSize, encodeImage, followsContent, type ImageOptions } from './screenshot.ts';
import type { Supervisor } from './supervisor.ts';
import type { Tab, View } from './tab.ts';
import type { Purpose } from './tab-pool.ts';
import { describeUrl } from './traffic.ts';

const MAX_ASSET_PATIENCE_MS = 10_000;

export interface RenderJob {
  /** With `data`, `html` and `css` are templates. */
  source: { html: string; css?: string; data?: object } | { url: string };
  assets: Assets;
  view: View;
  waits: Waits;
  output: ImageOptions | PdfOptions;
  timeoutMs: number;
}

export interface Rendered {
  bytes: Buffer;
  format: string;
  /** Null for a PDF. */
  width: number | null;
  height: number | null;
  pageCount?: number;
}

type Page = { html: string } | { url: string };

function purposeOf(source: Page, { output, view, waits }: RenderJob): Purpose {
  if ('url' in source || waits.waitForFunction || needsOwnContext(source.html)) return 'isolated';
  if (output.type === 'pdf') return 'print';
  // During a delay, animations need frames to run.
  return followsContent(output) || waits.delay || view.deviceScaleFactor !== 1 ? 'region' : 'viewport';
}

async function load(tab: Tab, source: Page, job: RenderJob, progress: Progress): Promise<void> {
  progress.stage = 'loading the page';
  tab.traffic.reset(job.assets);
  await tab.setView(job.view);

  if ('html' in source) {
    await tab.show(source.html);
  } else {
    const error = await tab.visit(source.url);
    // The traffic knows the cause where there is one; a download is only ever "aborted".
    if (error?.includes('ABORTED')) {
      throw new SidecarError(
        'url_unreachable',
        `${describeUrl(source.url)} is not a page that the browser can show.`,
      );
    }
  }
}

/** Turns HTML or a URL into an image or a PDF. The caller bounds how many renders run at once. */
export class Renderer {
  readonly #supervisor: Supervisor;
  readonly #templates: TemplateEngine;
  readonly #limits: Limits;

  constructor(supervisor: Supervisor, templates: TemplateEngine, limits: Limits) {
    this.#templates = templates;
    this.#supervisor = supervisor;
    this.#limits = limits;
  }

  async render(
    job: RenderJob,
    callerSignal: AbortSignal,
    warn: (message: string) => void,
  ): Promise<Rendered> {
    const { view, output, timeoutMs } = job;
    const { maxRenderPixels, maxFullPagePixels, maxPdfPages } = this.#limits;
    checkedSize(
      view,
      view.deviceScaleFactor,
      output.type === 'image' ? output.format : 'png',
      maxRenderPixels,
    );

    const source = await this.#compose(job.source, callerSignal, warn);

    const patienceMs = Math.min(MAX_ASSET_PATIENCE_MS, timeoutMs / 3);
    const progress: Progress = { signal: callerSignal, patienceMs, warn, stage: 'starting the browser' };
    const timedOut = () =>
      new SidecarError(
        'timeout',
        `The render timed out after ${timeoutMs / 1000} s while ${progress.stage}.`,
      );
    const inTab = <T>(task: (tab: Tab) => Promise<T>) =>
      withDeadline(callerSignal, timeoutMs, timedOut, (signal) => {
        progress.signal = signal;
        return this.#supervisor.withTab(purposeOf(source, job), signal, task);
      });

    if (output.type === 'pdf') {
      const pdf = await inTab(async (tab) => {
        tab.traffic.reset(job.assets);
        const frame = await framePage(tab, output, warn);
        await load(tab, source, job, progress);
        return drawWhenReady(tab, progress, job.waits, true, () => print(tab, output, frame, maxPdfPages));
      });
      return { ...pdf, format: 'pdf', width: null, height: null };
    }

    const captured = await inTab(async (tab) => {
      await load(tab, source, job, progress);
      const draw = () => capture(tab, view, output, Math.max(maxRenderPixels, maxFullPagePixels));
      return drawWhenReady(tab, progress, job.waits, followsContent(output), draw);
    });
    const bytes = await encodeImage(captured, output, view.transparent);
    return { bytes, format: output.format, width: captured.width, height: captured.height };
  }

  async #compose(source: RenderJob['source'], signal: AbortSignal, warn: Progress['warn']): Promise<Page> {
    if ('url' in source) return source;
    const { html, css = '', data } = source;
    if (!data) return { html: composeDocument(html, css) };
    const filledHtml = await this.#templates.fill(html, data, 'html', signal, warn);
    return { html: composeDocument(filledHtml, await this.#templates.fill(css, data, 'css', signal, warn)) };
  }
}
