import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, vi } from 'vitest';
import { type Listener, startListener } from './listener.ts';
import { type Client, type PostOptions, type Sidecar, startSidecar } from './sidecar.ts';

export const RED = [255, 0, 0];
export const GREEN = [0, 128, 0];
export const BLUE = [0, 0, 255];
export const WHITE = [255, 255, 255];

/** The fields of the smallest useful render. */
export const SMALL = { action: 'image', width: 200, height: 100 };

/** For one test file: a sidecar, and a listener that is the only place its pages may reach. */
export function useSidecarWithSite(env: Record<string, string> = {}) {
  const rig = {} as { sidecar: Sidecar; site: Listener };
  beforeAll(async () => {
    rig.site = await startListener();
    rig.sidecar = await startSidecar({ H2I_OFFLINE: 'false', H2I_ALLOW_HOSTS: rig.site.endpoint, ...env });
  });
  afterAll(async () => {
    await rig.site.close();
    await rig.sidecar.stop();
  });
  return rig;
}

export function eventually(assertion: () => unknown): Promise<unknown> {
  return vi.waitFor(assertion, { timeout: 45_000, interval: 50 });
}

export async function readPixels(bytes: Buffer) {
  const { data, info } = await sharp(bytes).raw().toBuffer({ resolveWithObject: true });
  const at = (x: number, y: number) => {
    const start = (y * info.width + x) * info.channels;
    return [...data.subarray(start, start + info.channels)];
  };
  return { data, width: info.width, height: info.height, at };
}

async function renderFile(client: Client, fields: Record<string, unknown>, options?: PostOptions) {
  const { status, body } = await client.post('/v1/h2i', fields, options);
  expect(status, JSON.stringify(body)).toBe(200);
  return { body, warnings: body.warnings as string[], bytes: (await client.get(body.url)).bytes };
}

export async function renderImage(client: Client, fields: Record<string, unknown>, options?: PostOptions) {
  const file = await renderFile(client, { ...SMALL, ...fields }, options);
  return { ...file, ...(await readPixels(file.bytes)) };
}

/** Renders a PDF and reads it back with Poppler. */
export async function renderPdf(client: Client, fields: Record<string, unknown>, options?: PostOptions) {
  const file = await renderFile(client, { action: 'pdf', ...fields }, options);
  const poppler = (tool: string, ...args: string[]) =>
    execFileSync(tool, args, { input: file.bytes, maxBuffer: 1e8 });
  const info = poppler('pdfinfo', '-').toString();
  const [, width, height] = /Page size: +([\d.]+) x ([\d.]+)/.exec(info)!.map(Number);
  return {
    ...file,
    info,
    /** In points. */
    size: [width!, height!],
    pages: Number(/Pages: +(\d+)/.exec(info)![1]),
    text: () => poppler('pdftotext', '-', '-').toString(),
    fonts: () => poppler('pdffonts', '-').toString(),
    /** Each page's words, with their boxes in points. */
    words: () =>
      poppler('pdftotext', '-bbox', '-', '-')
        .toString()
        .split('<page ')
        .slice(1)
        .map((page) =>
          [...page.matchAll(/xMin="(.+?)" yMin="(.+?)" xMax=".+?" yMax="(.+?)">(.*?)</g)].map(
            ([, left, top, bottom, word]) => ({
              word,
              left: Number(left),
              top: Number(top),
              bottom: Number(bottom),
            }),
          ),
        ),
    picture: (page = 1, dpi = 96) =>
      readPixels(poppler('pdftoppm', '-png', '-r', `${dpi}`, '-f', `${page}`, '-l', `${page}`, '-')),
  };
}

export function solidPng(colour: string): Promise<Buffer> {
  return sharp({ create: { width: 20, height: 20, channels: 3, background: colour } })
    .png()
    .toBuffer();
}

/** A font that looks nothing like the default one, to stand in for a web font. */
export function monoFont(): Buffer {
  return readFileSync(execFileSync('fc-match', ['-f', '%{file}', 'Liberation Mono']).toString());
}

/** An `img` that covers the viewport. */
export function cover(src: string): string {
  return `<img src="${src}" style="position:fixed;inset:0;width:100%;height:100%">`;
}
