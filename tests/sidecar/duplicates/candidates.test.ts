import fc from 'fast-check';
import { expect, test } from 'vitest';
import { featureMaker, signatureOf, syntheticSignatures } from '../../../bench/synthetic-fingerprints.ts';
import { findCandidates } from '../../../sidecar/duplicates/candidates.ts';
import { countBits } from '../../../sidecar/duplicates/code.ts';
import { Unreadable } from '../../../sidecar/duplicates/envelope.ts';
import { Signature } from '../../../sidecar/duplicates/signature.ts';

const SEEDED = { seed: 5, numRuns: 200 };
const library = syntheticSignatures(1500);
const signatures = library.map(({ signature }) => Signature.parse(signature));
const keys = (pairs) => pairs.map((pair) => pair.join(' '));

test('finds every planted copy, once, and nothing unrelated', () => {
  const pairs = findCandidates(signatures);
  const planted = library.flatMap(({ copyOf }, index) => (copyOf === undefined ? [] : [[copyOf, index]]));
  expect(planted.length).toBeGreaterThan(50);
  expect(keys(pairs)).toEqual(expect.arrayContaining(keys(planted)));
  expect(new Set(keys(pairs)).size).toBe(pairs.length);
  expect(pairs.filter(([a, b]) => (library[a].copyOf ?? a) !== library[b].copyOf)).toEqual([]);
});

test.each([30, 400])('%i probes find those of all pairs that include one', (probes) => {
  const expected = findCandidates(signatures).filter(([a]) => a < probes);
  expect(expected.length).toBeGreaterThan(0);
  expect(keys(findCandidates(signatures, probes)).sort()).toEqual(keys(expected).sort());
});

/** How many steps the furthest picture is from the first, or Infinity. */
function reachOf(pairs, count) {
  const steps = Array(count).fill(Infinity).with(0, 0);
  for (let round = 0; round < 40; round++) {
    for (const [a, b] of pairs)
      [steps[a], steps[b]] = [Math.min(steps[a], steps[b] + 1), Math.min(steps[b], steps[a] + 1)];
  }
  return Math.max(...steps);
}

test.each([
  [1000, 'identical', (original) => original],
  [250, 'nearly identical', (original, copy) => copy(original, 0.9)],
])('a family of %i %s pictures has few pairs and stays close-knit', (count, _, vary) => {
  const { picture, copy } = featureMaker(3);
  const original = picture();
  const family = Array.from({ length: count }, () => Signature.parse(signatureOf(vary(original, copy))));
  const pairs = findCandidates(family);
  expect(pairs.length).toBeLessThanOrEqual(9 * count);
  expect(reachOf(pairs, family.length)).toBeLessThanOrEqual(20);
  expect(findCandidates(family, 1)).toHaveLength(200);
});

test('finds the copy of one card among 1,000 from its template', () => {
  const { picture, copy } = featureMaker(4);
  const template = picture();
  const cards = Array.from({ length: 1000 }, () =>
    picture().map((own, index) => (index < 4 || index % 4 > 0 ? template[index] : own)),
  );
  const all = [...cards, cards[417].map((each, index) => (index % 3 ? each : copy([each], 1)[0]))];
  expect(findCandidates(all.map((features) => Signature.parse(signatureOf(features))))).toContainEqual([
    417, 1000,
  ]);
});

test('counts the bits of any two words', () => {
  const ones = (word) => (word >>> 0).toString(2).replaceAll('0', '').length;
  const counted = fc.property(fc.integer(), fc.integer(), (a, b) => countBits(a, b) === ones(a) + ones(b));
  fc.assert(counted, { ...SEEDED, examples: [[-1, -1]] });
});

test('notices any change to one byte of a signature', () => {
  const bytes = Buffer.from(library[0].signature, 'base64');
  const noticed = fc.property(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }), (at, flip) => {
    const changed = Buffer.from(bytes.with(at, bytes[at] ^ flip)).toString('base64');
    expect(() => Signature.parse(changed)).toThrow(Unreadable);
  });
  fc.assert(noticed, SEEDED);
});
