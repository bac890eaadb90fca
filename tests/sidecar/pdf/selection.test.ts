import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { pagesOf, readPicks, selectPages, toRuns } from '../../../sidecar/pdf/page-selection.ts';
import { readPnm } from '../../../sidecar/pdf/pnm.ts';

const seeded = { seed: 7, numRuns: 200 };
const select = (selection, count = 6) => selectPages(selection, count, () => {});

describe('a selection of pages', () => {
  test.each([
    [undefined, [1, 2, 3, 4, 5, 6]],
    ['ALL', [1, 2, 3, 4, 5, 6]],
    ['first', [1]],
    ['last', [6]],
    ['odd', [1, 3, 5]],
    ['5, 1 - 2;2', [1, 2, 5]],
    ['2–3', [2, 3]],
    ['５', [5]],
    ['4-', [4, 5, 6]],
    ['3-1', [1, 2, 3]],
    ['5-999999999', [5, 6]],
    ['[2,"4-5"]', [2, 4, 5]],
  ])('reads %s', (selection, pages) => expect(select(selection)).toEqual(pages));

  test.each(['0', '7', '9-12', '7-', 'abc', '1.5', '1--2', ',', '-2'])('refuses %s', (selection) => {
    expect(() => select(selection)).toThrow(/^pages must be/);
  });

  test('gives back any set of pages that is written as ranges', () => {
    const sets = fc.uniqueArray(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
    fc.assert(
      fc.property(sets, fc.integer({ min: 1, max: 9 }), (set, length) => {
        const pages = set.toSorted((a, b) => a - b);
        const runs = toRuns(pages, length);
        expect(runs.every((run) => pagesOf(run).length <= length)).toBe(true);
        expect(select(runs.map(({ first, last }) => `${first}-${last}`).join(), 40)).toEqual(pages);
      }),
      seeded,
    );
  });
});

test('pages in order read the same as text and as JSON', () => {
  const pick = fc.record({ page: fc.integer({ min: 1, max: 9 }), rotate: fc.constantFrom(0, 90, -90, 270) });
  fc.assert(
    fc.property(fc.array(pick, { minLength: 1 }), (picks) => {
      const text = picks.map(({ page, rotate }) => `${page}:${rotate}`).join(', ');
      expect(readPicks('pages', text, 9, 99)).toEqual(picks);
      expect(readPicks('pages', JSON.stringify(picks), 9, 99)).toEqual(picks);
    }),
    seeded,
  );
  expect(readPicks('pages', '3-1', 9, 99).map(({ page }) => page)).toEqual([3, 2, 1]);
});

test("Poppler's pictures are read wherever the pipe cuts them", async () => {
  const stream = Buffer.from('P6\n2 1\n255\n\n \nabcP5\n1 2\n255\nP5P4\n3 1\n\xa0', 'latin1');
  for (let size = 1; size <= stream.length; size++) {
    const chunks = Array.from({ length: Math.ceil(stream.length / size) }, (_, i) =>
      stream.subarray(i * size, (i + 1) * size),
    );
    const read = [];
    for await (const { data } of readPnm(chunks)) read.push(data.toString('latin1'));
    expect(read).toEqual(['\n \nabc', 'P5', '\0\xff\0']);
  }
});
