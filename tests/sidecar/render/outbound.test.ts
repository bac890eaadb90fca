import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { startListener } from '../../support/listener.ts';
import {
  cover,
  RED,
  renderImage,
  renderPdf,
  SMALL,
  solidPng,
  useSidecarWithSite,
  WHITE,
} from '../../support/rendering.ts';
import { startSidecar } from '../../support/sidecar.ts';

const rig = useSidecarWithSite();
const red = await solidPng('red');
/** Like the site, but not in H2I_ALLOW_HOSTS. */
const blocked = await startListener();
const blockedUrl = blocked.serve('image/png', red);
afterAll(() => blocked.close());
const redirect = () => rig.site.route((response) => response.writeHead(302, { Location: blockedUrl }).end());

test('an allowed host loads, and a private one is refused with the reason, also behind a redirect', async () => {
  expect(
    (await renderImage(rig.sidecar, { html: cover(rig.site.serve('image/png', red)) })).at(99, 50),
  ).toEqual(RED);
  for (const url of [blockedUrl, blockedUrl.replace('http', 'https'), redirect()]) {
    const { at, warnings } = await renderImage(rig.sidecar, { html: cover(url) });
    expect([at(99, 50), warnings[0]]).toEqual([WHITE, expect.stringContaining('is not in H2I_ALLOW_HOSTS')]);
  }
  expect(blocked.connections()).toBe(0);
});

test('a private page is a client error, however the browser is led there', async () => {
  for (const fields of [
    { url: blockedUrl },
    { url: blockedUrl.replace('http', 'https') },
    { url: redirect() },
    { html: `<script>location = '${blockedUrl}'</script>` },
  ]) {
    const { status, body } = await rig.sidecar.post('/v1/h2i', { ...SMALL, ...fields });
    expect([status, body.code], JSON.stringify(fields)).toEqual([400, 'url_not_allowed']);
  }
  expect(blocked.connections()).toBe(0);
});

test.each([
  ['a WebSocket', (url: string) => `<script>new WebSocket('${url.replace('http', 'ws')}')</script>`],
  ['a beacon', (url: string) => `<script>navigator.sendBeacon('${url}', 'x')</script>`],
  [
    'a worker',
    (url: string) => `<script>new Worker(URL.createObjectURL(new Blob(["fetch('${url}')"])))</script>`,
  ],
  ['a frame', (url: string) => `<iframe src="${url}"></iframe>`],
  ['a prefetch', (url: string) => `<link rel="preconnect" href="${url}"><link rel="prefetch" href="${url}">`],
])('%s reaches the allowed host and not the other', async (_name, markup) => {
  const gate = rig.site.gate();
  const allowed = rig.site.route((response) => (response.end(), gate.open()));
  // The page is held until the allowed twin has arrived, so the blocked one has had its chance.
  const { warnings } = await renderImage(rig.sidecar, {
    html: `${markup(blockedUrl)}${markup(allowed)}<img src="${gate.url}">`,
    delay: 100,
  });
  expect(
    rig.site.requests.some(({ url }) => allowed.endsWith(url!)),
    warnings.join(),
  ).toBe(true);
  expect(blocked.connections()).toBe(0);
});

test('a pop-up and WebRTC reach nothing', async () => {
  const udp = createSocket('udp4').bind(0, '127.0.0.1');
  await once(udp, 'listening');
  onTestFinished(() => void udp.close());
  let packets = 0;
  udp.on('message', () => packets++);

  const html = `<script>
    window.open('${blockedUrl}');
    const peer = new RTCPeerConnection({ iceServers: [
      { urls: 'stun:127.0.0.1:${udp.address().port}' },
      { urls: 'turn:${blocked.endpoint}?transport=tcp', username: 'a', credential: 'b' },
    ] });
    peer.createDataChannel('');
    peer.setLocalDescription().then(() => (window.started = true));
  </script>`;
  await renderImage(rig.sidecar, { html, waitForFunction: 'window.started', delay: 1000 });
  expect([packets, blocked.connections()]).toEqual([0, 0]);
});

test("a file on the sidecar's disk never appears in the output", async () => {
  const fileUrl = (name: string, content: string | Buffer) => {
    writeFileSync(path.join(rig.sidecar.dataDir, name), content);
    return pathToFileURL(path.join(rig.sidecar.dataDir, name)).href;
  };
  const [text, picture] = [fileUrl('private.txt', 'CONFIDENTIAL'), fileUrl('private.png', red)];
  const viaSite = rig.site.route((response) => response.writeHead(302, { Location: text }).end());
  const html = `Page <iframe src="${text}"></iframe><iframe src="${viaSite}"></iframe><object data="${text}"></object><script>
    fetch('${text}').then((answer) => answer.text()).then((content) => document.body.append(content), () => {});
    location = '${text}';
  </script>`;
  expect(
    (await renderPdf(rig.sidecar, { html, footerTemplate: `<iframe src="${text}"></iframe>` })).text(),
  ).toMatch(/^Page(?![^]*CONFIDENTIAL)/);

  const { at, warnings } = await renderImage(rig.sidecar, { html: cover(picture) });
  expect([at(99, 50), warnings]).toEqual([WHITE, [expect.stringContaining('pages cannot read files')]]);
  for (const url of [text, `view-source:${text}`, viaSite]) {
    expect((await rig.sidecar.post('/v1/h2i', { ...SMALL, url })).status).toBe(400);
  }
});

test('offline blocks even an allowed host', async () => {
  const sidecar = await startSidecar({ H2I_OFFLINE: 'true', H2I_ALLOW_HOSTS: blocked.endpoint });
  onTestFinished(async () => void (await sidecar.stop()));
  expect((await renderImage(sidecar, { html: cover(blockedUrl) })).warnings).toEqual([
    expect.stringContaining('H2I_OFFLINE'),
  ]);
  expect(blocked.connections()).toBe(0);
});
