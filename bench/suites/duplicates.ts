/** How many edited copies are found with no false match, beside two hashes of the whole picture. */
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { imageHash } from 'image-hash';
import sharp from 'sharp';
import type { Pair } from '../../sidecar/duplicates/candidates.ts';
import type { Fingerprint } from '../../sidecar/duplicates/fingerprint.ts';
import { fromRaster } from '../../sidecar/image/raster.ts';
import { EDITS, opened } from '../../tests/support/edits.ts';
import { photoCard, TITLES } from '../../tests/support/graphics.ts';
import type { Client } from '../../tests/support/sidecar.ts';
import { candidatesAmong, fingerprintsOf, verified } from '../matching-calls.ts';
import { photoHalves } from '../photos.ts';
import type { Result } from '../result.ts';
import { withSidecarAndFolder } from '../scratch.ts';

const sharpPhash = createRequire(import.meta.url)('sharp-phash') as (file: Buffer) => Promise<string>;

/** Each gives its hash as binary digits. */
const BASELINES: Record<string, (file: Buffer) => Promise<string>> = {
  // It decodes in JavaScript and averages 16 × 16 blocks, so a small copy gives the same answer far sooner.
  'image-hash': async (file) => {
    const data = await sharp(file).resize(128, 128, { fit: 'fill' }).png({ compressionLevel: 0 }).toBuffer();
    const hex = (await promisify(imageHash)({ data, ext: 'image/png' }, 16, true)) as string;
    return BigInt(`0x${hex}`).toString(2).padStart(256, '0');
  },
  'sharp-phash': (file) => sharpPhash(file),
};

const VARIANTS = Object.entries(EDITS).flatMap(([kind, strengths]) =>
  Object.entries(strengths).map(([strength, edit]) => ({ kind, strength, edit })),
);

/** For each photo: the original, and then a copy for each variant. */
type Families<T> = T[][];

/** For each photo and variant, whether the copy was found. */
interface Outcome {
  found: boolean[][];
  falseMatches: number;
}

async function familiesOf(photos: string[]): Promise<Families<Buffer>> {
  const families: Families<Buffer> = [];
  for (const [turn, photo] of photos.entries()) {
    const picture = await opened(photo);
    const original = fromRaster(picture).jpeg({ quality: 90 }).toBuffer();
    families.push(await Promise.all([original, ...VARIANTS.map(({ edit }) => edit(picture, turn))]));
  }
  return families;
}

async function mapFamilies<T>(
  families: Families<Buffer>,
  map: (files: Buffer[]) => Promise<T[]>,
): Promise<Families<T>> {
  const mapped: Families<T> = [];
  for (const family of families) mapped.push(await map(family));
  return mapped;
}

function distance(a: string, b: string): number {
  let bits = 0;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) bits++;
  return bits;
}

/** From each original to every picture of another photo. */
function strangerDistances(hashes: Families<string>): number[] {
  return hashes.flatMap(([original], photo) =>
    hashes.flatMap((family, other) =>
      other === photo ? [] : family.map((hash) => distance(original!, hash)),
    ),
  );
}

async function baselineOutcome(
  name: string,
  tuning: Families<Buffer>,
  reporting: Families<Buffer>,
): Promise<Outcome> {
  const hashAll = (families: Families<Buffer>) =>
    mapFamilies(families, (files) => Promise.all(files.map(BASELINES[name]!)));
  const threshold = Math.min(...strangerDistances(await hashAll(tuning))) - 1;
  const hashes = await hashAll(reporting);
  return {
    found: hashes.map(([original, ...copies]) =>
      copies.map((copy) => distance(original!, copy) <= threshold),
    ),
    falseMatches: strangerDistances(hashes).filter((bits) => bits <= threshold).length,
  };
}

async function ourOutcome(sidecar: Client, families: Families<Buffer>): Promise<Outcome> {
  const prints = await mapFamilies<Fingerprint>(families, (files) => fingerprintsOf(sidecar, files));
  const found = prints.map(() => VARIANTS.map(() => false));
  // One copy of each photo at a time, so that no copy is reached by way of another.
  for (const variant of VARIANTS.keys()) {
    const library = prints.flatMap((family) => [family[0]!, family[variant + 1]!]);
    for (const [a, b] of await verified(sidecar, library, await candidatesAmong(sidecar, library)))
      if (a >> 1 === b >> 1) found[a >> 1]![variant] = true;
  }

  // With a probe, no quota lets a photo's own copies crowd out a false candidate.
  const all = prints.flat();
  const size = VARIANTS.length + 1;
  const strangers = new Map<string, Pair>();
  const note = (pairs: Pair[]) => {
    for (const [a, b] of pairs)
      if (Math.floor(a / size) !== Math.floor(b / size)) strangers.set(`${a} ${b}`, [a, b]);
  };
  note(await candidatesAmong(sidecar, all));
  for (const photo of prints.keys()) {
    note(await candidatesAmong(sidecar, all, photo * size));
    note([...prints.keys()].slice(0, photo).map((other) => [other * size, photo * size]));
  }
  return { found, falseMatches: (await verified(sidecar, all, [...strangers.values()])).length };
}

async function cardsResult(sidecar: Client, photos: string[]): Promise<Result> {
  const titles = TITLES.slice(0, 3);
  let matches = 0;
  for (const photo of photos) {
    const ground = await sharp(photo).resize(1200).jpeg().toBuffer();
    const cards = await fingerprintsOf(
      sidecar,
      await Promise.all(titles.map((title) => photoCard(ground, title))),
    );
    matches += (
      await verified(sidecar, cards, [
        [0, 1],
        [0, 2],
        [1, 2],
      ])
    ).length;
  }
  const detail = `of ${3 * photos.length} pairs that share a photo`;
  return { name: 'Cards with different titles that match', value: matches, target: { atMost: 0 }, detail };
}

export default function duplicatesSuite(): Promise<Result[]> {
  return withSidecarAndFolder(async (sidecar) => {
    const halves = photoHalves();
    const reporting = await familiesOf(halves.reporting);
    const measureBaselines = async () => {
      const tuning = await familiesOf(halves.tuning);
      const outcomes: [string, Outcome][] = [];
      for (const name of Object.keys(BASELINES))
        outcomes.push([name, await baselineOutcome(name, tuning, reporting)]);
      return outcomes;
    };
    const [ours, baselines] = await Promise.all([ourOutcome(sidecar, reporting), measureBaselines()]);

    const row = (name: string, counts: (variant: (typeof VARIANTS)[number]) => boolean): Result => {
      const chosen = ({ found }: Outcome) =>
        found.flatMap((copies) => copies.filter((_, at) => counts(VARIANTS[at]!)));
      const percent = (outcome: Outcome) =>
        (100 * chosen(outcome).filter(Boolean).length) / chosen(outcome).length;
      const theirs = baselines.map(([baseline, outcome]) => `${baseline} ${percent(outcome).toFixed(0)}%`);
      return { name, value: percent(ours), detail: `of ${chosen(ours).length}; ${theirs.join(', ')}` };
    };
    return [
      { ...row('Copies found, %', () => true), target: { atLeast: 95 } },
      {
        name: 'False matches',
        value: ours.falseMatches,
        target: { atMost: 0 },
        detail: baselines.map(([name, { falseMatches }]) => `${name} ${falseMatches}`).join(', '),
      },
      await cardsResult(sidecar, halves.reporting),
      ...Object.entries(EDITS).flatMap(([kind, strengths]) => [
        row(kind, (variant) => variant.kind === kind),
        ...(Object.keys(strengths).length > 1 ? Object.keys(strengths) : []).map((strength) =>
          row(`  ${strength}`, (variant) => variant.kind === kind && variant.strength === strength),
        ),
      ]),
    ];
  });
}
