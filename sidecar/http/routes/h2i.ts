import { readFile } from 'node:fs/promises';
import { invalidParameter, missingField, SidecarError } from '../../errors.ts';
import { formatBytes } from '../../format-bytes.ts';
import { Assets } from '../../render/assets.ts';
import { paperSize } from '../../render/paper.ts';
import type { PdfOptions } from '../../render/print.ts';
import type { Renderer, RenderJob } from '../../render/renderer.ts';
import type { Limits } from '../../settings.ts';
import { decodeText, GUESSED_ENCODING } from '../../text-encoding.ts';
import type { WorkQueue } from '../../work-queue.ts';
import type { Operation, OperationRequest } from '../operation.ts';
import { type H2iFields, h2iSchema } from './h2i-fields.ts';

/** Fields that have no effect beside others, each with its warning. */
const IGNORED: [(fields: H2iFields) => unknown, string][] = [
  [(f) => f.url && (f.css ?? f.data), 'css and data apply to html only and were ignored.'],
  [(f) => f.action === 'pdf' && f.selector, 'selector applies to images only and was ignored.'],
  [(f) => f.action === 'image' && f.selector && f.fullPage, 'fullPage was ignored, since selector is set.'],
  [
    (f) => f.action === 'image' && f.format === 'png' && f.quality,
    'quality was ignored, since PNG is lossless.',
  ],
  [
    (f) => f.action === 'image' && f.format === 'jpeg' && f.transparent,
    'transparent was ignored, since JPEG has no transparency.',
  ],
];

function assertFits(field: string, bytes: number, maxBytes: number): void {
  if (bytes <= maxBytes) return;
  throw new SidecarError(
    'html_too_large',
    `${field} is ${bytes} bytes long, over the limit of ${formatBytes(maxBytes)}.`,
    {
      hint: 'Send pictures and fonts as assets, in place of data: URLs.',
      details: { limit_bytes: maxBytes },
    },
  );
}

/** The fields, with `html` and `css` read from files where they came as such. */
async function withTextFiles(
  { fields, files, warn }: OperationRequest<H2iFields>,
  maxBytes: number,
): Promise<H2iFields> {
  const merged = { ...fields };
  for (const { field, path, size, originalName } of files) {
    if (field !== 'html' && field !== 'css') continue;
    if (fields[field]) throw invalidParameter(field, 'either text or a file', originalName);
    assertFits(field, size, maxBytes);
    const { text, guessed } = decodeText(await readFile(path));
    if (guessed) warn(`${field} ${GUESSED_ENCODING}`);
    merged[field] = text;
  }
  return merged;
}

function sourceOf({ html, css, data, url }: H2iFields, maxBytes: number): RenderJob['source'] {
  if (url && html) throw invalidParameter('url', 'absent when html is sent', url);
  if (url) return { url };
  if (!html) throw missingField('html', 'a fragment or a whole document, or a url in its place');
  assertFits('html', Buffer.byteLength(html), maxBytes);
  return { html, css, data };
}

function paperOf({
  pdfWidth: width,
  pdfHeight: height,
  pdfFormat,
  pdfLandscape,
}: H2iFields): PdfOptions['paper'] {
  if (!width !== !height)
    throw missingField(width ? 'pdfHeight' : 'pdfWidth', 'both sides of a custom page size');
  const paper = width && height ? { width, height } : paperSize(pdfFormat);
  return pdfLandscape && paper.height > paper.width ? { width: paper.height, height: paper.width } : paper;
}

function outputOf(fields: H2iFields): RenderJob['output'] {
  if (fields.action === 'image') return { ...fields, type: 'image' };
  const margins = {
    top: fields.pdfMarginTop ?? fields.pdfMargin,
    right: fields.pdfMarginRight ?? fields.pdfMargin,
    bottom: fields.pdfMarginBottom ?? fields.pdfMargin,
    left: fields.pdfMarginLeft ?? fields.pdfMargin,
  };
  return { ...fields, type: 'pdf', paper: paperOf(fields), margins };
}

function viewOf({
  action,
  width,
  height,
  deviceScaleFactor,
  transparent,
  format,
  media,
  printMode,
}: H2iFields): RenderJob['view'] {
  const isPdf = action === 'pdf';
  return {
    width,
    height,
    deviceScaleFactor: Math.round(deviceScaleFactor * 100) / 100,
    transparent: transparent && (isPdf || format !== 'jpeg'),
    // Set before the page loads, so that the fonts and pictures of its print styles are waited for.
    media: media ?? (isPdf || printMode ? 'print' : 'screen'),
  };
}

export function h2iOperation(renderer: Renderer, queue: WorkQueue, limits: Limits): Operation<H2iFields> {
  return {
    schema: h2iSchema(limits),
    fileFields: { assets: limits.maxFiles, html: 1, css: 1 },
    queue,
    failureCode: 'html_render_failed',

    async run(request) {
      const { files, signal, warn, publish } = request;
      const fields = await withTextFiles(request, limits.maxHtmlBytes);
      if (fields.delay && fields.delay >= fields.timeout) {
        throw invalidParameter('delay', `less than the timeout of ${fields.timeout} ms`, fields.delay);
      }
      for (const [applies, warning] of IGNORED) if (applies(fields)) warn(warning);

      const job: RenderJob = {
        source: sourceOf(fields, limits.maxHtmlBytes),
        assets: new Assets(
          files.filter(({ field }) => field === 'assets'),
          fields.assetUrls,
        ),
        view: viewOf(fields),
        waits: fields,
        output: outputOf(fields),
        timeoutMs: fields.timeout,
      };
      const { bytes, format, width, height, pageCount } = await renderer.render(job, signal, warn);
      const url = await publish({ kind: 'h2i', format, bytes });
      return { url, format, width, height, pageCount, sizeBytes: bytes.length };
    },
  };
}
