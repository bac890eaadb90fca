import { z } from 'zod';
import { choice, decimal, flag, ignore, integer, list, reject, scalar, text } from '../fields.ts';
import { parseColour } from './colour.ts';
import { OUTPUT_FORMATS, type OutputFormat } from './formats.ts';
import { ANCHORS, type Position, RESIZE_MODES } from './geometry.ts';
import { METADATA_POLICIES } from './metadata/keep.ts';

const POSITIONS = Object.keys(ANCHORS) as Position[];
const FORMAT_ALIASES: Record<string, OutputFormat> = { jpg: 'jpeg', tif: 'tiff' };
const MAX_LENGTH = 1_000_000;

export const formatField = choice(OUTPUT_FORMATS, { aliases: FORMAT_ALIASES });

const colour = () =>
  scalar(
    (value, context) =>
      (typeof value === 'string' ? parseColour(value) : undefined) ?? reject(context, 'a hex or CSS colour'),
  );

const hexColour = scalar(
  (value, context) =>
    (typeof value === 'string' && /^#?([\da-f]{3}){1,2}$/i.test(value.trim())
      ? parseColour(value)
      : undefined) ?? ignore(context, 'a colour of 3 or 6 hex digits'),
);

/** Reads a field that takes a word beside its numbers. */
function orWord<T, W>(words: Record<string, W>, field: z.ZodType<T>) {
  const wordOf = (value: unknown) => String(value).trim().toLowerCase();
  return z.unknown().transform((value, context): T | W => {
    if (Object.hasOwn(words, wordOf(value))) return words[wordOf(value)] as W;
    const result = field.safeParse(value);
    if (result.success) return result.data;
    for (const issue of result.error.issues) context.addIssue({ ...issue });
    return z.NEVER;
  });
}

const formatList = list().transform((words, context) => {
  const formats = words.map((word) => formatField.safeParse(word).data);
  return formats.length > 0 && formats.every((format) => format !== undefined)
    ? [...new Set(formats)]
    : reject(context, `a comma-separated list of ${OUTPUT_FORMATS.join(', ')}`);
});

const length = () => integer({ min: 0, max: MAX_LENGTH, outside: 'reject' }).optional();
const margin = () => integer({ min: 0, max: MAX_LENGTH }).optional();
const multiplier = () => decimal({ min: 0, max: 2 }).default(1);

/** Every option of a transform, in the order of the steps. docs/images.md says what each does. */
export const transformOptions = z.object({
  cropX: length(),
  cropY: length(),
  cropWidth: length(),
  cropHeight: length(),

  width: length(),
  height: length(),
  enlarge: flag().optional(),
  resizeMode: choice(RESIZE_MODES).default('fit'),
  coverPosition: choice([...POSITIONS, 'attention', 'entropy'], { aliases: { centre: 'center' } }).default(
    'center',
  ),

  rotate: integer().default(0),
  flipH: flag().default(false),
  flipV: flag().default(false),

  blur: decimal({ min: 0, max: 500 }).default(0),
  sharpen: orWord({ true: 1, false: 0 }, decimal({ min: 0, max: 10 })).default(0),
  grayscale: flag().default(false),
  sepia: flag().default(false),
  brightness: multiplier(),
  saturation: multiplier(),
  contrast: multiplier(),

  backgroundColor: colour().optional(),
  backgroundBlur: orWord({ true: 0, false: undefined }, decimal({ min: 0, max: 200 })).optional(),

  pad: margin(),
  padTop: margin(),
  padRight: margin(),
  padBottom: margin(),
  padLeft: margin(),
  padColor: colour().optional(),
  border: margin(),
  borderColor: colour().optional(),
  borderRadius: margin(),

  watermarkScale: decimal({ min: 0.01, max: 1 }).default(0.25),
  watermarkText: text({ maxLength: 500 }).optional(),
  watermarkFontSize: integer({ min: 6, max: 400, outside: 'ignore' }).default(32),
  watermarkColor: hexColour.optional(),
  watermarkOpacity: decimal({ min: 0, max: 1 }).default(0.35),
  watermarkPosition: choice(POSITIONS, { aliases: { centre: 'center' }, unknown: 'ignore' }).default(
    'center',
  ),
  watermarkMargin: integer({ min: 0, max: 5000, outside: 'ignore' }).default(24),

  colorSpace: choice(['srgb', 'grayscale', 'cmyk'], { aliases: { greyscale: 'grayscale' } }).default('srgb'),
  keepMetadata: flag().default(false),
  metadata: choice(METADATA_POLICIES).optional(),

  format: choice([...OUTPUT_FORMATS, 'auto', 'pdf'], { aliases: FORMAT_ALIASES }).optional(),
  allowedFormats: formatList.default(['jpeg', 'png', 'webp', 'avif', 'gif']),
  quality: orWord({ auto: 'auto' as const }, integer({ min: 1, max: 100 })).optional(),
  targetSizeKB: integer({ min: 1, outside: 'ignore' }).optional(),

  pdfMode: choice(['single', 'multi']).default('single'),
  pdfPageSize: choice(['auto', 'a4', 'letter'], { unknown: 'ignore' }).default('auto'),
  pdfOrientation: choice(['portrait', 'landscape'], { unknown: 'ignore' }).default('portrait'),
  pdfMargin: integer({ min: 0, max: 5000 }).default(0),
  pdfEmbedFormat: choice(['png', 'jpeg'], { aliases: { jpg: 'jpeg' }, unknown: 'ignore' }).default('png'),
  pdfJpegQuality: integer({ min: 20, max: 100, outside: 'ignore' }).default(85),
});

export type TransformOptions = z.infer<typeof transformOptions>;
