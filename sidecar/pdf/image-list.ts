import type { Size } from '../image/raster.ts';
import type { ReadContext } from './context.ts';
import { type PageRange, rangeArgs } from './page-selection.ts';
import { ProgramFailure } from './programs.ts';
import { damaged } from './refusals.ts';

/** One use of an image on a page. A mask is listed right after its image. */
export interface ImageUse extends Size {
  page: number;
  /** `image`, `stencil`, `mask` or `smask`. */
  type: string;
  /** Such as `jpeg`, `jpx` or `ccitt`. */
  encoding: string;
  /** Such as `rgb`, `gray`, `cmyk` or `icc`. */
  colour: string;
  /** Its object number; none for an image inside the page's content. */
  id: number | undefined;
  /** The resolution at which it is shown. */
  ppi: { across: number; down: number };
}

export const isMask = ({ type }: ImageUse): boolean => type === 'mask' || type === 'smask';

export async function listImages(
  path: string,
  range: PageRange,
  { programs, signal }: Pick<ReadContext, 'programs' | 'signal'>,
): Promise<ImageUse[]> {
  const { stdout } = await programs
    .run('pdfimages', ['-list', ...rangeArgs(range), path], { signal })
    .catch((error: unknown) => {
      throw error instanceof ProgramFailure ? damaged('its images cannot be listed', error) : error;
    });
  const rows = stdout.toString().trimEnd().split('\n').slice(2);
  return rows.map((row) => {
    const cells = row
      .replace(/\[(inline|none)\]/, '- -')
      .trim()
      .split(/ +/);
    const [page, , type = '', width, height, colour = '', , , encoding = '', , id, , across, down] = cells;
    return {
      page: Number(page),
      type,
      width: Number(width),
      height: Number(height),
      colour,
      encoding,
      id: Number(id) || undefined,
      ppi: { across: Number(across), down: Number(down) },
    };
  });
}
