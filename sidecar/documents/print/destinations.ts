export interface Destination {
  /** From 1. */
  page: number;
  /** In points from the page's lower edge. */
  top: number;
}

/**
 * Where each section begins in a PDF of Chromium's, and the object number of each page. Chromium numbers pages in
 * order and compresses no dictionary, so a search is enough, where a PDF library would parse the whole file.
 */
export function readDestinations(pdf: Buffer): {
  sections: Record<string, Destination>;
  pageObjects: number[];
} {
  const text = pdf.toString('latin1');
  const pageObjects = [...text.matchAll(/\n(\d+) 0 obj\n<<\/Type \/Page\n/g)]
    .map(([, object]) => Number(object))
    .sort((a, b) => a - b);
  const pageOf = new Map(pageObjects.map((object, index) => [object, index + 1]));
  const sections: Record<string, Destination> = {};
  for (const [, id = '', object, top] of text.matchAll(/\/(h2i-section-\d+) \[(\d+) 0 R \/XYZ \S+ (\S+)/g)) {
    const page = pageOf.get(Number(object));
    if (page) sections[id] = { page, top: Number(top) };
  }
  return { sections, pageObjects };
}
