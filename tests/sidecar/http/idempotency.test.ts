import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, SMALL, useSidecarWithSite } from '../../support/rendering.ts';
import { startSidecar } from '../../support/sidecar.ts';

const rig = useSidecarWithSite();
const page = { ...SMALL, html: 'Hello' };
const newKey = () => ({ 'idempotency-key': randomUUID() });

test.each(['', 'short', 'has a space', 'x'.repeat(129)])(
  'the malformed key %j is refused before the API key is checked',
  async (key) => {
    const { status, body } = await rig.sidecar.post('/v1/h2i', page, {
      headers: { 'idempotency-key': key, 'x-api-key': 'wrong' },
    });
    expect([status, body.code]).toEqual([400, 'invalid_idempotency_key']);
  },
);

test('a repeat gets the first answer, under either header name and in any field order', async () => {
  const key = randomUUID();
  const first = await rig.sidecar.post('/v1/h2i', page, { headers: { 'idempotency-key': key } });
  const second = await rig.sidecar.post(
    '/v1/h2i',
    { html: 'Hello', ...SMALL },
    { headers: { 'x-idempotency-key': key } },
  );
  expect(second.body).toEqual({ ...first.body, request_id: second.headers.get('request-id') });
  expect(
    [first, second].map(({ headers }) => [
      headers.get('idempotency-key'),
      headers.get('idempotency-replayed'),
    ]),
  ).toEqual([
    [key, null],
    [key, 'true'],
  ]);
});

test('a multipart repeat has another boundary and is the same request, unless a field or a file differs', async () => {
  const headers = newKey();
  const post = (fields: object, bytes: string) =>
    rig.sidecar.post(
      '/v1/h2i',
      { ...page, ...fields },
      { headers, files: [{ field: 'assets', name: 'a.css', bytes }] },
    );
  const first = await post({}, 'one');
  expect((await post({}, 'one')).body.url).toBe(first.body.url);
  for (const other of [await post({}, 'two'), await post({ width: 201 }, 'one')]) {
    expect([other.status, other.body.code]).toEqual([409, 'idempotency_conflict']);
  }
});

test('a binary answer is replayed byte for byte, after a restart too', async () => {
  const headers = newKey();
  const random = { ...SMALL, html: '<script>document.write(Math.random())</script>', response: 'binary' };
  const first = await rig.sidecar.post('/v1/h2i', random, { headers });
  const restarted = await startSidecar({
    H2I_DATA_DIR: rig.sidecar.dataDir,
    H2I_API_KEY: rig.sidecar.apiKey,
  });
  onTestFinished(async () => void (await restarted.stop()));
  const second = await restarted.post('/v1/h2i', random, { headers });
  expect([second.headers.get('content-type'), second.bytes]).toEqual(['image/png', first.bytes]);
});

test('overlapping repeats share one run, and a different request meanwhile is a conflict', async () => {
  const headers = newKey();
  const gate = rig.site.gate();
  const calls = [1, 2, 3].map(() => rig.sidecar.post('/v1/h2i', { ...SMALL, url: gate.url }, { headers }));
  await eventually(() => expect(gate.arrivals()).toBe(1));
  expect((await rig.sidecar.post('/v1/h2i', page, { headers })).status).toBe(409);
  gate.open();
  const urls = (await Promise.all(calls)).map(({ body }) => body.url);
  expect(urls).toEqual(Array(3).fill(urls[0] ?? 'a URL'));
  expect(gate.arrivals()).toBe(1);
});

test('a retry after a hang-up does the work again', async () => {
  const headers = newKey();
  const gate = rig.site.gate();
  const controller = new AbortController();
  const first = rig.sidecar.post(
    '/v1/h2i',
    { ...SMALL, url: gate.url },
    { headers, signal: controller.signal },
  );
  await eventually(() => expect(gate.arrivals()).toBe(1));
  controller.abort();
  await expect(first).rejects.toThrow();
  await eventually(async () => expect((await rig.sidecar.get('/v1/status')).body.queues.h2i.running).toBe(0));
  gate.open();
  expect((await rig.sidecar.post('/v1/h2i', { ...SMALL, url: gate.url }, { headers })).status).toBe(200);
});

test('a failure that a retry may cure is not replayed, and one that it cannot is', async () => {
  for (const [fields, status, replayed] of [
    [{ waitForSelector: '#never', timeout: 200 }, 503, null],
    [{ selector: '#never' }, 400, 'true'],
  ] as const) {
    const headers = newKey();
    await rig.sidecar.post('/v1/h2i', { ...page, ...fields }, { headers });
    const again = await rig.sidecar.post('/v1/h2i', { ...page, ...fields }, { headers });
    expect([again.status, again.headers.get('idempotency-replayed')]).toEqual([status, replayed]);
  }
});
