import { describe, expect, test } from 'vitest';
import {
  BLUE,
  cover,
  monoFont,
  RED,
  renderImage,
  renderPdf,
  SMALL,
  solidPng,
  useSidecarWithSite,
} from '../../support/rendering.ts';

const rig = useSidecarWithSite();
const render = (fields) => renderImage(rig.sidecar, fields);
const post = async (fields) => (await rig.sidecar.post('/v1/h2i', { ...SMALL, html: 'x', ...fields })).body;
const red = await solidPng('red');
const later = (code: string) => `<body><script>setTimeout(() => { ${code} }, 600)</script>`;
const TURN_RED = 'document.body.style.background = "red";';

describe.each([
  ['without scripts', ''],
  ['with scripts', '<script></script>'],
])('a page %s', (_name, script) => {
  test('has its slow web font in the first image and PDF', async () => {
    const html = `<h1>Heading</h1>${script}`;
    const css = (delayMs = 1000) =>
      `@font-face{font-family:slow;src:url(${rig.site.serve('font/ttf', monoFont(), delayMs)})} h1{font:30px slow}`;
    const [image, pdf] = await Promise.all([
      render({ html, css: css() }),
      renderPdf(rig.sidecar, { html, css: css() }),
    ]);
    const [prompt, fallback] = [
      await render({ html, css: css(0) }),
      await render({ html, css: 'h1{font:30px slow}' }),
    ];
    expect([image.bytes.equals(prompt.bytes), image.bytes.equals(fallback.bytes)]).toEqual([true, false]);
    expect(pdf.fonts()).toContain('LiberationMono');
  });

  test('has its slow background picture', async () => {
    expect(
      (
        await render({
          html: `<body style="background:url(${rig.site.serve('image/png', red, 400)})">${script}`,
        })
      ).at(9, 9),
    ).toEqual(RED);
  });

  test('has its lazy picture from far below, in a full-page image and a PDF', async () => {
    const html = () =>
      `<div style="height:9000px"></div><img loading="lazy" src="${rig.site.serve('image/png', red, 300)}" style="display:block;width:200px;height:100px">${script}`;
    const image = await render({ html: html(), css: 'p{}', fullPage: true });
    expect([image.height, image.at(9, 9050)]).toEqual([9100, RED]);
    const pdf = await renderPdf(rig.sidecar, {
      html: html(),
      css: 'p{}',
      pdfWidth: 400,
      pdfHeight: 1000,
      pdfMargin: 0,
    });
    expect((await pdf.picture(10)).at(9, 50)).toEqual(RED);
  });

  test('has the parts that are only laid out when they come into view', async () => {
    const part = `<div style="content-visibility:auto;contain-intrinsic-size:100px"><div style="height:100px;background:url(${rig.site.serve('image/png', red, 200)})"></div></div>`;
    const { at } = await render({
      html: `<div style="height:3000px"></div>${part}${script}`,
      css: 'p{}',
      fullPage: true,
    });
    expect(at(9, 3050)).toEqual(RED);
  });
});

test('pictures that a script loads on sight are there, on the first screen and far below', async () => {
  const html = (
    gap: number,
  ) => `<div style="height:${gap}px"></div><img style="display:block;width:200px;height:100px"><script>
    new IntersectionObserver(([{ isIntersecting, target }]) => isIntersecting && (target.src ||= '${rig.site.serve('image/png', red, 200)}'))
      .observe(document.images[0])</script>`;
  expect((await render({ html: html(0), css: 'p{}' })).at(9, 50)).toEqual(RED);
  expect((await render({ html: html(1000), css: 'p{}', fullPage: true })).at(9, 1050)).toEqual(RED);
});

test('a page that scrolls without end still finishes', async () => {
  const html =
    '<body style="height:500px"><script>onscroll = () => document.body.style.height = `${scrollY + 1000}px`</script>';
  const { height } = await render({ html, fullPage: true });
  expect(height).toBeGreaterThan(500);
  expect(height).toBeLessThan(4000);
});

test('what a script fetches after the load event is waited for', async () => {
  const url = rig.site.serve('text/plain', 'red', 200);
  const html = `<body><script>onload = async () => document.body.style.background = await (await fetch('${url}')).text()</script>`;
  expect((await render({ html })).at(9, 9)).toEqual(RED);
});

test('connections that stay open for ever do not stop a render', async () => {
  const stream = rig.site.route((response) =>
    response.writeHead(200, { 'Content-Type': 'text/event-stream' }).write(':\n\n'),
  );
  const poll = rig.site.route(() => {});
  const { at, warnings } = await render({
    html: `<body style="background:red"><script>new EventSource('${stream}'); fetch('${poll}')</script>`,
  });
  expect([at(9, 9), warnings]).toEqual([RED, [expect.stringContaining(`"${poll}" was still open`)]]);
});

test('a script and a picture that never arrive are given up on, and the rest of the page is drawn', async () => {
  const [script, picture] = [
    rig.site.route(() => {}),
    rig.site.route((response) => response.writeHead(200).write(red.subarray(0, 20))),
  ];
  const { at, warnings } = await render({
    html: `<img src="${picture}"><script src="${script}"></script><style>body{background:red}</style>`,
    timeout: 12_000,
  });
  expect(at(150, 90)).toEqual(RED);
  expect(warnings).toContain(`"${script}" was not loaded: it did not arrive within 4 s.`);
});

test.each([
  [{ waitForSelector: '#done' }, 'document.body.id = "done";'],
  [{ waitForFunction: 'window.chart.ready' }, 'window.chart = { ready: true };'],
  [{ waitForFunction: 'async () => window.ready;' }, 'window.ready = 1;'],
  [{ delay: 1200 }, ''],
])('%j waits for a late change', async (fields, code) => {
  expect((await render({ html: later(TURN_RED + code), ...fields })).at(9, 9)).toEqual(RED);
});

test.each([
  [{ waitForSelector: '#never', timeout: 500 }, 'timeout', /timed out after 0.5 s while /],
  [{ waitForSelector: '>>' }, 'invalid_parameter', /^waitForSelector must be a CSS selector/],
  [{ waitForFunction: 'if (' }, 'invalid_parameter', /^waitForFunction must be a JavaScript/],
])('%j ends in %s', async (fields, code, message) => {
  expect(await post(fields)).toMatchObject({ code, message: expect.stringMatching(message) });
});

test("dialogs do not block, a worker is not waited for, and a script's error is a warning", async () => {
  const worker = 'new Worker(URL.createObjectURL(new Blob(["setInterval(() => {}, 9)"])));';
  const { at, warnings } = await render({
    html: `<body><script>alert(1); confirm(2); ${worker} ${TURN_RED} missing()</script>`,
  });
  expect([at(9, 9), warnings]).toEqual([
    RED,
    ['A script on the page failed: ReferenceError: missing is not defined'],
  ]);
});

test.each([
  '<form name="fonts"></form><img name="querySelectorAll">',
  '<script>var getComputedStyle = 1, scrollTo = 2, innerHeight = 3</script>',
  '<script>document.documentElement.remove()</script>',
])('%s does not upset the waiting', async (html) => {
  expect((await render({ html, fullPage: true })).height).toBe(100);
});

describe('url in place of html', () => {
  const target = () => rig.site.serve('text/html', cover(rig.site.serve('image/png', red, 200)));

  test('follows redirects by status, script and refresh', async () => {
    for (const url of [
      rig.site.route((response) => response.writeHead(302, { Location: target() }).end()),
      rig.site.serve('text/html', `<script>location.replace('${target()}')</script>`),
      rig.site.serve('text/html', `<meta http-equiv="refresh" content="0;url=${target()}">`),
    ]) {
      expect((await render({ url })).at(9, 9)).toEqual(RED);
    }
  });

  test('reads a page in its declared encoding', async () => {
    const url = rig.site.serve(
      'text/html; charset=windows-1252',
      Buffer.from('<body style="background:blue">Café', 'latin1'),
    );
    expect((await renderPdf(rig.sidecar, { url })).text()).toContain('Café');
    expect((await render({ url })).at(150, 90)).toEqual(BLUE);
  });

  test('an error page, a broken connection or a download is a client error, never a picture', async () => {
    for (const [url, reason] of [
      [`http://${rig.site.endpoint}/none`, 'answered 404'],
      [rig.site.route((response) => response.destroy()), 'connection was reset'],
      [rig.site.serve('application/zip', 'PK'), 'not a page'],
    ]) {
      expect(await post({ html: undefined, url })).toMatchObject({
        code: 'url_unreachable',
        message: expect.stringContaining(reason),
      });
    }
  });
});
