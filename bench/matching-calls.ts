import type { Pair } from '../sidecar/duplicates/candidates.ts';
import type { Fingerprint } from '../sidecar/duplicates/fingerprint.ts';
import type { Client } from '../tests/support/sidecar.ts';
import { succeeded } from './scratch.ts';

type Signed = Pick<Fingerprint, 'signature'>;

const list = (field: string, lines: string[]) => ({ field, name: `${field}.txt`, bytes: lines.join('\n') });

export async function fingerprintsOf(sidecar: Client, pictures: Buffer[]): Promise<Fingerprint[]> {
  const files = pictures.map((bytes) => ({ name: 'picture', bytes }));
  const reply = succeeded(await sidecar.post('/v1/fingerprint', {}, { files }));
  return (reply.body as { results: Fingerprint[] }).results;
}

/** Pairs of indexes. With `probe`, only those that include that one. */
export async function candidatesAmong(sidecar: Client, prints: Signed[], probe?: number): Promise<Pair[]> {
  const lines = prints.map(({ signature }, id) => `${id} ${signature}`);
  const files = [
    list('signatures', lines),
    ...(probe === undefined ? [] : [list('probes', [lines[probe]!])]),
  ];
  const reply = succeeded(
    await sidecar.post('/v1/match', { action: 'candidates', response: 'binary' }, { files }),
  );
  return [...reply.bytes.toString().matchAll(/(\d+) (\d+)/g)].map(([, a, b]) => [Number(a), Number(b)]);
}

export async function verified(
  sidecar: Client,
  prints: Pick<Fingerprint, 'signature' | 'detail'>[],
  pairs: Pair[],
): Promise<Pair[]> {
  const details = [...new Set(pairs.flat())].map(
    (id) => `${id} ${prints[id]!.signature} ${prints[id]!.detail}`,
  );
  const files = [
    list('details', details),
    list(
      'pairs',
      pairs.map((pair) => pair.join(' ')),
    ),
  ];
  const reply = succeeded(await sidecar.post('/v1/match', { action: 'verify' }, { files }));
  return (reply.body as { matches: { a: number; b: number }[] }).matches.map(({ a, b }) => [a, b]);
}
