import { readFile } from 'node:fs/promises';
import {
  PDFArray,
  PDFBool,
  type PDFDict,
  PDFHexString,
  PDFNumber,
  type PDFObject,
  PDFRawStream,
  PDFRef,
  PDFString,
} from '@cantoo/pdf-lib';
import type { Size } from '../../image/raster.ts';
import { load, type Loaded } from './document.ts';
import {
  asDict,
  asText,
  decoded,
  dictAt,
  entriesAt,
  type Holder,
  name,
  numberAt,
  numbersAt,
  valueAt,
  valuesAt,
} from './objects.ts';

/** Colour spaces in which a value between two others is a colour between theirs. */
const CHANNELS: Record<string, number> = {
  DeviceGray: 1,
  CalGray: 1,
  Separation: 1,
  DeviceRGB: 3,
  CalRGB: 3,
  DeviceCMYK: 4,
};

/** An image whose samples can be scaled and stored anew without a change to what they mean. */
export interface StoredImage extends Size {
  /** Its object number. */
  id: number;
  channels: 1 | 3 | 4;
  /** If set, a pixel is one byte: the place of its colour in this list. */
  palette?: Uint8Array;
  bits: 8 | 16;
  filters: string[];
  storedBytes: number;
  /** The object number of its soft mask. */
  maskId?: number;
  isMask: boolean;
  /** A pattern paints with it, at a size that Poppler does not list. */
  inPattern: boolean;
}

export interface Replacement extends Size {
  id: number;
  channels: number;
  /** `png` is the compressed rows of a PNG. */
  coding: 'jpeg' | 'png';
  file: string;
}

/** The channels of a colour space, which is a name or an array that starts with one. */
function channelsOf(space: PDFObject | undefined): number | undefined {
  const [family, detail] = space instanceof PDFArray ? [space.lookup(0), space.lookup(1)] : [space];
  if (asText(family) !== 'ICCBased') return CHANNELS[asText(family) ?? ''];
  const isLab = valuesAt(asDict(detail), 'Alternate').map(asText).includes('Lab');
  return isLab ? undefined : numberAt(asDict(detail), 'N');
}

/** What an image's samples mean: colours in a space, or places in a palette of them. */
function coloursOf(image: PDFDict): { channels?: number; palette?: Uint8Array } {
  const [family, base, , table] = valuesAt(image, 'ColorSpace');
  if (asText(family) !== 'Indexed') return { channels: channelsOf(valueAt(image, 'ColorSpace')) };
  const palette =
    table instanceof PDFString || table instanceof PDFHexString ? table.asBytes() : decoded(table);
  const [low = 0, high = 255] = numbersAt(image, 'Decode');
  const isPlain = numberAt(image, 'BitsPerComponent') === 8 && low === 0 && high === 255;
  return palette && isPlain ? { channels: channelsOf(base), palette } : {};
}

/** A colour key, unless a soft mask overrides it, needs exact values. A matte needs image and mask of one size. */
function needsExactSamples(image: PDFDict): boolean {
  return (
    valueAt(image, 'ImageMask') === PDFBool.True ||
    (valueAt(image, 'Mask') instanceof PDFArray && !dictAt(image, 'SMask')) ||
    Boolean(valueAt(image, 'Matte') ?? valueAt(dictAt(image, 'SMask'), 'Matte')) ||
    valuesAt(image, 'DecodeParms').some((parms) => numberAt(asDict(parms), 'ColorTransform') === 0)
  );
}

/** The images and forms that patterns can draw. */
function patternParts(objects: PDFObject[]): Set<Holder> {
  const parts = new Set(objects.map(asDict).filter((dict) => valueAt(dict, 'PatternType')));
  for (const part of parts) {
    const drawn = dictAt(dictAt(part, 'Resources'), 'XObject');
    for (const entry of drawn?.values() ?? []) parts.add(asDict(drawn?.context.lookup(entry)));
  }
  return parts;
}

/** `units` has the length of each page's unit in points, which Poppler takes to be 1. */
export async function describeImages({
  input,
}: {
  input: string;
}): Promise<{ images: StoredImage[]; units: number[] }> {
  const { document, pages } = await load(input, () => {});
  const objects = document.context.enumerateIndirectObjects();
  const inPatterns = patternParts(objects.map(([, object]) => object));
  const images: StoredImage[] = [];
  const masks = new Set<number | undefined>();
  for (const [{ objectNumber: id }, stream] of objects) {
    if (!(stream instanceof PDFRawStream) || asText(valueAt(stream.dict, 'Subtype')) !== 'Image') continue;
    const { dict } = stream;
    const mask = dict.get(name('SMask'));
    const maskId = mask instanceof PDFRef ? mask.objectNumber : undefined;
    masks.add(maskId);

    const [width, height, bits] = ['Width', 'Height', 'BitsPerComponent'].map((key) => numberAt(dict, key));
    const { channels, palette } = coloursOf(dict);
    if (!width || !height || (bits !== 8 && bits !== 16) || needsExactSamples(dict)) continue;
    if (channels !== 1 && channels !== 3 && channels !== 4) continue;
    const filters = valuesAt(dict, 'Filter').map((filter) => asText(filter) ?? '');
    images.push({
      id,
      width,
      height,
      channels,
      palette,
      bits,
      filters,
      storedBytes: stream.contents.length,
      maskId,
      isMask: false,
      inPattern: inPatterns.has(dict),
    });
  }
  return {
    images: images.map((image) => ({ ...image, isMask: masks.has(image.id) })),
    units: pages.map(({ dict }) => numberAt(dict, 'UserUnit') || 1),
  };
}

/** Swaps the samples and drops a palette. The colour space, the decode array and the mask stay, and so the colours. */
export async function replaceImages({ document: { context } }: Loaded, images: Replacement[]): Promise<void> {
  for (const { id, width, height, channels, coding, file } of images) {
    const dict = asDict(context.lookup(PDFRef.of(id)));
    if (!dict) continue;
    dict.set(name('Width'), PDFNumber.of(width));
    dict.set(name('Height'), PDFNumber.of(height));
    dict.set(name('BitsPerComponent'), PDFNumber.of(8));
    dict.set(name('Filter'), name(coding === 'jpeg' ? 'DCTDecode' : 'FlateDecode'));
    const [family, base] = entriesAt(dict, 'ColorSpace');
    if (base && asText(context.lookup(family)) === 'Indexed') {
      dict.set(name('ColorSpace'), base);
      dict.delete(name('Decode'));
    }
    // Some readers would still apply a colour key beside a soft mask.
    if (valueAt(dict, 'Mask') instanceof PDFArray) dict.delete(name('Mask'));
    for (const key of ['DecodeParms', 'DL']) dict.delete(name(key));
    if (coding === 'png')
      dict.set(name('DecodeParms'), context.obj({ Predictor: 15, Colors: channels, Columns: width }));
    context.assign(PDFRef.of(id), PDFRawStream.of(dict, await readFile(file)));
  }
}
