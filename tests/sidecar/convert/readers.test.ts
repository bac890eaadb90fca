import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { parseFragment } from 'parse5';
import { expect, onTestFinished, test } from 'vitest';
import { DocumentParser } from '../../../sidecar/documents/document-parser.ts';
import { markdownWriter } from '../../../sidecar/documents/docx/markdown.ts';
import { elementsOf, escapeHtml, textOf } from '../../../sidecar/documents/html-tree.ts';
import { kindByContent } from '../../../sidecar/documents/kinds.ts';
import { eastAsianFont } from '../../../sidecar/documents/page/writing-systems.ts';
import { readJson } from '../../../sidecar/documents/readers/json.ts';
import { readMarkdown } from '../../../sidecar/documents/readers/markdown.ts';
import { readText } from '../../../sidecar/documents/readers/text.ts';
import { readXml } from '../../../sidecar/documents/readers/xml.ts';

const context = { warn: expect.unreachable, maxPages: 100 };
const SEEDED = { seed: 7, numRuns: 150 };
const linesOf = ({ html }) =>
  elementsOf(parseFragment(html))
    .filter(({ tagName }) => tagName === 'div')
    .map(textOf);
const awkward = fc
  .array(fc.constantFrom(...'<>&"\'`*_[]()#|~$\\!-+=1.ab ', '</span>', '&amp;', '<b>'), { minLength: 1 })
  .map((parts) => parts.join(''));

test.each([
  ['markdown', '---\ntitle: A\nauthor: B\n---\n\nSome text.'],
  ['markdown', '<p align="center">Logo</p>\n\n# Title'],
  ['markdown', 'See [this](a.md).'],
  ['html', '<?xml version="1.0"?>\n<html><body>a'],
  ['html', '<h1>Title</h1>'],
  ['xml', '<feed><entry/></feed>'],
  ['json', ' [1, 2]'],
  ['json', '{"a":1}\n{"a":2}'],
  ['yaml', '# settings\nname: a\nports:\n  - 80'],
  ['csv', 'a;b\n"1;2";3'],
  ['tsv', 'a\tb\n1\t2'],
  ['text', 'Dear Ann, hello.\nWell, goodbye.'],
  ['text', '[12:00] started\n[12:01] stopped'],
])('%s is known by its content: %j', (kind, text) => {
  expect(kindByContent(text)).toBe(kind);
});

test('any JSON value is printed as the same value', () => {
  const survives = (json: string) =>
    void expect(JSON.parse(linesOf(readJson(json, context)).join('\n'))).toEqual(JSON.parse(json));
  fc.assert(fc.property(fc.json({ stringUnit: 'grapheme' }), survives), SEEDED);
});

test('any line of text is printed as itself', () => {
  fc.assert(
    fc.property(awkward, (line) => void expect(linesOf(readText(`x${line}`, context))).toEqual([`x${line}`])),
    SEEDED,
  );
});

test("any paragraph's text survives the way to Markdown and back", () => {
  const [write, markdown] = [markdownWriter(), new MarkdownIt({ html: true })];
  const survives = (text: string) =>
    void expect(textOf(parseFragment(markdown.render(write(`<p>${escapeHtml(text)}</p>`)))).trim()).toBe(
      text.replace(/ +/g, ' ').trim(),
    );
  fc.assert(fc.property(awkward, survives), { ...SEEDED, numRuns: 500 });
});

test('XML is indented where its spaces do not matter, and a plain entity stays a name', () => {
  const xml = '<!DOCTYPE a [<!ENTITY e "x">]><a><!-- <c> --><b t="1>2"> &e; <i/></b><c><d></d></c></a>';
  expect(linesOf(readXml(xml, context)).slice(1)).toEqual([
    '<a>',
    '  <!-- <c> -->',
    '  <b t="1>2"> &e; <i/></b>',
    '  <c>',
    '    <d></d>',
    '  </c>',
    '</a>',
  ]);
});

test.each([
  ['$a_1 * b_2 * c$', 1],
  ['$$\na\n- b\n=\nc\n$$', 1],
  ['> $$\n> a\n> $$', 1],
  ['```math\na\n```', 1],
  ['From $5 to $10, or US$3/US$4', 0],
  ['`$a$` and \\$b$', 0],
  ['Set $HOME and $PATH', 0],
])('%j has %d formulas', (text, count) => {
  expect(readMarkdown(text, context).html.split('class="katex"')).toHaveLength(count + 1);
});

test.each([
  ['直す', undefined, 'JP'],
  ['直接', undefined, 'SC'],
  ['直接說', undefined, 'TC'],
  ['直接', 'ja-JP', 'JP'],
])('%s in the language %s is set in the %s font', (text, lang, region) => {
  expect(eastAsianFont(text, lang)).toBe(`Noto Sans CJK ${region}`);
});

test('a document that takes too long to read is stopped', async () => {
  const folder = await mkdtemp(path.join(tmpdir(), 'h2i-test-'));
  const { execArgv } = process;
  process.execArgv = ['--import', 'tsx'];
  const parser = new DocumentParser(1);
  onTestFinished(async () => {
    parser.close();
    process.execArgv = execArgv;
    await rm(folder, { recursive: true });
  });
  const file = { path: path.join(folder, 'a'), name: 'a.md', family: 'text', folder, limits: {} };
  await writeFile(file.path, '# a\n'.repeat(1e6));
  await expect(parser.forPrint(file, {}, new AbortController().signal)).rejects.toThrow(
    /takes more than 0.001 s to read/,
  );
});
