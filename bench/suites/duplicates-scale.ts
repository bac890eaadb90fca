/** The search for candidates among 10,000 and 100,000 made-up signatures, over HTTP. */
import sharp from 'sharp';
import { countBits } from '../../sidecar/duplicates/code.ts';
import type { Fingerprint } from '../../sidecar/duplicates/fingerprint.ts';
import { NEAR } from '../../sidecar/duplicates/neighbours.ts';
import { Signature } from '../../sidecar/duplicates/signature.ts';
import { fromRaster } from '../../sidecar/image/raster.ts';
import { EDITS, opened } from '../../tests/support/edits.ts';
import { readProc } from '../../tests/support/processes.ts';
import type { Client } from '../../tests/support/sidecar.ts';
import { candidatesAmong, fingerprintsOf, verified } from '../matching-calls.ts';
import { median, timed } from '../measure.ts';
import { cameraPhotos, photoHalves } from '../photos.ts';
import type { Result } from '../result.ts';
import { withSidecarAndFolder } from '../scratch.ts';
import { syntheticFingerprints } from '../synthetic-fingerprints.ts';

const SMALL = 10_000;
const LARGE = 100_000;
const ROUNDS = 3;

/** The copies that have the fewest features in common with their originals. */
const HARD_EDITS = [
  EDITS.Crop!['20% off both, at a corner']!,
  EDITS.Combinations!['square, marked, compressed']!,
];

/** Of a million pairs of codes from different groups, how many are near enough for the search to heed. */
function nearRate(groups: { signature: string }[][]): number {
  const codes = groups.map((group) =>
    group
      .map(({ signature }) => Signature.parse(signature))
      .flatMap((each) => Array.from({ length: each.count }, (_, index) => each.feature(index))),
  );
  let [near, all] = [0, 0];
  codes.forEach((own, index) => {
    const others = codes.slice(0, index).flat();
    for (const a of own)
      for (const b of others) if (countBits(a.low ^ b.low, a.high ^ b.high) <= NEAR) near++;
    all += own.length * others.length;
  });
  return (1e6 * near) / all;
}

/** Six parts of a photo stand for six photos, since 40 would have too few near codes to count. */
async function partsOf(sidecar: Client, photo: string): Promise<Fingerprint[]> {
  const whole = await sharp(photo).resize(1440, 640, { fit: 'cover' }).jpeg({ quality: 95 }).toBuffer();
  const parts = [0, 1, 2, 3, 4, 5].map((part) =>
    sharp(whole)
      .extract({ left: 480 * (part % 3), top: 320 * Math.floor(part / 3), width: 480, height: 320 })
      .toBuffer(),
  );
  return fingerprintsOf(sidecar, await Promise.all(parts));
}

async function originalAndCopy(sidecar: Client, photo: string, turn: number): Promise<Fingerprint[]> {
  const picture = await opened(photo);
  const copy = HARD_EDITS[turn % HARD_EDITS.length]!(picture, turn >> 1);
  return fingerprintsOf(sidecar, await Promise.all([fromRaster(picture).jpeg().toBuffer(), copy]));
}

export default function duplicatesScaleSuite(): Promise<Result[]> {
  return withSidecarAndFolder(async (sidecar) => {
    const { tuning, reporting } = photoHalves();
    const parts: Fingerprint[][] = [];
    for (const photo of [...tuning, ...reporting]) parts.push(await partsOf(sidecar, photo));
    const real: Fingerprint[] = [];
    for (const [turn, photo] of reporting.entries())
      real.push(...(await originalAndCopy(sidecar, photo, turn)));

    const madeUp = await syntheticFingerprints(LARGE - real.length);
    const large = [...madeUp, ...real];
    const small = [...madeUp.slice(0, SMALL - real.length), ...real];
    const times = { small: [] as number[], large: [] as number[], probe: [] as number[] };
    let pairs = await candidatesAmong(sidecar, small);
    for (let round = 0; round < ROUNDS; round++) {
      times.small.push((await timed(() => candidatesAmong(sidecar, small))).ms);
      times.large.push((await timed(async () => (pairs = await candidatesAmong(sidecar, large)))).ms);
      times.probe.push((await timed(() => candidatesAmong(sidecar, large, LARGE - 1))).ms);
    }
    const peak = Number(/^VmHWM:\s+(\d+)/m.exec(readProc(sidecar.pid, 'status'))?.[1]) / 1024;

    const listed = new Set(pairs.map((pair) => pair.join()));
    const planted = madeUp.flatMap(({ copyOf }, index) => (copyOf === undefined ? [] : `${copyOf},${index}`));
    const needles = reporting.map((_, turn) => [0, 1].map((side) => madeUp.length + 2 * turn + side).join());
    const share = (wanted: string[]) =>
      (100 * wanted.filter((pair) => listed.has(pair)).length) / wanted.length;
    const familyOf = (index: number) => madeUp[index]?.template ?? madeUp[index]?.copyOf ?? index;
    const stray = pairs.filter(([a, b]) => familyOf(a) !== familyOf(b) && !needles.includes(`${a},${b}`));

    const unrelated = madeUp.slice(0, 300).filter(({ copyOf }) => copyOf === undefined);
    const rates = { madeUp: nearRate(unrelated.map((each) => [each])), real: nearRate(parts) };
    const checked = await timed(() => verified(sidecar, large, pairs.slice(0, 500)));
    const cameraTimes: number[] = [];
    for (const photo of await cameraPhotos(7))
      cameraTimes.push((await timed(() => fingerprintsOf(sidecar, [photo]))).ms);

    const seconds = (all: number[]) => `${(median(all) / 1000).toFixed(2)} s`;
    return [
      {
        name: 'Time for 100,000, to that for 10,000',
        value: median(times.large) / median(times.small),
        target: { atMost: 15 },
        detail: `${seconds(times.large)} against ${seconds(times.small)}, median of ${ROUNDS}`,
      },
      { name: 'Peak memory, GB', value: peak / 1024, target: { atMost: 1 }, detail: `${peak.toFixed(0)} MB` },
      {
        name: 'Near codes, made up to real',
        value: rates.madeUp / rates.real,
        target: { atLeast: 1 },
        detail: `${rates.madeUp.toFixed(1)} against ${rates.real.toFixed(1)} in a million pairs`,
      },
      {
        name: 'Planted copies found, %',
        value: share(planted),
        target: { atLeast: 99 },
        detail: `of ${planted.length}`,
      },
      {
        name: 'Real copies found among them, %',
        value: share(needles),
        target: { atLeast: 95 },
        detail: `of ${needles.length}`,
      },
      { name: 'Candidates by chance', value: stray.length, detail: `of ${pairs.length} pairs` },
      {
        name: 'One probe among 100,000, seconds',
        value: median(times.probe) / 1000,
        detail: 'upload included',
      },
      { name: 'Strict check, milliseconds a pair', value: checked.ms / 500, detail: '500 pairs in one call' },
      {
        name: 'Fingerprint of a camera photo, milliseconds',
        value: median(cameraTimes),
        detail: `median of ${cameraTimes.length}`,
      },
    ];
  });
}
