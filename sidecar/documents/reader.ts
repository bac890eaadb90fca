/** What a reader makes of a file: HTML that has yet to be made safe, and what the file says about itself. */
export interface Content {
  html: string;
  /** Printed above the text. */
  heading?: { title?: string; subtitle?: string; author?: string; date?: string; abstract?: string };
  lang?: string;
  /** The HTML is a page of its own, whose style sheets stay. */
  isPage?: boolean;
}

export interface ReadContext {
  warn: (message: string) => void;
  /** Stores a picture that the file holds, and gives its URL. If it cannot be shown, a warning begins with `name`. */
  keepPicture: (bytes: Buffer, name: string) => Promise<string | undefined>;
  maxRows: number;
  maxPages: number;
  separator?: string;
  sheet?: string;
}

export type Reader<Input> = (input: Input, context: ReadContext) => Content | Promise<Content>;

/** Where a document wants its table of contents. */
export const CONTENTS_PLACE = '<nav class="h2i-contents"></nav>';

export const PAGE_BREAK = '<div class="h2i-page-break"></div>';

/**
 * Parts a long table or listing, at the top level of its HTML, into volumes that are printed one by one. Chromium's
 * memory grows with the square of a table's length, to 4 GB for 15,000 rows.
 */
export const VOLUME_BREAK = '<!--h2i-volume-->';

export function inVolumes<T>(items: T[], size: number): T[][] {
  return Array.from({ length: Math.max(1, Math.ceil(items.length / size)) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
