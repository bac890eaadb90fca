import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { findBrowser } from '../../sidecar/render/find-browser.ts';
import type { TestSite } from './site-setup.ts';
import type { User } from './wordpress.ts';

export const DESKTOP = { viewport: { width: 1366, height: 800 } };
export const PHONE = { viewport: { width: 375, height: 700 }, isMobile: true, hasTouch: true };

/** Long enough for a loaded machine. Nothing that passes waits for it. */
export const PATIENCE = { timeout: 40_000 };

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

export const launchBrowser = () =>
  chromium.launch({
    executablePath: findBrowser(process.env.H2I_CHROMIUM, process.env.PATH),
    // WordPress's admin asks Gravatar and others for pictures; the tests reach only the local site.
    args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost', '--disable-gpu'],
  });

interface VisitOptions extends BrowserContextOptions {
  /** HTTP statuses that the test provokes. Chromium logs each of them as an error. */
  expectedStatuses?: number[];
}

/**
 * Gives a test file a browser. The returned function opens an admin page as a user, in a fresh profile,
 * and fails the test if the page logs an error or a deprecation.
 */
export function useBrowser(site: TestSite) {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  return async function visit(
    user: User,
    path: string,
    { expectedStatuses = [], ...options }: VisitOptions = {},
  ) {
    const context = await browser.newContext({ ...DESKTOP, reducedMotion: 'reduce', ...options });
    context.setDefaultTimeout(PATIENCE.timeout);
    await context.addCookies(
      user.cookie.split('; ').map((cookie) => {
        const [name, value] = cookie.split(/=(.*)/);
        return { name, value, url: site.siteUrl };
      }),
    );

    const problems: string[] = [];
    context.on('weberror', (error) => problems.push(String(error.error().stack)));
    context.on('console', (message) => {
      const text = message.text();
      const isExpected =
        text.includes('ERR_NAME_NOT_RESOLVED') ||
        message.location().url.endsWith('/favicon.ico') ||
        expectedStatuses.some((status) => text.includes(`status of ${status}`));
      const isProblem = message.type() === 'error' || /is deprecated since version/.test(text);
      if (isProblem && !isExpected) problems.push(`${text} (${message.location().url})`);
    });
    onTestFinished(async () => {
      await context.close();
      expect(problems).toEqual([]);
    });

    const page = await context.newPage();
    await page.goto(`${site.siteUrl}/wp-admin/${path}`);
    return page;
  };
}

/** What axe-core rates serious or critical inside `selector`. */
export async function accessibilityFindings(page: Page, selector: string) {
  if (!(await page.evaluate('Boolean(window.axe)'))) await page.evaluate(AXE);
  // Half-faded text would fail the contrast check.
  await page.waitForFunction(
    () => !document.getAnimations().some((animation) => animation instanceof CSSTransition),
  );
  const { violations } = await page.evaluate(
    (include) => window.axe.run(include, { resultTypes: ['violations'] }),
    selector,
  );
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
}
