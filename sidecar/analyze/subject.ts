import type { Context } from '../image/context.ts';
import { fitInside } from '../image/geometry.ts';
import { readStill, readThumbnail } from '../image/input/read.ts';
import type { Source } from '../image/input/source.ts';
import { type Raster, resample, whole } from '../image/raster.ts';
import { contrastOf, greyLevels } from './grey.ts';
import { phash, PHASH_SIDE } from './phash.ts';

/** The largest sample that a tool can ask for. */
const THUMBNAIL_SIDE = 512;

/** In grey levels. Below it a hash describes noise. */
const MIN_CONTRAST = 1.5;

/** One picture under analysis, with the decodings that its tools share. */
export class Subject {
  readonly source: Source;
  readonly sizeBytes: number;
  readonly context: Context;
  /** Set by `phash` when the picture is too plain for that hash to mean anything. */
  lowDetail = false;
  #thumbnail: Promise<Raster> | undefined;
  #phash: Promise<string> | undefined;

  constructor(source: Source, sizeBytes: number, context: Context) {
    this.source = source;
    this.sizeBytes = sizeBytes;
    this.context = context;
  }

  /** The picture, shrunk to fit a square. */
  async sample(side: number): Promise<Raster> {
    const thumbnail = await (this.#thumbnail ??= readThumbnail(this.source, THUMBNAIL_SIDE));
    return resample(thumbnail, whole(thumbnail), fitInside(thumbnail, { width: side, height: side }));
  }

  phash(): Promise<string> {
    const compute = async () => {
      const levels = greyLevels(
        await readStill(this.source, whole(this.source), { width: PHASH_SIDE, height: PHASH_SIDE }),
      );
      this.lowDetail = contrastOf(levels) < MIN_CONTRAST;
      if (this.lowDetail) {
        this.context.warn(
          'The picture is almost one flat colour, so its perceptual hash says little; compare sha256.',
        );
      }
      return phash(levels);
    };
    return (this.#phash ??= compute());
  }
}
