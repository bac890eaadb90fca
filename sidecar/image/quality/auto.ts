import sharp from 'sharp';
import type { Context } from '../context.ts';
import { encode, type Encoding, type Picture } from '../encode.ts';
import { isLossy, type LossyFormat, type OutputFormat } from '../formats.ts';
import { type Raster, toRaster } from '../raster.ts';
import { flattened, sampleOf, tileColumn } from './sample.ts';
import { highestWithin } from './search.ts';

/** "As good" means as good as this, which is what WordPress makes of an upload. */
const YARDSTICK: Encoding = { format: 'jpeg', quality: 82 };

/**
 * `allowance` scales the yardstick's distance: each codec has faults of its own, which the measure weighs a
 * little differently from SSIMULACRA. The range guards against a sample that missed what matters.
 */
const TUNING: Record<LossyFormat, { min: number; start: number; max: number; allowance: number }> = {
  jpeg: { min: 72, start: 84, max: 89, allowance: 0.975 },
  webp: { min: 76, start: 85, max: 94, allowance: 1.07 },
  avif: { min: 48, start: 66, max: 88, allowance: 0.955 },
};

/** No eye finds a distance below this, and chasing it on a smooth picture costs many bytes. */
const INVISIBLE = 0.001;

/** A sample with no more colours than this is a drawing or a screenshot, where lossless coding may win. */
const GRAPHIC_COLOURS = 1024;

interface Trial {
  encoding: Encoding;
  /** Of the sample. */
  bytes: number;
}

function isGraphic({ data, channels }: Raster): boolean {
  const colours = new Set<number>();
  for (let at = 0; at < data.length && colours.size <= GRAPHIC_COLOURS; at += channels) {
    colours.add(data.readUIntBE(at, 3));
  }
  return colours.size <= GRAPHIC_COLOURS;
}

/** Tries encodings of one picture on a sample of it. */
export class Judge {
  readonly #picture: Picture;
  readonly #sample: Raster;
  readonly #tiles: Buffer;
  readonly #context: Context;
  #limit: Promise<number> | undefined;

  private constructor(picture: Picture, sample: Raster, tiles: Buffer, context: Context) {
    this.#picture = picture;
    this.#sample = sample;
    this.#tiles = tiles;
    this.#context = context;
  }

  static async of(picture: Picture, context: Context): Promise<Judge> {
    const { frames } = picture;
    // An animation often opens on an empty frame.
    const sample = await sampleOf(frames[frames.length >> 1] ?? frames[0]);
    return new Judge(picture, sample, await tileColumn(sample), context);
  }

  /** The smallest encoding, in any of `formats`, that looks as good as the yardstick or has the given quality. */
  async smallest(formats: OutputFormat[], quality?: number): Promise<Encoding> {
    const graphic = isGraphic(this.#sample);
    const trials = formats.flatMap((format): Promise<Trial>[] => {
      if (!isLossy(format)) return [this.#try({ format })];
      const lossy = quality ? this.#try({ format, quality }) : this.#search(format);
      return format === 'webp' && graphic && !quality
        ? [lossy, this.#try({ format, lossless: true })]
        : [lossy];
    });
    const results = await Promise.all(trials);
    return results.reduce((best, trial) => (trial.bytes < best.bytes ? trial : best)).encoding;
  }

  /** The picture as a PNG with a palette, if that looks as good. */
  async palettePng(): Promise<Buffer | undefined> {
    const encoding: Encoding = { format: 'png', colours: 256, aim: 'bytes' };
    if (!(await this.#looksAsGood(await this.#encodeSample(encoding)))) return undefined;
    // The whole picture has more colours to fit in than the sample had, so it is judged too.
    const bytes = await encode(this.#picture, encoding);
    return (await this.#looksAsGood(bytes)) ? bytes : undefined;
  }

  /** About how many bytes the whole picture would take. */
  async estimateBytes(encoding: Encoding): Promise<number> {
    const { length } = await this.#encodeSample(encoding);
    return (length * this.#pixels) / (this.#sample.width * this.#sample.height);
  }

  get #pixels(): number {
    const { frames } = this.#picture;
    return frames[0].width * frames[0].height * frames.length;
  }

  #encodeSample(encoding: Encoding): Promise<Buffer> {
    this.#context.signal.throwIfAborted();
    return encode({ frames: [this.#sample] }, { ...encoding, pixels: this.#pixels });
  }

  async #try(settings: Encoding): Promise<Trial> {
    const encoding: Encoding = { ...settings, aim: 'bytes' };
    return { encoding, bytes: (await this.#encodeSample(encoding)).length };
  }

  /** `file` is an encoding of the sample or of the whole picture. */
  async #distance(file: Buffer): Promise<number> {
    const decoded = await toRaster(sharp(file, { limitInputPixels: false }));
    const tiles = await tileColumn(await sampleOf(decoded));
    return this.#context.workers.run('perceptualDistance', [this.#tiles, tiles], this.#context.signal);
  }

  #allowedDistance(): Promise<number> {
    const measure = async () => {
      const opaque = await flattened(this.#sample);
      return Math.max(INVISIBLE, await this.#distance(await encode({ frames: [opaque] }, YARDSTICK)));
    };
    return (this.#limit ??= measure());
  }

  async #looksAsGood(file: Buffer): Promise<boolean> {
    return (await this.#distance(file)) <= (await this.#allowedDistance());
  }

  async #search(format: LossyFormat): Promise<Trial> {
    const { allowance, ...range } = TUNING[format];
    const sizes = new Map<number, number>();
    const surplusAt = async (quality: number) => {
      const [file, allowed] = await Promise.all([
        this.#encodeSample({ format, quality, aim: 'bytes' }),
        this.#allowedDistance(),
      ]);
      sizes.set(quality, file.length);
      return Math.log((allowance * allowed) / (await this.#distance(file)));
    };
    const quality =
      (await highestWithin(surplusAt, { ...range, slope: 0.035, tolerance: 0.05 })) ?? range.min;
    return { encoding: { format, quality, aim: 'bytes' }, bytes: sizes.get(quality) ?? Infinity };
  }
}
