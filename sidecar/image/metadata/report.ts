import type { Metadata } from 'sharp';
import type { Source } from '../input/source.ts';
import type { ExifTags } from './exif.ts';
import { exifOf } from './keep.ts';

export interface MetadataReport {
  sharp: Metadata;
  originalMetadata: Metadata;
  originalOrientation: number | null;
  normalizedOrientation: number | null;
  exif: ExifTags | null;
  rawExif: ExifTags | null;
  icc: Buffer | null;
}

export async function reportMetadata(
  source: Source,
  { normalizeOrientation, includeRawExif }: { normalizeOrientation: boolean; includeRawExif: boolean },
): Promise<MetadataReport> {
  // As JSON each byte of these blocks would be a number, and they would be there twice.
  const header = Object.fromEntries(
    Object.entries(source.header).filter(([, value]) => !Buffer.isBuffer(value)),
  ) as Metadata;
  const orientation = header.orientation ?? null;
  const normalized = normalizeOrientation && orientation !== null;
  const exif = await exifOf(source);
  return {
    sharp: normalized ? { ...header, ...header.autoOrient, orientation: 1 } : header,
    originalMetadata: header,
    originalOrientation: orientation,
    normalizedOrientation: normalized ? orientation : null,
    exif,
    rawExif: includeRawExif ? exif : null,
    icc: source.header.icc ?? null,
  };
}
