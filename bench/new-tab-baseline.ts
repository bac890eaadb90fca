import { text } from 'node:stream/consumers';
import puppeteer, { type Browser } from 'puppeteer-core';
import { listen } from '../sidecar/http/listen.ts';
import { findBrowser } from '../sidecar/render/find-browser.ts';
import { type Client, clientFor } from '../tests/support/sidecar.ts';

interface Fields {
  action: 'image' | 'pdf';
  html: string;
  width: number;
  height: number;
  format: 'png' | 'jpeg';
}

async function render(
  browser: Browser,
  { action, html, width, height, format }: Fields,
): Promise<Uint8Array> {
  const page = await browser.newPage();
  try {
    await page.setViewport({ width, height });
    await page.setContent(html, { waitUntil: 'load' });
    if (action === 'pdf') return await page.pdf({ width, height, printBackground: true });
    return await page.screenshot({ type: format, quality: format === 'jpeg' ? 80 : undefined });
  } finally {
    await page.close();
  }
}

/** The usual way to render, over HTTP and on the sidecar's browser: keep it warm, and open a tab for each request. */
export async function startNewTabBaseline(): Promise<Client & { stop(): Promise<void> }> {
  const executablePath = findBrowser(process.env.H2I_CHROMIUM, process.env.PATH ?? '');
  const browser = await puppeteer.launch({
    executablePath,
    headless: executablePath.endsWith('shell') ? 'shell' : true,
    args: ['--disable-gpu', ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])],
  });
  const listener = await listen(
    (request, response) => {
      text(request)
        .then((body) => render(browser, JSON.parse(body) as Fields))
        .then(
          (bytes) => response.end(bytes),
          (error: unknown) => response.writeHead(500).end(String(error)),
        );
    },
    '127.0.0.1',
    0,
  );
  return {
    ...clientFor(listener.url, 'none'),
    async stop() {
      await listener.close();
      await browser.close();
    },
  };
}
