/** The actions of `/v1/pdf` that read a document. */
import { invalidParameter } from '../../errors.ts';
import { encode } from '../../image/encode.ts';
import { ABILITIES, type OutputFormat } from '../../image/formats.ts';
import type { Size } from '../../image/raster.ts';
import { drawPages } from '../../pdf/draw-pages.ts';
import { extractImages as embeddedImages } from '../../pdf/embedded-images.ts';
import { inspect as inspectFully, outlineFacts } from '../../pdf/inspect.ts';
import { selectPages } from '../../pdf/page-selection.ts';
import { type Bitmap, fromBitmap } from '../../pdf/pnm.ts';
import { openReadable } from '../../pdf/readable.ts';
import { extractText as textOf } from '../../pdf/text/extract.ts';
import { assertOutputCount, type PdfAction, type PdfCall } from './pdf-call.ts';

const DEFAULT_DPI = 150;
const DEFAULT_QUALITY = 80;

const open = ({ upload, fields, context }: PdfCall) => openReadable(upload.path, fields.password, context);

async function publishImage(
  { request }: PdfCall,
  image: Size & { page: number; format: OutputFormat; bytes: Buffer },
) {
  const { page: pageNumber, format, bytes, width, height } = image;
  const url = await request.publish({ kind: 'pdf', format, bytes });
  return { url, format, sizeBytes: bytes.length, width, height, pageNumber };
}

export const inspect: PdfAction = async (call) => {
  const pdf = await open(call);
  const facts = call.fields.quick ? outlineFacts(pdf) : await inspectFully(pdf, call.context);
  return { sizeBytes: call.upload.size, ...facts };
};

export const toImages: PdfAction = async (call) => {
  const { fields, context } = call;
  const { width, height, quality = DEFAULT_QUALITY } = fields;
  const format = fields.toFormat ?? fields.format ?? 'png';
  if (format === 'original')
    throw invalidParameter('format', 'png, jpeg, webp or avif for to-images', format);
  const pdf = await open(call);
  const pages = selectPages(fields.pages, pdf.pages.length, context.warn);
  assertOutputCount(call, pages.length);

  const dpi = fields.dpi ?? fields.density ?? DEFAULT_DPI;
  const scale = {
    dpi,
    width,
    height,
    maxSide: Math.min(30_000, ABILITIES[format].maxSide),
    maxPixels: context.maxPixels,
  };
  // Row filters, which photos need, make a page of text both larger and slower.
  const encodePage = (bitmap: Bitmap) =>
    format === 'png'
      ? fromBitmap(bitmap).png().toBuffer()
      : encode({ frames: [{ ...bitmap, channels: 3 }] }, { format, quality });
  const results = await drawPages(pdf, pages, scale, context, async (bitmap, page) =>
    publishImage(call, { ...bitmap, page, format, bytes: await encodePage(bitmap) }),
  );
  return { pageCount: pdf.pages.length, results };
};

export const extractImages: PdfAction = async (call) => {
  const { fields, context } = call;
  const pdf = await open(call);
  const pages = selectPages(fields.pages, pdf.pages.length, context.warn);
  const wanted = { format: fields.imageFormat ?? fields.format ?? 'png', quality: fields.quality };
  const results = await embeddedImages(pdf, pages, wanted, context, (image) => publishImage(call, image));
  if (results.length === 0) context.warn('Those pages have no embedded images. to-images draws whole pages.');
  return { pageCount: pdf.pages.length, results };
};

export const extractText: PdfAction = ({ upload, fields, context }) =>
  textOf(context, upload.path, { ...fields, as: 'text' }, context);
