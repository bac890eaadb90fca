import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { rasterFormatOf } from '../image/input/file-type.ts';
import { looksLikeSvg } from '../image/input/svg.ts';
import type { AssetFile } from '../render/assets.ts';

/** The pictures that a document holds, as files that its page can name. */
export class EmbeddedPictures {
  readonly files: AssetFile[] = [];
  readonly #folder: string;
  readonly #maxPixels: number;
  readonly #warn: (message: string) => void;

  constructor(folder: string, maxPixels: number, warn: (message: string) => void) {
    this.#folder = folder;
    this.#maxPixels = maxPixels;
    this.#warn = warn;
  }

  async keep(bytes: Buffer, name: string): Promise<string | undefined> {
    const shown = await this.#forBrowser(bytes).catch(() => undefined);
    if (!shown) {
      this.#warn(`${name} was left out: it is damaged, too large, or of a type such as EMF.`);
      return undefined;
    }
    const fileName = `picture-${this.files.length + 1}.${shown.format}`;
    const file = { originalName: `embedded/${fileName}`, path: path.join(this.#folder, fileName) };
    this.files.push(file);
    await writeFile(file.path, shown.bytes);
    return file.originalName;
  }

  async #forBrowser(bytes: Buffer): Promise<{ bytes: Buffer; format: string } | undefined> {
    const format = rasterFormatOf(bytes);
    if (!format) return looksLikeSvg(bytes.subarray(0, 1 << 16)) ? { bytes, format: 'svg' } : undefined;
    if (format === 'heic') return undefined;
    const { default: sharp } = await import('sharp');
    const image = sharp(bytes, { limitInputPixels: this.#maxPixels, autoOrient: true });
    if (format === 'tiff') return { bytes: await image.png().toBuffer(), format: 'png' };
    // Fails for a picture of too many pixels.
    await image.metadata();
    return { bytes, format };
  }
}
