import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compileTemplate } from '../../../sidecar/templates/fill.ts';
import { describeTemplateError } from '../../../sidecar/templates/syntax.ts';
import { RED, renderImage, renderPdf, SMALL, useSidecarWithSite } from '../../support/rendering.ts';

const fillTemplate = (source, data, language) => compileTemplate(source, language)(data);

describe('filling', () => {
  test.each([
    ['{{a}} {{{a}}}', { a: '<b>' }, '&lt;b&gt; <b>', []],
    [
      '{{post.title}}|{{zero}}|{{none}}|{{no}}',
      { post: {}, zero: 0, none: null, no: false },
      '|0||false',
      ['post.title'],
    ],
    ['p{color:{{a}}} b{c:{{{a}}}}', { a: 'red' }, 'p{color:red} b{c:red}', []],
    ['{{#if a}}{{a}}{{else}}{{b}}{{/if}}', {}, '', ['b']],
    [
      '{{#each rows as |row|}}{{@index}}{{row.n}}{{../unit}}{{m}} {{/each}}',
      { rows: [{ n: 5 }], unit: 'g' },
      '05g ',
      ['m'],
    ],
    ['{{#each rows}}{{this}}{{/each}}{{#each gone}}x{{/each}}', { rows: [1, 2] }, '12', ['gone']],
    [
      '{{[first name]}} {{lookup list 1}} {{log}} \\{{kept}}',
      { 'first name': 'Zoë', list: ['a', 'b'], log: 'L' },
      'Zoë b L {{kept}}',
      [],
    ],
    ['a\n  {{#if on}}\nb {{~on~}} c\n  {{/if}}\n', { on: 1 }, 'a\nb1c\n', []],
    [
      '{{a.constructor}}{{__proto__}}{{#with a.constructor}}{{name}}{{/with}}',
      { a: 'text' },
      '',
      ['a.constructor', '__proto__'],
    ],
  ])('%j with %j', (source, data, text, missing) => {
    expect(fillTemplate(source, data, 'html')).toEqual({ text, missing, warnings: [] });
  });

  test('in CSS, colours and URLs stay as they are', () => {
    const data = { colour: 'rgb(1, 2, 3)', url: 'https://a.test/b.png?c=1&d=2' };
    expect(fillTemplate('{{colour}} url({{url}})', data, 'css').text).toBe(`${data.colour} url(${data.url})`);
  });

  test('no value can open a tag, or leave its attribute, string or declaration', () => {
    const values = fc.string({ unit: fc.constantFrom(...'<>"\'{};\\\n*/a ') });
    fc.assert(
      fc.property(values, (value) => {
        expect(fillTemplate('{{value}}', { value }, 'html').text).not.toMatch(/[<>"']/);
        expect(fillTemplate('{{value}}', { value }, 'css').text).not.toMatch(/[<>"'{};\n*]|\\(?!0000)/);
      }),
      { seed: 1 },
    );
  });

  test.each([
    ['a\r\nb\r\n{{x}', /^line 3: syntax error/],
    ['a\n{{#if x}}b', /^line 2: a block or a {{ is never closed/],
    ['a\n{{#if x}}{{/each}}', /^line 2: if doesn't match each$/],
    ['a\n{{shout x}}', /^line 2: unknown helper shout$/],
    ['{{> header}}', /partial header could not be found/],
  ])('%j is explained', (source, message) => {
    let thrown;
    try {
      fillTemplate(source, {}, 'html');
    } catch (error) {
      thrown = error;
    }
    expect(describeTemplateError(thrown)).toMatch(message);
  });
});

describe('/v1/h2i', () => {
  const rig = useSidecarWithSite();
  const post = (fields) => rig.sidecar.post('/v1/h2i', { ...SMALL, ...fields });

  test('with data, html and css are templates, in JSON and in multipart', async () => {
    const data = { title: '<script>Tom & "Jerry"', colour: '#f00' };
    const fields = {
      html: '<p>{{title}}{{absent}}',
      css: 'body{background:{{colour}}} p::after{content:"{{title}}"}',
      data,
    };
    const pdf = await renderPdf(rig.sidecar, fields);
    expect([pdf.text().trim(), pdf.warnings]).toEqual([
      data.title.repeat(2),
      ['The data has no value for {{absent}}.'],
    ]);
    expect((await renderImage(rig.sidecar, fields, { files: [] })).at(199, 99)).toEqual(RED);
  });

  test('without data, braces are plain text', async () => {
    expect((await renderPdf(rig.sidecar, { html: '{{title}} {{#' })).text().trim()).toBe('{{title}} {{#');
  });

  test('a syntax error is a 400 that names the field and the line', async () => {
    const { status, body } = await post({ html: 'x', css: 'a{}\n{{oops', data: {} });
    expect([status, body.code, body.message]).toEqual([
      400,
      'invalid_template',
      expect.stringMatching(/css template.*line 2/),
    ]);
  });

  test('a template that runs away is stopped, while the sidecar keeps answering', async () => {
    const loops = (depth: number, inside: string) =>
      '{{#each @root.list}}'.repeat(depth) + inside + '{{/each}}'.repeat(depth);
    const data = { list: Array(100).fill(0) };
    const endless = post({ html: loops(8, ''), data });
    await renderImage(rig.sidecar, { html: '{{a}}', data: { a: 1 } });
    expect((await endless).body).toMatchObject({
      code: 'invalid_template',
      message: expect.stringContaining('more than 5 s'),
    });
    expect((await post({ html: loops(2, 'x'.repeat(1000)), data })).body.code).toBe('html_too_large');
    expect((await post({ html: '{{#*inline "a"}}{{> a}}{{/inline}}{{> a}}', data })).body.code).toBe(
      'invalid_template',
    );
  });
});
