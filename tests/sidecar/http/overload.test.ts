import { expect, onTestFinished, test } from 'vitest';
import { eventually, renderImage, SMALL, solidPng, useSidecarWithSite } from '../../support/rendering.ts';
import { startSidecar } from '../../support/sidecar.ts';

const rig = useSidecarWithSite({
  H2I_RENDER_CONCURRENCY: '1',
  H2I_QUEUE_SIZE: '1',
  H2I_RENDER_TIMEOUT_SECONDS: '120',
});
const loadIs = (running: number, waiting: number) =>
  eventually(async () =>
    expect((await rig.sidecar.get('/v1/status')).body.queues.h2i).toEqual({ running, waiting }),
  );

test('past the queue a render gets 503 with Retry-After, while health and other routes answer', async () => {
  const { sidecar, site } = rig;
  const gate = site.gate();
  const accepted = [1, 2].map(() => sidecar.post('/v1/h2i', { ...SMALL, url: gate.url }));
  await loadIs(1, 1);

  const refused = await Promise.all(
    Array.from({ length: 20 }, () => sidecar.post('/v1/h2i', { ...SMALL, html: 'x' })),
  );
  for (const { status, body, headers } of refused) {
    expect([status, body.code]).toEqual([503, 'server_busy']);
    expect(Number(headers.get('retry-after'))).toBe(body.error.details.retry_after_seconds);
  }
  expect((await sidecar.get('/health')).status).toBe(200);
  const files = [{ name: 'a.png', bytes: await solidPng('red') }];
  expect((await sidecar.post('/v1/image', { action: 'format', format: 'webp' }, { files })).status).toBe(200);

  gate.open();
  expect((await Promise.all(accepted)).map(({ status }) => status)).toEqual([200, 200]);
});

test('callers that hang up free their slot and their place in line', async () => {
  const controller = new AbortController();
  const endless = { ...SMALL, html: '<script>for (;;);</script>' };
  const calls = Promise.allSettled(
    [1, 2].map(() => rig.sidecar.post('/v1/h2i', endless, { signal: controller.signal })),
  );
  await loadIs(1, 1);
  controller.abort();
  await calls;
  await loadIs(0, 0);
  await renderImage(rig.sidecar, { html: 'Next' });
});

test("the request's own deadline ends it with a timeout", async () => {
  const sidecar = await startSidecar({ H2I_TIMEOUT_SECONDS: '0.3' });
  onTestFinished(async () => void (await sidecar.stop()));
  const { status, body } = await sidecar.post('/v1/h2i', { ...SMALL, html: 'x', delay: 20_000 });
  expect([status, body.code, body.message]).toEqual([503, 'timeout', 'The request took longer than 0.3 s.']);
});
