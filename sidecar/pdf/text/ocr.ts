import type { Sharp } from 'sharp';
import { WHITE } from '../../image/colour.ts';
import { scaleSize } from '../../image/geometry.ts';
import type { Source } from '../../image/input/source.ts';
import { fromRaster, type Size } from '../../image/raster.ts';
import type { ReadContext } from '../context.ts';
import { type Bitmap, fromBitmap } from '../pnm.ts';
import { addDrawnBullets, bulletCandidates } from './bullets.ts';
import { readHocr, type Reading } from './hocr.ts';

/** A3 at 300 dpi fits. Tesseract takes no side over 32,767 pixels. */
export const OCR_SCALE = { dpi: 300, maxPixels: 18e6, maxSide: 30_000 };
export const PAGE_TIMEOUT_MS = 120_000;

/** Text on a screen is too small for Tesseract, so a picture up to this size is doubled. */
const SCREEN_PIXELS = 2.5e6;
const MIN_CONTRAST = 24;
/** Tesseract's ways to divide a page. */
const MODES = { orientation: '0', page: '3', scattered: '11' };

type OcrContext = Pick<ReadContext, 'programs' | 'signal'>;

async function toGrey(image: Sharp): Promise<Bitmap> {
  const { data, info } = await image.toColourspace('b-w').raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, channels: 1 };
}

function sizeForOcr(size: Size, wanted: number): Size {
  const room = Math.sqrt(OCR_SCALE.maxPixels / (size.width * size.height));
  return scaleSize(size, Math.min(wanted, room, OCR_SCALE.maxSide / Math.max(size.width, size.height)));
}

/** Lays a picture on white, or on black if its visible parts are light. */
async function flattened(image: Sharp): Promise<Bitmap> {
  const onWhite = await toGrey(image.clone().flatten({ background: WHITE }));
  return (await isBlank(onWhite)) ? toGrey(image.flatten()) : onWhite;
}

/** A page of a picture file, upright, grey and at a size that suits Tesseract. Only TIFF has a second. */
export async function pictureForOcr(source: Source, page: number, maxPixels: number): Promise<Bitmap> {
  if (source.draw) return flattened(fromRaster(await source.draw({ size: sizeForOcr(source, 3) })));
  const read = async (image: Sharp) => {
    const size = page === 1 ? source : (await image.metadata()).autoOrient;
    const { width, height } = sizeForOcr(size, size.width * size.height <= SCREEN_PIXELS ? 2 : 1);
    return flattened(image.resize(width, height, { fit: 'fill' }));
  };
  return source.decode(read, page > 1 ? { page: page - 1, limitInputPixels: maxPixels } : {});
}

export async function isBlank(picture: Bitmap): Promise<boolean> {
  const marksAny = async (image: Sharp) => {
    const marks = await image.toColourspace('b-w').raw().toBuffer();
    return marks.includes(255);
  };
  const corner = picture.data[0] ?? 255;
  // Any pixel that differs enough from the corner's becomes 255.
  const lighter = fromBitmap(picture).linear(255, -255 * (corner + MIN_CONTRAST));
  const darker = fromBitmap(picture).linear(-255, 255 * (corner - MIN_CONTRAST));
  return !(await marksAny(darker)) && !(await marksAny(lighter));
}

async function tesseract(picture: Bitmap, args: string[], { programs, signal }: OcrContext, accept = [0]) {
  const input = Buffer.concat([Buffer.from(`P5\n${picture.width} ${picture.height}\n255\n`), picture.data]);
  const options = { signal, input, timeoutMs: PAGE_TIMEOUT_MS, accept };
  const { stdout } = await programs.run(
    'tesseract',
    ['stdin', 'stdout', '--dpi', String(OCR_SCALE.dpi), ...args],
    options,
  );
  return stdout.toString();
}

/** Reads a grey picture. One that reads badly is tried the right way up, and one without lines as scattered words. */
export async function recognise(picture: Bitmap, language: string, context: OcrContext): Promise<Reading> {
  const read = async (shown: Bitmap, mode: string, minConfidence: number) => {
    const args = ['-l', language, '--psm', mode, '-c', 'tessedit_create_hocr=1'];
    const reading = readHocr(await tesseract(shown, args, context), shown, minConfidence);
    addDrawnBullets(reading.text, bulletCandidates(reading.text), shown);
    return reading;
  };
  const first = await read(picture, MODES.page, 45);
  if (first.kept + first.dropped === 0) return read(picture, MODES.scattered, 85);
  if (first.confidence >= 75 && first.kept > first.dropped) return first;

  // It fails with too few letters, or without its orientation data.
  const args = ['--psm', MODES.orientation, '-c', 'min_characters_to_try=10'];
  const turn = Number(/Rotate: (\d+)/.exec(await tesseract(picture, args, context, [0, 1]))?.[1] ?? 0);
  if (turn === 0) return first;
  const second = await read(await toGrey(fromBitmap(picture).rotate(turn)), MODES.page, 45);
  return second.confidence * second.kept > first.confidence * first.kept ? second : first;
}
