/** Two ways to find pictures that have a similar code, without comparing each with each. */
import { countBits } from './code.ts';
import { MAX_FEATURES, type Signature, VIEW_FEATURES } from './signature.ts';

/** Gets the indexes of two pictures, the lower first. `crowded` tells that many others have that code too. */
export type Meet = (a: number, b: number, crowded: boolean) => void;

/** In bits. */
export const NEAR = 9;
/** How many of the codes that follow it in a sorted order each one is compared with. */
const WINDOW = 5;

/** A row is a code's two words and its owner: a picture, and in the lowest bits the index of its feature. */
const STRIDE = 3;
const INDEX_BITS = 6;
const INDEX_MASK = (1 << INDEX_BITS) - 1;

/** How many first hits are remembered for each picture. */
const SLOTS = 128;

/** Gets the owners of two near codes. */
type Hit = (first: number, second: number, crowded: boolean) => void;

/**
 * In a large library each picture has dozens of near codes by chance, while a copy has several with one
 * picture. So two pictures meet at their second hit, or at once if it is between views.
 */
function onSecondHit(pictures: number, meet: Meet): Hit {
  const remembered = new Int32Array(pictures * SLOTS).fill(-1);
  return (first, second, crowded) => {
    const a = Math.min(first, second) >> INDEX_BITS;
    const owner = Math.max(first, second);
    const b = owner >> INDEX_BITS;
    if (a === b) return;
    const slot = a * SLOTS + (b % SLOTS);
    const earlier = remembered[slot]!;
    remembered[slot] = owner;
    const views = (first & INDEX_MASK) < VIEW_FEATURES && (second & INDEX_MASK) < VIEW_FEATURES;
    if (views || (earlier >> INDEX_BITS === b && earlier !== owner)) meet(a, b, crowded);
  };
}

function tableOf(signatures: Signature[]): Int32Array {
  const table = new Int32Array(STRIDE * signatures.reduce((sum, { count }) => sum + count, 0));
  let at = 0;
  signatures.forEach((signature, picture) => {
    for (let index = 0; index < signature.count; index++) {
      table[at++] = signature.low(index);
      table[at++] = signature.high(index);
      table[at++] = (picture << INDEX_BITS) | index;
    }
  });
  return table;
}

/** A stable counting sort by one byte of the codes. */
function sortByByte(from: Int32Array, to: Int32Array, byte: number): void {
  const word = byte >> 2;
  const shift = 8 * (byte & 3);
  const starts = new Int32Array(257);
  for (let at = word; at < from.length; at += STRIDE) starts[((from[at]! >>> shift) & 255) + 1]! += STRIDE;
  for (let value = 1; value < 256; value++) starts[value]! += starts[value - 1]!;
  for (let at = 0; at < from.length; at += STRIDE) {
    const value = (from[at + word]! >>> shift) & 255;
    const place = starts[value]!;
    starts[value] = place + STRIDE;
    to[place] = from[at]!;
    to[place + 1] = from[at + 1]!;
    to[place + 2] = from[at + 2]!;
  }
}

function hitsInOrder(table: Int32Array, leap: number, hit: Hit): void {
  const { length } = table;
  for (let at = 0, crowdEnd = 0; at < length; at += STRIDE) {
    const low = table[at]!;
    const high = table[at + 1]!;
    const end = Math.min(length, at + (WINDOW + 1) * STRIDE);
    let hits = 0;
    for (let other = at + STRIDE; other < end; other += STRIDE) {
      if (countBits(low ^ table[other]!, high ^ table[other + 1]!) > NEAR) continue;
      hit(table[at + 2]!, table[other + 2]!, at < crowdEnd);
      hits++;
    }
    if (hits < WINDOW) continue;
    crowdEnd = end;
    // Without longer links, a large family would hang together only as a chain.
    const far = at + leap * STRIDE;
    if (far < length && countBits(low ^ table[far]!, high ^ table[far + 1]!) <= NEAR)
      hit(table[at + 2]!, table[far + 2]!, true);
  }
}

/**
 * For all pairs. Each stable sort by one more byte leaves the codes ordered by that byte, then the one before,
 * and so on, so one linear pass gives a new order, in which codes that agree in those bytes are neighbours.
 */
export function meetAll(signatures: Signature[], meet: Meet): void {
  const hit = onSecondHit(signatures.length, meet);
  let table = tableOf(signatures);
  let spare: Int32Array = new Int32Array(table.length);
  // The first few only prepare. In the rest, no three bytes in a row come twice.
  const bytes = [5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7, 2, 5, 0, 3, 6, 1, 4, 7];
  bytes.forEach((byte, pass) => {
    sortByByte(table, spare, byte);
    [table, spare] = [spare, table];
    if (pass >= 3) hitsInOrder(table, WINDOW << (1 + (pass % 6)), hit);
  });
}

/** For the pairs with one of the first `probes` pictures: one pass that looks up every two adjacent bytes. */
export function meetProbes(signatures: Signature[], probes: number, meet: Meet): void {
  const keyOf = (low: number, high: number, byte: number) => {
    const first = byte < 4 ? low : high;
    const shift = 8 * (byte & 3);
    const pair = shift < 24 ? first >>> shift : (first >>> 24) | ((byte < 4 ? high : low) << 8);
    return (byte << 16) | (pair & 0xffff);
  };
  const table = tableOf(signatures.slice(0, probes));
  const heads = new Int32Array(8 << 16);
  const next = new Int32Array(8 * probes * MAX_FEATURES + 1);
  for (let entry = 0; entry < (8 * table.length) / STRIDE; entry++) {
    const at = (entry >> 3) * STRIDE;
    const key = keyOf(table[at]!, table[at + 1]!, entry & 7);
    next[entry + 1] = heads[key]!;
    heads[key] = entry + 1;
  }

  const lastMet = new Int32Array(probes).fill(-1);
  signatures.forEach((signature, picture) => {
    for (let index = 0; index < signature.count; index++) {
      const low = signature.low(index);
      const high = signature.high(index);
      for (let byte = 0; byte < 8; byte++) {
        for (let link = heads[keyOf(low, high, byte)]!; link > 0; link = next[link]!) {
          const at = ((link - 1) >> 3) * STRIDE;
          const probe = table[at + 2]! >> INDEX_BITS;
          if (lastMet[probe] === picture || countBits(low ^ table[at]!, high ^ table[at + 1]!) > NEAR)
            continue;
          lastMet[probe] = picture;
          meet(probe, picture, false);
        }
      }
    }
  });
}
