import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { hammingDistance } from '../../../sidecar/analyze/similarity.ts';
import {
  ANCHORS,
  place,
  planResize,
  type Position,
  RESIZE_MODES,
  scaleRegion,
} from '../../../sidecar/image/geometry.ts';
import { perceptualDistance } from '../../../sidecar/image/quality/perceptual-distance.ts';
import { highestWithin } from '../../../sidecar/image/quality/search.ts';
import { scene } from '../../support/pictures.ts';

const side = fc.integer({ min: 1, max: 20_000 });
const size = fc.record({ width: side, height: side });
const runs = { seed: 1, numRuns: 500 };

test('a resize stays inside the picture and the box, and enlarges only when allowed', () => {
  fc.assert(
    fc.property(size, size, fc.constantFrom(...RESIZE_MODES), fc.boolean(), (picture, box, mode, enlarge) => {
      const plan = planResize(picture, { ...box, mode, enlarge });
      for (const axis of ['width', 'height'] as const) {
        expect(plan.window[axis]).toBeLessThanOrEqual(picture[axis]);
        expect(plan.size[axis]).toBeGreaterThanOrEqual(1);
        expect(plan.size[axis]).toBeLessThanOrEqual(plan.canvas[axis]);
        expect(plan.canvas[axis]).toBeLessThanOrEqual(box[axis]);
        if (!enlarge) expect(plan.size[axis]).toBeLessThanOrEqual(plan.window[axis]);
        if (enlarge && mode !== 'fit') expect(plan.canvas[axis]).toBe(box[axis]);
      }
    }),
    runs,
  );
});

test('a placed region lies inside the picture at any margin and any scale', () => {
  const position = fc.constantFrom(...(Object.keys(ANCHORS) as Position[]));
  fc.assert(
    fc.property(size, size, size, position, fc.nat(5000), (a, b, scaled, where, margin) => {
      const outer = { width: Math.max(a.width, b.width), height: Math.max(a.height, b.height) };
      const placed = place(a, outer, where, margin);
      for (const [region, bounds] of [
        [placed, outer],
        [scaleRegion(placed, outer, scaled), scaled],
      ] as const) {
        expect(Math.min(region.left, region.top, region.width - 1, region.height - 1)).toBeGreaterThanOrEqual(
          0,
        );
        expect(region.left + region.width).toBeLessThanOrEqual(bounds.width);
        expect(region.top + region.height).toBeLessThanOrEqual(bounds.height);
      }
    }),
    runs,
  );
});

test('the search finds the highest quality within the limit on any rising curve, in few trials', async () => {
  const rises = fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: 81, maxLength: 81 });
  await fc.assert(
    fc.asyncProperty(rises, fc.nat(50_000), fc.integer({ min: 10, max: 90 }), async (steps, limit, start) => {
      const bytesAt = (quality: number) => steps.slice(0, quality - 9).reduce((sum, step) => sum + step);
      let trials = 0;
      const excessAt = async (quality: number) => (trials++, Math.log(bytesAt(quality) / limit));
      const found = await highestWithin(excessAt, { min: 10, max: 90, start, slope: 0.02, tolerance: 0 });
      expect(found).toBe(
        steps.map((_, index) => index + 10).findLast((quality) => bytesAt(quality) <= limit),
      );
      expect(trials).toBeLessThanOrEqual(12);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('the perceptual distance is zero for the same pixels and grows as quality falls', async () => {
  const original = await scene(1, 64, 256).raw().toBuffer();
  const distances = [perceptualDistance(original, original)];
  for (const quality of [95, 70, 40, 10]) {
    distances.push(
      perceptualDistance(
        original,
        await sharp(await scene(1, 64, 256).jpeg({ quality }).toBuffer())
          .raw()
          .toBuffer(),
      ),
    );
  }
  expect(distances[0]).toBe(0);
  expect(distances).toEqual([...new Set(distances)].sort((a, b) => a - b));
});

test('the Hamming distance counts the bits that differ', () => {
  const hash = fc.bigInt(0n, 2n ** 64n - 1n);
  const hex = (value: bigint) => value.toString(16).padStart(16, '0');
  fc.assert(
    fc.property(hash, hash, (a, b) => {
      expect(hammingDistance(hex(a), hex(b))).toBe((a ^ b).toString(2).replaceAll('0', '').length);
    }),
    runs,
  );
});
