import { z } from 'zod';
import { choice, flag, integer } from '../fields.ts';

export const HASH_TYPES = ['phash', 'md5', 'sha1', 'sha256', 'ahash', 'blockhash'] as const;

/** The options of all tools. docs/analysis.md says what each does. */
export const toolOptions = z.object({
  includeRawExif: flag().default(false),
  paletteSize: integer({ min: 1, max: 16 }).default(5),
  hashType: choice(HASH_TYPES, { unknown: 'ignore' }).default('phash'),
  similarityMode: choice(['pairs', 'tofirst'], { unknown: 'ignore' }).default('pairs'),
  similarityThreshold: integer({ min: 0, max: 64 }).default(8),
  qualitySample: integer({ min: 64, max: 512 }).default(256),
  transparencySample: integer({ min: 16, max: 128 }).default(64),
  efficiencyFormat: choice(['jpeg', 'png', 'webp', 'avif'], {
    aliases: { jpg: 'jpeg' },
    unknown: 'ignore',
  }).optional(),
  efficiencyQuality: integer({ min: 1, max: 100 }).default(80),
});

export type ToolOptions = z.infer<typeof toolOptions>;
