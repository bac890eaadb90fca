import { mimeType } from '../image/formats.ts';
import type { ExifTags } from '../image/metadata/exif.ts';
import { exifOf } from '../image/metadata/keep.ts';
import { transformOptions } from '../image/options.ts';
import type { Size } from '../image/raster.ts';
import { transformImage } from '../image/transform.ts';
import type { Programs } from '../pdf/programs.ts';
import { readPicture } from '../pdf/text/extract.ts';
import { HASHERS } from './hashes.ts';
import type { ToolOptions } from './options.ts';
import { commonColours, sharpnessOf, transparentShare } from './pixels.ts';
import type { Subject } from './subject.ts';

type Tool = (subject: Subject, options: ToolOptions, programs: Programs) => object | Promise<object>;

const COLOUR_SAMPLE = 64;
const ROTATIONS: Record<number, number> = { 3: 180, 6: 90, 8: 270 };

const round = (value: number, decimals: number) => Number(value.toFixed(decimals));

function shapeOf({ width, height }: Size, slack: number): string {
  if (Math.abs(width - height) <= slack) return 'square';
  return width > height ? 'landscape' : 'portrait';
}

function summarise(tags: ExifTags): object {
  const [make = '', model = ''] = [tags.Make, tags.Model].map((value) =>
    typeof value === 'string' ? value : '',
  );
  const { latitude, longitude } = tags;
  return {
    // Many makers repeat their name in the model.
    camera: (model.toLowerCase().startsWith(make.toLowerCase()) ? model : `${make} ${model}`.trim()) || null,
    dateTime: tags.DateTimeOriginal ?? tags.DateTimeDigitized ?? tags.DateTime ?? null,
    gps: latitude === undefined ? null : { latitude, longitude },
    orientation: tags.Orientation ?? null,
  };
}

const swatches = async (subject: Subject, { paletteSize }: ToolOptions) =>
  commonColours(await subject.sample(COLOUR_SAMPLE), paletteSize);

/** The tools that describe one picture, by name. */
export const TOOLS = {
  async metadata({ source, sizeBytes }, { includeRawExif }) {
    const { format, width, height } = source;
    const tags = await exifOf(source);
    return {
      format,
      mimeType: mimeType(format),
      width,
      height,
      sizeBytes,
      exif: tags && !includeRawExif ? summarise(tags) : tags,
    };
  },

  'detect-format': ({ source: { format, isAnimated } }) => ({
    format,
    mimeType: mimeType(format),
    isAnimated,
  }),

  dimensions: ({ source: { width, height } }) => ({
    width,
    height,
    aspectRatio: round(width / height, 4),
    orientationClass: shapeOf({ width, height }, 2),
  }),

  orientation({ source }) {
    const tag = source.header.orientation ?? 1;
    return {
      orientation: shapeOf(source, 0),
      needsRotation: tag !== 1,
      suggestedRotation: ROTATIONS[tag] ?? 0,
    };
  },

  async colors(subject, options) {
    const palette = (await swatches(subject, options)).map(({ hex }) => hex);
    return { dominant: palette[0] ?? null, palette };
  },

  async palette(subject, options) {
    const palette = await swatches(subject, options);
    return { dominant: palette[0] ?? null, palette };
  },

  async transparency(subject, { transparencySample }) {
    const { hasAlpha } = subject.source.header;
    return {
      hasAlpha,
      ratioTransparent: hasAlpha ? round(transparentShare(await subject.sample(transparencySample)), 4) : 0,
    };
  },

  async quality(subject, { qualitySample }) {
    const sharpness = sharpnessOf(await subject.sample(qualitySample));
    return {
      score: round(Math.min(100, 20 * Math.log10(1 + sharpness)), 2),
      sharpness: round(sharpness, 2),
      notes: 'Measures fine detail in a small copy. Compare it only between pictures of a similar subject.',
    };
  },

  async efficiency({ source, sizeBytes, context }, { efficiencyFormat: format, efficiencyQuality }) {
    const original = { originalSizeBytes: sizeBytes, originalSizeKB: round(sizeBytes / 1024, 2) };
    if (!format) return { ...original, estimatedSizeBytes: null, ratio: null, percentSaved: null };
    // The very conversion that /v1/image would make, so that the figure is the one the caller would get.
    const options = transformOptions.parse(
      format === 'png' ? { format } : { format, quality: efficiencyQuality },
    );
    const { bytes } = await transformImage(source, { options }, context);
    const ratio = bytes.length / sizeBytes;
    return {
      ...original,
      estimatedSizeBytes: bytes.length,
      ratio: round(ratio, 4),
      percentSaved: round(100 * (1 - ratio), 2),
    };
  },

  hash: async (subject, { hashType }) => ({ hashType, hash: await HASHERS[hashType](subject) }),

  ocr: ({ source, context }, { language }, programs) =>
    readPicture(source, language, { ...context, programs }),
} satisfies Record<string, Tool>;

export type ToolName = keyof typeof TOOLS;

export async function runTools(
  subject: Subject,
  names: ToolName[],
  options: ToolOptions,
  programs: Programs,
): Promise<Record<string, object>> {
  const results: Record<string, object> = {};
  for (const name of names) results[name] = await (TOOLS[name] as Tool)(subject, options, programs);
  return results;
}
