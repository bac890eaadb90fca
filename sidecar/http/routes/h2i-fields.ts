import { z } from 'zod';
import { choice, decimal, flag, ignore, integer, json, reject, scalar, text } from '../../fields.ts';
import { PAPER_NAMES, toPixels } from '../../render/paper.ts';
import { IMAGE_FORMATS } from '../../render/screenshot.ts';
import type { Limits } from '../../settings.ts';

/** PDF readers stop at 200 inches a side. */
const MAX_PAGE_PX = 200 * 96;

function length(min: number, refuse: typeof reject) {
  return scalar((value, context) => {
    const pixels = toPixels(value);
    if (pixels >= min && pixels <= MAX_PAGE_PX) return pixels;
    return refuse(
      context,
      `a length from ${min}px to 200in, as a number of pixels or with px, pt, in, cm or mm`,
    );
  }).optional();
}

const webUrl = scalar((value, context) =>
  typeof value === 'string' && /^\s*https?:\/\//i.test(value) && URL.canParse(value)
    ? new URL(value).href
    : reject(context, 'an http or https URL'),
);

const pageRanges = text({ maxLength: 1000 }).transform((value, context) => {
  const ranges = value.replace(/\s/g, '').replaceAll('–', '-');
  return /^\d+(-\d*)?(,\d+(-\d*)?)*$/.test(ranges)
    ? ranges
    : reject(context, 'pages and ranges, such as 1-3,5');
});

// eslint-disable-next-line @typescript-eslint/explicit-module-boundary-types -- The schema is what defines the type.
export function h2iSchema(limits: Limits) {
  return z.object({
    action: choice(['image', 'pdf']),
    html: text().optional(),
    css: text().optional(),
    url: webUrl.optional(),
    // PHP encodes an empty map as [].
    data: json(z.record(z.string(), z.unknown()).or(z.tuple([])), 'an object').optional(),
    assetUrls: json(
      z.record(z.string(), z.string()).or(z.tuple([]).transform(() => ({}))),
      'an object of URLs and file names',
    ).optional(),

    width: integer({ min: 1, max: limits.maxRenderWidth }).default(Math.min(1000, limits.maxRenderWidth)),
    height: integer({ min: 1, max: limits.maxRenderHeight }).default(Math.min(1500, limits.maxRenderHeight)),
    transparent: flag().default(false),
    printMode: flag().default(false),
    media: choice(['screen', 'print']).optional(),

    waitForSelector: text({ maxLength: 1000 }).optional(),
    waitForFunction: text({ maxLength: 10_000 }).optional(),
    delay: integer({ min: 0 }).optional(),
    timeout: integer({ min: Math.min(100, limits.renderTimeoutMs), max: limits.renderTimeoutMs }).default(
      limits.renderTimeoutMs,
    ),

    format: choice(IMAGE_FORMATS, { aliases: { jpg: 'jpeg' }, unknown: 'ignore' }).default('png'),
    quality: integer({ min: 1, max: 100 }).optional(),
    deviceScaleFactor: decimal({ min: 0.1, max: 4 }).default(1),
    fullPage: flag().default(false),
    selector: text({ maxLength: 1000 }).optional(),

    pdfFormat: choice(PAPER_NAMES, { unknown: 'ignore' }).default('a4'),
    pdfWidth: length(16, reject),
    pdfHeight: length(16, reject),
    pdfLandscape: flag().default(false),
    pdfMargin: length(0, ignore),
    pdfMarginTop: length(0, ignore),
    pdfMarginRight: length(0, ignore),
    pdfMarginBottom: length(0, ignore),
    pdfMarginLeft: length(0, ignore),
    headerTemplate: text({ maxLength: limits.maxHtmlBytes }).optional(),
    footerTemplate: text({ maxLength: limits.maxHtmlBytes }).optional(),
    pageRanges: pageRanges.optional(),
    scale: decimal({ min: 0.1, max: 2 }).default(1),
    preferCSSPageSize: flag().default(true),
    printBackground: flag().default(true),
    outline: flag().default(false),
    tagged: flag().default(true),
  });
}

export type H2iFields = z.output<ReturnType<typeof h2iSchema>>;
