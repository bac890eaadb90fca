import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { parseFragment } from 'parse5';
import { expect, test } from 'vitest';
import { pagesOf } from '../../../sidecar/documents/docx/pages.ts';
import { readDocx } from '../../../sidecar/documents/docx/read.ts';
import { escapeHtml } from '../../../sidecar/documents/html-tree.ts';
import { openOfficeFile } from '../../../sidecar/documents/office-file.ts';
import { cell, docx, item, paragraph, part, run, styled, table } from '../../support/docx.ts';

const BOLD = '<w:b/>';
const BREAK = '<w:r><w:br/></w:r>';
const boldLine = (text: string) => `<w:r><w:rPr>${BOLD}</w:rPr><w:t>${text}</w:t><w:br/></w:r>`;
const footnotes = part('footnotes', `<w:footnote w:id="1">${paragraph('Note')}</w:footnote>`);

async function read(body: string, as: 'markdown' | 'text') {
  const { archive } = await openOfficeFile(docx([body], { 'word/footnotes.xml': footnotes }));
  return pagesOf((await readDocx(archive, { warn: expect.unreachable }, 'extract')).html, as).join();
}

test.each([
  ['<strong>注意：</strong>日本', paragraph(run('注意：', BOLD) + run('日本'))],
  ['**Note:** text', paragraph(run('Note: ', BOLD) + run('text'))],
  ['***Both***.', paragraph(run('Both', `${BOLD}<w:i/>`) + run('.'))],
  ['**Ana**\\\nLisbon', paragraph(boldLine('Ana') + run('Lisbon'))],
  ['End', paragraph(run('End') + BREAK + BREAK + run(' '))],
  ['## **One** line', styled('berschrift2', boldLine('One') + run('line'))],
  ['1\\. May', paragraph(`${run('1')}<w:bookmarkStart w:name="here"/>${run('. May')}`)],
  [
    'See[^1]\\(a)\n\n[^1]: Note',
    paragraph(`${run('See')}<w:r><w:footnoteReference w:id="1"/></w:r>${run('(a)')}`),
  ],
  ['| C:\\\\<br>D |\n| --- |', table([`<w:tc>${paragraph('C:\\')}${paragraph('D')}</w:tc>`])],
  [
    '| <table><tbody><tr><td>a</td><td></td><td>b</td></tr></tbody></table> |\n| --- |',
    table([`<w:tc>${table([cell('a'), cell(''), cell('b')])}</w:tc>`]),
  ],
  [
    '| A | B |\n| --- | --- |\n|  | b |',
    table([cell('A'), cell('B')], ['<w:trPr><w:gridBefore w:val="1"/></w:trPr>', cell('b')]),
  ],
])('DOCX gives the Markdown %j', async (markdown, body) => {
  expect(await read(body, 'markdown')).toBe(markdown);
});

test('plain text keeps list numbers, and every cell in its column', async () => {
  const lines = `<w:tc>${paragraph('a')}${paragraph('b')}</w:tc>`;
  const body = table([cell(''), cell('B')], [lines, cell('c')]) + item(2, 0, 'One') + item(2, 1, 'In');
  expect(await read(body, 'text')).toBe('\tB\na b\tc\n1. One\na) In');
});

test('every letter keeps its emphasis on the way to Markdown and back', () => {
  const lettersOf = (node, within: string[] = []) =>
    node.nodeName === '#text'
      ? [...node.value.replace(/\s/g, '')].map((letter) => [letter, ...within.toSorted()].join(' '))
      : node.childNodes.flatMap((child) =>
          lettersOf(child, /^(strong|em|s)$/.test(node.nodeName) ? [...within, node.nodeName] : within),
        );
  const text = fc
    .string({ unit: fc.constantFrom(...'ab日：(.*€ '), minLength: 1, maxLength: 3 })
    .map(escapeHtml);
  const inside = (tags: string[]) => {
    const [tag, ...inner] = tags;
    const pieces = tag
      ? fc.oneof(
          inside(inner),
          inside(inner).map((html) => `<${tag}>${html}</${tag}>`),
        )
      : fc.oneof({ arbitrary: text, weight: 6 }, fc.constant('<br>'));
    return fc.array(pieces, { minLength: 1, maxLength: 2 }).map((parts) => parts.join(''));
  };
  const markdown = new MarkdownIt({ html: true });
  const survives = (html: string) =>
    void expect(lettersOf(parseFragment(markdown.render(pagesOf(`<p>${html}</p>`, 'markdown')[0])))).toEqual(
      lettersOf(parseFragment(html)),
    );
  fc.assert(fc.property(inside(['strong', 'em', 'u', 's']), survives), { seed: 7, numRuns: 120 });
});
