import type { ReadContext } from './context.ts';
import { listImages } from './image-list.ts';
import { ProgramFailure } from './programs.ts';
import type { PageShape, ReadablePdf } from './readable.ts';
import { damaged } from './refusals.ts';
import { coverageOf, countLetters, isScan } from './text/scans.ts';

const METADATA = {
  title: 'Title',
  author: 'Author',
  subject: 'Subject',
  keywords: 'Keywords',
  creator: 'Creator',
  producer: 'Producer',
  created: 'CreationDate',
  modified: 'ModDate',
};

const FONT_ROW =
  /^(.+?) +((?:CID )?(?:Type [013]C?|TrueType)(?: \(OT\))?|unknown) +\S+ +(yes|no) +(?:yes|no) /gm;

type PageFacts = Omit<PageShape, 'inset'>;

export interface Facts {
  pageCount: number;
  version: string | null;
  encrypted: boolean;
  tagged: boolean;
  hasForm: boolean;
  metadata: Record<string, string | null>;
  pages: PageFacts[];
}

export interface Inspection extends Facts {
  needsOcr: boolean;
  fonts: { name: string | null; type: string; embedded: boolean }[];
  pages: (PageFacts & { hasText: boolean; needsOcr: boolean })[];
}

function fontsOf(listing: string): Inspection['fonts'] {
  const fonts = Array.from(listing.matchAll(FONT_ROW), ([, name = '', type = '', embedded]) => ({
    // Six letters and a plus sign mark a subset.
    name: name === '[none]' ? null : name.replace(/^[A-Z]{6}\+/, ''),
    type,
    embedded: embedded === 'yes',
  }));
  return [...new Map(fonts.map((font) => [JSON.stringify(font), font])).values()];
}

/** What can be told without reading any page's content. */
export function outlineFacts({ pages, facts, encrypted }: ReadablePdf): Facts {
  const round = (points: number) => Number(points.toFixed(2));
  return {
    pageCount: pages.length,
    version: facts.get('PDF version') ?? null,
    encrypted,
    tagged: facts.get('Tagged') === 'yes',
    hasForm: facts.get('Form') !== 'none',
    metadata: Object.fromEntries(
      Object.entries(METADATA).map(([key, label]) => [key, facts.get(label) || null]),
    ),
    pages: pages.map(({ page, width, height, rotation }) => ({
      page,
      width: round(width),
      height: round(height),
      rotation,
    })),
  };
}

export async function inspect(pdf: ReadablePdf, context: ReadContext): Promise<Inspection> {
  const { programs, signal } = context;
  const read = async (program: 'pdffonts' | 'pdftotext', args: string[]) => {
    const { stdout } = await programs.run(program, args, { signal }).catch((error: unknown) => {
      throw error instanceof ProgramFailure ? damaged('its pages cannot be read', error) : error;
    });
    return stdout.toString();
  };
  const fonts = fontsOf(await read('pdffonts', [pdf.path]));
  const texts = (await read('pdftotext', ['-raw', '-cropbox', '-enc', 'UTF-8', pdf.path, '-'])).split('\f');
  const coverage = coverageOf(await listImages(pdf.path, { first: 1, last: pdf.pages.length }, context), pdf);

  const facts = outlineFacts(pdf);
  const pages = facts.pages.map((page, index) => {
    const letters = countLetters(texts[index] ?? '');
    return {
      ...page,
      hasText: letters.readable > 0,
      needsOcr: isScan(letters, coverage.get(page.page) ?? 0),
    };
  });
  return { ...facts, needsOcr: pages.some(({ needsOcr }) => needsOcr), fonts, pages };
}
