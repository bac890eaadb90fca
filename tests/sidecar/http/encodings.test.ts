import { describe, expect, test } from 'vitest';
import { SMALL, useSidecarWithSite } from '../../support/rendering.ts';
import { type Reply, type TestFile, toReply } from '../../support/sidecar.ts';

const rig = useSidecarWithSite();

const TEXT = '€“é';
const FORM = 'application/x-www-form-urlencoded';
const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const windows1252 = (text: string) => Buffer.from(text.replace(TEXT, '\x80\x93\xe9'), 'latin1');

const json = JSON.stringify({ ...SMALL, html: TEXT });
const form = (html: Buffer) =>
  `action=image&width=${SMALL.width}&height=${SMALL.height}&html=${html.toString('hex').replace(/../g, '%$&')}`;
const postRaw = (type: string, body: Buffer | string) =>
  fetch(`${rig.sidecar.url}/v1/h2i`, {
    method: 'POST',
    headers: { 'x-api-key': rig.sidecar.apiKey, 'content-type': type },
    body: body as BodyInit,
  }).then(toReply);

async function outcome(reply: Promise<Reply>) {
  const { status, body } = await reply;
  expect(status, JSON.stringify(body)).toBe(200);
  return { picture: (await rig.sidecar.get(body.url)).bytes.toString('base64'), warnings: body.warnings };
}

describe('a body', () => {
  const declared = `<meta charset="windows-1252">${TEXT}`;

  test.each([
    ['JSON in UTF-16', 'application/json', utf16(json)],
    ['JSON in big-endian UTF-16', 'application/json', utf16(json).swap16()],
    ['JSON with a charset', 'application/json; charset=ISO-8859-1', windows1252(json)],
    ['a form with a charset', `${FORM}; charset="Windows-1252"`, form(windows1252(TEXT))],
    ['a form with a page in UTF-16', FORM, form(utf16(TEXT))],
    ['a form with a page that names its encoding', FORM, form(windows1252(declared))],
    ['a form with a page that names its former encoding', FORM, form(Buffer.from(declared))],
  ])('as %s gives the same picture', async (_, type, body) => {
    expect(await outcome(postRaw(type, body))).toEqual(await outcome(postRaw('application/json', json)));
  });

  test.each([
    ['application/json', windows1252(json)],
    [FORM, form(windows1252(TEXT))],
  ])('as %s in an unnamed code page is refused', async (type, body) => {
    expect((await postRaw(type, body)).body).toMatchObject({
      code: 'invalid_body',
      message: expect.stringContaining('not valid UTF-8'),
    });
  });

  test('with a multipart text field that is not UTF-8 says so', async () => {
    const part = (name: string) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n`;
    const send = (html: Buffer) =>
      postRaw(
        'multipart/form-data; boundary=b',
        Buffer.concat([
          Buffer.from(`${part('action')}image\r\n${part('html')}`),
          html,
          Buffer.from('\r\n--b--'),
        ]),
      );
    expect((await send(utf16('<p>Hi'))).body.message).toBe('The field "html" is in UTF-16.');
    expect((await send(windows1252(TEXT))).body.warnings).toEqual([expect.stringContaining('U+FFFD')]);
  });
});

describe.each([
  ['html', undefined, '<meta charset=windows-1252>', `<p>${TEXT}`],
  ['css', '<p>', '@charset "windows-1252";', `p:after{content:"${TEXT}"}`],
  ['assets', '<link rel=stylesheet href=a><p>', '@charset "cp1252";', `p:after{content:"${TEXT}"}`],
  ['assets', '<iframe src=a></iframe>', '<META CHARSET="ISO-8859-1">', `<p>${TEXT}`],
  [
    'assets',
    '<img src=a>',
    '<?xml version="1.0" encoding="windows-1252"?>',
    `<svg xmlns="http://www.w3.org/2000/svg" width="99" height="99"><text y="20">${TEXT}</text></svg>`,
  ],
])('a file in %s, with the page %s,', (field, html, declaration, content) => {
  const render = (bytes: TestFile['bytes']) =>
    outcome(rig.sidecar.post('/v1/h2i', { ...SMALL, html }, { files: [{ field, name: 'a', bytes }] }));

  test('gives the same picture in any encoding, with a warning for a guess', async () => {
    const { picture } = await render(content);
    expect((await render(content.replace(TEXT, 'other'))).picture).not.toBe(picture);
    expect(await render(utf16(content))).toEqual({ picture, warnings: [] });
    expect(await render(windows1252(declaration + content))).toEqual({ picture, warnings: [] });
    expect(await render(windows1252(content))).toEqual({
      picture,
      warnings: [expect.stringContaining('read as Windows-1252')],
    });
  });
});
