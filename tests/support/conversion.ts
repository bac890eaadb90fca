import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { readPixels } from './rendering.ts';
import type { Sidecar, TestFile } from './sidecar.ts';

const run = (tool: string, ...args: string[]) => execFileSync(tool, args, { maxBuffer: 1e8 });
const squeezed = (text: string) =>
  text
    .replace(/[\u202a-\u202e\u200b]/g, '')
    .replace(/\s+/g, ' ')
    .trim();

/** A PDF as Poppler and qpdf see it. Lengths are in points. */
function readBack(file: string) {
  const pages = () =>
    run('pdftotext', '-layout', file, '-').toString().split('\f').slice(0, -1).map(squeezed);
  const titles = (items, depth = 0) =>
    items.flatMap((item) => [[depth, item.title, item.destpageposfrom1], ...titles(item.kids, depth + 1)]);
  return {
    pages,
    /** Without the page numbers. */
    text: () =>
      pages()
        .map((page) => page.replace(/ ?\d+ ?\/ ?\d+$/, ''))
        .join(' '),
    info: (...args: string[]) => run('pdfinfo', ...args, file).toString(),
    fonts: () => run('pdffonts', file).toString(),
    /** Throws for a file with any fault. */
    check: () => run('qpdf', '--check', file),
    /** Each as its depth, title and page. */
    bookmarks: () =>
      titles(JSON.parse(run('qpdf', '--json', '--json-key=outlines', file).toString()).outlines),
    sizes: () =>
      [
        ...run('pdfinfo', '-l', '999', file)
          .toString()
          .matchAll(/size: +([\d.]+) x ([\d.]+)/g),
      ].map((match) => match.slice(1).map((side) => Math.round(Number(side)))),
    /** Runs of text in one style, and pictures, each with its box. */
    parts() {
      run('pdftohtml', '-xml', '-zoom', '1', '-q', file, `${file}.xml`);
      const xml = readFileSync(`${file}.xml`, 'utf8');
      const styles = new Map(
        [...xml.matchAll(/<fontspec id="(\d+)" size="(\d+)".*color="(.*)"/g)].map(([, id, ...style]) => [
          id,
          style,
        ]),
      );
      return xml
        .split('<page ')
        .slice(1)
        .flatMap((page, index) =>
          [
            ...page.matchAll(
              /<(text|image) top="(-?\d+)" left="(-?\d+)" width="(-?\d+)" height="(\d+)"(?: font="(\d+)">(.*)<\/text>)?/g,
            ),
          ].map(([, type, top, left, width, height, font, html = '']) => ({
            type,
            page: index + 1,
            top: Number(top),
            left: Number(left),
            width: Number(width),
            height: Number(height),
            margin: Number(/width="(\d+)"/.exec(page)![1]) - Number(left) - Number(width),
            size: Number(styles.get(font)?.[0]),
            colour: styles.get(font)?.[1],
            link: /href="(.*?)"/.exec(html)?.[1],
            text: html.replace(/<.*?>/g, '').trim(),
          })),
        );
    },
    picture: (page = 1) =>
      readPixels(run('pdftoppm', '-png', '-r', '20', '-f', `${page}`, '-l', `${page}`, file)),
  };
}

/** Calls of /v1/convert. Further files are sent after the first. */
export function converter(rig: { sidecar: Sidecar }) {
  let count = 0;
  const send = (name: string, bytes: TestFile['bytes'], fields = {}, more: TestFile[] = []) =>
    rig.sidecar.post(
      '/v1/convert',
      { to: 'pdf', ...fields },
      { files: [{ field: 'file', name, bytes }, ...more] },
    );
  const answer = async (...request: Parameters<typeof send>) => {
    const { status, body } = await send(...request);
    expect(status, JSON.stringify(body)).toBe(200);
    return body;
  };
  return {
    send,
    answer,
    async toPdf(...request: Parameters<typeof send>) {
      const body = await answer(...request);
      const file = path.join(rig.sidecar.dataDir, `read-back-${++count}.pdf`);
      const { bytes } = await rig.sidecar.get(body.url);
      writeFileSync(file, bytes);
      return { body, bytes, warnings: body.warnings as string[], ...readBack(file) };
    },
  };
}
