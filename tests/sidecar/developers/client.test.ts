import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  fileFromPath,
  SidecarApiError,
  SidecarClient,
  verifyWebhook,
} from '../../../sidecar/client/index.ts';
import { startListener } from '../../support/listener.ts';
import { expectQuadrants, quadrants, view } from '../../support/pictures.ts';
import { startTestRedis } from '../../support/redis.ts';
import { eventually } from '../../support/rendering.ts';
import { startSidecar } from '../../support/sidecar.ts';
import { answerWith, sidecarProxy } from '../../support/sidecar-proxy.ts';

const png = await quadrants().png().toBuffer();
const resize = { action: 'resize', width: 60, images: [png] };
const folder = mkdtempSync(join(tmpdir(), 'h2i-client-'));

let redis, receiver, sidecar, client: SidecarClient;
const clientAt = (baseUrl: string, options = {}) =>
  new SidecarClient({ baseUrl, apiKey: sidecar.apiKey, ...options });

beforeAll(async () => {
  [redis, receiver] = await Promise.all([startTestRedis(), startListener()]);
  sidecar = await startSidecar({
    H2I_REDIS_URL: redis.url,
    H2I_CHROMIUM: 'no-browser',
    H2I_OFFLINE: 'false',
    H2I_ALLOW_HOSTS: receiver.endpoint,
  });
  client = clientAt(`${sidecar.url}/`);
});
afterAll(async () => {
  await sidecar.stop();
  await Promise.all([redis.remove(), receiver.close()]);
  rmSync(folder, { recursive: true });
});

test('it sends files from disk and from memory beside lists and objects, and fetches links without the key', async () => {
  const proxy = await sidecarProxy(sidecar.url);
  const watched = clientAt(proxy.url);
  const path = join(folder, 'grün "1".png');
  writeFileSync(path, png);
  const images = [await fileFromPath(path, 'grün.png'), png];
  const tools = await watched.run('tools', { action: 'multitask', tools: ['hash', 'similarity'], images });
  expect(tools).toMatchObject({
    results: [{ originalName: 'grün.png' }, { originalName: 'images-2' }],
    batch: { similarity: [{ distance: 0 }] },
    warnings: [],
  });

  const { results } = await watched.run('sizes', {
    image: images[0],
    sizes: [{ name: 'a', width: 60, height: 40 }],
  });
  await watched.save(results[0].url, path);
  const downloaded = await watched.download(results[0].url);
  expect([downloaded.contentType, Buffer.from(downloaded.bytes)]).toEqual(['image/png', readFileSync(path)]);
  expectQuadrants(await view(readFileSync(path)));
  expect(proxy.seen.map(({ headers }) => 'x-api-key' in headers)).toEqual([true, true, false, false]);
});

test('a binary answer comes with its type and warnings', async () => {
  const file = await client.runForFile('image', { ...resize, format: 'webp', quality: 500 });
  expect(file).toMatchObject({ contentType: 'image/webp', warnings: [expect.stringContaining('quality')] });
  expect((await view(Buffer.from(file.bytes))).width).toBe(60);
});

test.each([
  [
    'image',
    { ...resize, resizeMode: 'squash' },
    { status: 400, code: 'invalid_parameter', details: { field: 'resizeMode' } },
  ],
  ['h2i', { action: 'image', html: 'a' }, { status: 503, code: 'browser_unavailable' }],
])(
  'a failure of %s that no retry can mend is thrown at once, with its code and request id',
  async (name, request, facts) => {
    const proxy = await sidecarProxy(sidecar.url);
    const error = await clientAt(proxy.url)
      .run(name, request)
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SidecarApiError);
    expect(error).toMatchObject(facts);
    expect(proxy.seen).toHaveLength(1);
    await eventually(() => expect(sidecar.log()).toContain(error.requestId));
  },
);

test('all tries of a call have one idempotency key, and the next call another', async () => {
  const faults = [
    (incoming, reply) => answerWith(incoming, reply, 502, '<h1>Bad gateway</h1>'),
    (incoming) => Boolean(incoming.socket.destroy()),
    (incoming, reply) =>
      answerWith(incoming, reply.setHeader('Retry-After', '0'), 429, {
        error: { code: 'rate_limit_exceeded' },
      }),
  ];
  for (const fault of faults) {
    const proxy = await sidecarProxy(
      sidecar.url,
      (incoming, reply) => proxy.seen.length === 1 && fault(incoming, reply),
    );
    const patient = clientAt(proxy.url);
    for (let call = 0; call < 2; call++)
      expect((await patient.run('image', resize)).results[0].width).toBe(60);
    const [first, second, third] = proxy.seen.map(({ headers }) => headers['idempotency-key']);
    expect([first === second, second === third]).toEqual([true, false]);
  }
});

test('while Redis fails it looks at a job again, but does not send again one that may have been taken', async () => {
  const proxy = await sidecarProxy(sidecar.url, (incoming, reply) =>
    answerWith(incoming, reply.setHeader('Retry-After', '0'), 503, { error: { code: 'jobs_unavailable' } }),
  );
  const { jobs } = clientAt(proxy.url, { retries: 1 });
  await expect(jobs.create('image', resize)).rejects.toMatchObject({ code: 'jobs_unavailable' });
  expect(proxy.seen).toHaveLength(1);
  await expect(jobs.get('any')).rejects.toMatchObject({ code: 'jobs_unavailable' });
  expect(proxy.seen).toHaveLength(3);
});

test("the caller's own key replays the first answer", async () => {
  const run = () => client.run('image', resize, { idempotencyKey: 'order-12345' });
  expect((await run()).results).toEqual((await run()).results);
});

test('it gives up after its retries, stops when aborted, and follows no redirect with the key', async () => {
  const down = await sidecarProxy(sidecar.url, (incoming) => Boolean(incoming.socket.destroy()));
  await expect(clientAt(down.url, { retries: 1 }).get('status')).rejects.toMatchObject({
    code: 'connection_failed',
  });
  expect(down.seen).toHaveLength(2);

  const controller = new AbortController();
  const busy = await sidecarProxy(sidecar.url, (incoming, reply) => {
    reply.once('finish', () => controller.abort(new Error('Enough')));
    return answerWith(incoming, reply.setHeader('Retry-After', '60'), 503, {});
  });
  await expect(clientAt(busy.url).get('status', { signal: controller.signal })).rejects.toThrow('Enough');

  const elsewhere = await sidecarProxy(sidecar.url);
  const moved = await sidecarProxy(sidecar.url, (incoming, reply) =>
    answerWith(incoming, reply.setHeader('Location', `${elsewhere.url}/v1/status`), 302, ''),
  );
  await expect(clientAt(moved.url).get('status')).rejects.toMatchObject({
    code: 'unexpected_answer',
    status: 302,
  });
  expect(elsewhere.seen).toEqual([]);
});

test('a download that breaks off leaves the old file', async () => {
  const target = mkdtempSync(join(folder, 'save-'));
  writeFileSync(join(target, 'a.png'), 'Old');
  const url = receiver.route((response) =>
    response.writeHead(200, { 'Content-Length': 99 }).write('Half', () => response.destroy()),
  );
  const saving = clientAt(sidecar.url, { retries: 0 }).save(url, join(target, 'a.png'));
  await expect(saving).rejects.toMatchObject({ code: 'connection_failed' });
  expect([readdirSync(target), readFileSync(join(target, 'a.png'), 'utf8')]).toEqual([['a.png'], 'Old']);
});

test('mistakes of the caller are named before anything is sent', async () => {
  expect(() => clientAt('localhost:3005')).toThrow('baseUrl');
  expect(() => clientAt(sidecar.url, { apiKey: undefined })).toThrow('apiKey');
  await expect(fileFromPath(join(folder, 'gone.png'))).rejects.toThrow('gone.png');
  await expect(client.run('image', { ...resize, images: [png, 'a.png'] })).rejects.toThrow('mixes files');
  await expect(client.jobs.create('image', { items: [{ images: [png] }] })).rejects.toThrow(
    'inside another value',
  );
});

test('a job is awaited, read page by page, and announced by a webhook that verifies', async () => {
  const webhookSecret = 'sixteen letters.';
  let call;
  const webhookUrl = receiver.route(async (response, request) => {
    call = { body: Buffer.concat(await request.toArray()), signature: request.headers['h2i-signature'] };
    response.end();
  });
  const images = [png, Buffer.from('No picture'), png];
  const { id } = await client.jobs.create('image', {
    ...resize,
    images,
    each: 'images',
    webhookUrl,
    webhookSecret,
  });
  const seen = [];
  expect(await client.jobs.wait(id, { onProgress: (job) => seen.push(job.id) })).toMatchObject({
    done: 2,
    failed: 1,
  });
  expect(seen).toContain(id);

  const inPairs = clientAt(sidecar.url, { fetch: (url, init) => fetch(`${url}&limit=2`, init) });
  const items = [];
  for await (const { index, result, error } of inPairs.jobs.results(id))
    items.push([index, result?.results[0].width ?? error.code]);
  expect(items).toEqual([
    [0, 60],
    [1, 'invalid_upload'],
    [2, 60],
  ]);

  await eventually(() => expect(call).toBeDefined());
  expect(verifyWebhook(webhookSecret, call.body, call.signature)).toBe(true);
  expect(verifyWebhook(webhookSecret, `${call.body} `, call.signature)).toBe(false);
});

test('jobs are listed and cancelled, and schedules made and removed', async () => {
  const { id } = await client.jobs.create('image', { ...resize, delaySeconds: 3600 });
  expect((await client.jobs.list().next()).value.id).toBe(id);
  expect((await client.jobs.cancel(id)).status).toBe('cancelled');

  const schedule = await client.schedules.create('image', { ...resize, cron: '0 0 29 2 *' });
  expect((await client.schedules.list().next()).value).toMatchObject({
    id: schedule.id,
    status: 'scheduled',
  });
  await client.schedules.remove(schedule.id);
  await expect(client.schedules.get(schedule.id)).rejects.toMatchObject({ code: 'not_found' });
});
