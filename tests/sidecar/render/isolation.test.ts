import { expect, test } from 'vitest';
import { needsOwnContext } from '../../../sidecar/render/document.ts';
import {
  BLUE,
  cover,
  RED,
  renderImage,
  renderPdf,
  solidPng,
  useSidecarWithSite,
  WHITE,
} from '../../support/rendering.ts';

// With one slot, each render gets the tab that the last one left.
const rig = useSidecarWithSite({ H2I_RENDER_CONCURRENCY: '1' });
const render = (fields, options?) => renderImage(rig.sidecar, fields, options);
const [red, blue] = [await solidPng('red'), await solidPng('blue')];

test('cookies, storage, globals and timers do not reach the next render', async () => {
  const report = `<script>document.write('seen:' + JSON.stringify([document.cookie, localStorage.length, sessionStorage.length, window.mark ?? 0, name]) + '<br>')</script>`;
  const plant = `<script>document.cookie = 'a=1'; localStorage.a = sessionStorage.a = window.mark = name = 1; setInterval(() => document.body.append('timer'), 9)</script>`;
  expect((await renderPdf(rig.sidecar, { html: plant + report })).text()).toContain('seen:["a=1",1,1,1,"1"]');
  expect((await renderPdf(rig.sidecar, { html: report, delay: 50 })).text().trim()).toBe(
    'seen:["",0,0,0,""]',
  );
});

test("a server's cookies and cached answers do not reach the next render", async () => {
  const cookies: unknown[] = [];
  const url = rig.site.route((response, request) => {
    cookies.push(request.headers.cookie);
    response
      .writeHead(200, { 'Set-Cookie': 'id=1', 'Cache-Control': 'max-age=3600' })
      .end(cookies.length % 2 ? red : blue);
  });
  for (const fields of [{ html: cover(url) }, { url: rig.site.serve('text/html', cover(url)) }]) {
    expect([(await render(fields)).at(9, 9), (await render(fields)).at(9, 9)]).toEqual([RED, BLUE]);
  }
  expect(cookies).toEqual([undefined, undefined, undefined, undefined]);
});

test.each([
  ['a relative URL', 'logo.png', {}],
  ['assetUrls', `http://site.invalid/logo.png`, { 'http://site.invalid/logo.png': 'logo.png' }],
])("the same name by %s is each request's own file", async (_name, src, assetUrls) => {
  for (const html of [cover(src), `<body style="background:url(${src})">`]) {
    const withFile = async (bytes) =>
      (await render({ html, assetUrls }, { files: [{ field: 'assets', name: 'logo.png', bytes }] })).at(
        99,
        50,
      );
    expect([await withFile(red), await withFile(blue), await withFile(red)]).toEqual([RED, BLUE, RED]);
  }
  expect((await render({ html: cover('logo.png') })).at(99, 50)).toEqual(WHITE);
});

test('a page looks the same whatever was rendered before it', async () => {
  const inline = `data:image/png;base64,${blue.toString('base64')}`;
  const html = `<!DOCTYPE html><style>a{font-style:italic}</style><a href="x">Link</a> <span style="font-family:own;color:var(--c)">Text 直</span><img src="${inline}"><input><div style="height:900px"></div>`;
  const probes = [{ html }, { html, fullPage: true }];
  const expected = await Promise.all(probes.map((probe) => render(probe)));

  for (const earlier of [
    { html: '<body style="background:red">', width: 700, height: 900, transparent: true, printMode: true },
    { html: '<html lang="zh" dir="rtl" style="zoom:2"><body link="red" text="red" bgcolor="blue">Quirks' },
    { html: `<meta http-equiv="Content-Security-Policy" content="default-src 'none'">` },
    {
      html: '<meta name="color-scheme" content="dark"><meta name="viewport" content="width=50"><base href="http://a.invalid/">',
    },
    {
      html: '<style>@font-face{font-family:own;src:local("Liberation Mono")} @property --c{syntax:"<color>";inherits:true;initial-value:red}</style><p style="font-family:own">x',
    },
    { html: '<div style="height:5000px"></div><input autofocus>' },
    {
      html: '<html style="scroll-snap-type:y mandatory"><div style="height:500px"></div><p style="height:900px;scroll-snap-align:start">',
    },
    {
      html: '<style>:root{color-scheme:dark;font-size:40px;overflow:scroll;writing-mode:vertical-rl}</style>x',
    },
    { html: '<body marginwidth=40 marginheight=40 dir=rtl><svg><set attributeName="x" to="1"/></svg>' },
    { html: '<dialog open>x</dialog><plaintext>never closed' },
  ]) {
    for (const [index, probe] of probes.entries()) {
      await render({ ...probe, ...earlier });
      expect((await render(probe)).bytes.equals(expected[index].bytes), earlier.html).toBe(true);
    }
  }
});

test('a page that was printed leaves nothing for the next image', async () => {
  await renderPdf(rig.sidecar, {
    html: '<body style="background:red">',
    css: '@page{size:A6}',
    footerTemplate: 'Foot',
  });
  expect(new Set((await render({ html: '<p></p>' })).data)).toEqual(new Set([255]));
});

test.each([
  ['<SCRIPT\n>', true],
  ['<img src=x onerror = "go()">', true],
  ['<svg/onload=go()>', true],
  ['<noscript>Off</noscript>', true],
  ['<iframe srcdoc="">', true],
  ['<style>@media (scripting: none){}</style>', true],
  ['<meta http-equiv=refresh content=1>', true],
  [
    '<meta http-equiv="Content-Type" content="text/html"><p>A script is only a word, as is &lt;script&gt;',
    false,
  ],
])('%j needs a context of its own: %s', (html, expected) => {
  expect(needsOwnContext(html)).toBe(expected);
});
