import { readdirSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, SMALL, useSidecarWithSite } from '../../support/rendering.ts';
import { startSidecar } from '../../support/sidecar.ts';

const rig = useSidecarWithSite();
const page = { ...SMALL, html: 'Hello', format: 'jpg' };

test('an output is served without the key from its signed URL', async () => {
  const { body } = await rig.sidecar.post('/v1/h2i', page);
  expect(body.url).toMatch(
    new RegExp(`^${rig.sidecar.url}/h2i/[\\da-f-]{36}\\.jpg\\?exp=\\d+&sig=[\\da-f]{64}$`),
  );
  const { headers, bytes } = await rig.sidecar.get(body.url);
  expect(bytes.length).toBe(body.sizeBytes);
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-type': 'image/jpeg',
    'cache-control': 'private, no-store',
    'x-content-type-options': 'nosniff',
  });
});

test('a link that was changed is refused with the reason', async () => {
  const { url } = (await rig.sidecar.post('/v1/h2i', page)).body;
  for (const [pattern, replacement, code] of [
    [/&sig=.*/, '', 'unauthorized'],
    [/exp=\d+&/, '', 'unauthorized'],
    [/exp=\d+/, 'exp=soon', 'invalid_signature'],
    [/exp=\d+/, 'exp=1', 'expired'],
    [/exp=/, 'exp=9', 'invalid_signature'],
    [/sig=./, 'sig=é', 'invalid_signature'],
    ['/h2i/', '/image/', 'invalid_signature'],
    ['.jpg', '.png', 'invalid_signature'],
  ]) {
    const { status, body } = await rig.sidecar.get(url.replace(pattern, replacement));
    expect([status, body.code]).toEqual([403, code]);
  }
});

test('response=binary gives the bytes, with the warnings in a header, and stores nothing', async () => {
  const stored = () => readdirSync(path.join(rig.sidecar.dataDir, 'outputs'));
  const before = stored();
  const { headers, bytes } = await rig.sidecar.post('/v1/h2i?response=binary', {
    ...page,
    html: '<img src="日本.png">',
  });
  expect([headers.get('content-type'), bytes.toString('hex', 0, 2)]).toEqual(['image/jpeg', 'ffd8']);
  expect(JSON.parse(headers.get('h2i-warnings')!)).toEqual([expect.stringContaining('日本.png')]);
  expect(stored()).toEqual(before);
});

test('links start with the public URL, and they and their files expire', async () => {
  const sidecar = await startSidecar({
    H2I_OUTPUT_TTL_SECONDS: '1',
    H2I_PUBLIC_URL: 'https://media.example/studio/',
  });
  onTestFinished(async () => void (await sidecar.stop()));
  const { url } = (await sidecar.post('/v1/h2i', page)).body;
  expect(url).toMatch(/^https:\/\/media\.example\/studio\/h2i\//);
  await eventually(() => expect(readdirSync(path.join(sidecar.dataDir, 'outputs'))).toEqual([]));
  expect((await sidecar.get(url.replace('https://media.example/studio', sidecar.url))).body.code).toBe(
    'expired',
  );
});
