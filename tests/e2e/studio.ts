import type { Locator, Page } from 'playwright-core';
import sharp, { type Sharp } from 'sharp';
import { beforeAll, expect } from 'vitest';
import { PATIENCE, useBrowser } from '../support/browser.ts';
import { workerSite } from '../support/worker-site.ts';
import { wordpress, type User } from '../support/wordpress.ts';

// A replaced file may keep its path.
sharp.cache(false);

export const eventually = <Value>(read: () => Value) => expect.poll(read, PATIENCE);

export const hasFocus = (element: Locator) => element.evaluate((node) => node === document.activeElement);

export const naturalSize = (image: Locator) =>
  image.evaluate((node: HTMLImageElement) => [node.naturalWidth, node.naturalHeight]);

/** A promise that the test resolves when it chooses. */
export function gate() {
  let release: () => void;
  const promise = new Promise<void>((resolve) => (release = resolve));
  return { promise, release };
}

/** Matches a REST route under either kind of permalink. */
export const isRoute = (route: string) => (url: URL | string) =>
  decodeURIComponent(String(url)).includes(`/davix-h2i/v1/${route}`);

/** The modal's parts, found as a user finds them. */
export function studio(page: Page) {
  const dialog = page.getByRole('dialog', { name: 'H2I Studio', exact: true });
  const panel = dialog.getByRole('tabpanel');
  const button = (name: string | RegExp) => dialog.getByRole('button', { name, exact: true });
  const status = panel.getByRole('status').filter({ visible: true });
  return {
    page,
    dialog,
    panel,
    button,
    tab: (name: string) => dialog.getByRole('tab', { name }),
    chip: (name: string) =>
      dialog.getByRole('group', { name: 'Changes to make' }).getByRole('button', { name }),
    field: (label: string | RegExp) =>
      panel.getByLabel(label).and(panel.locator('input:not([type=color]), select')),
    /** Waits until the figures of the preview match. */
    previewShows: (facts: RegExp) => eventually(() => status.textContent()).toMatch(facts),
    /** Waits for a run's last headline, and for its list, which a job loads apart. */
    async ended(headline: string) {
      await dialog.getByRole('heading', { name: headline, exact: true }).waitFor();
      const behind = panel
        .locator('.davix-h2i-job-items')
        .locator('.is-waiting, .is-running, .components-spinner');
      await eventually(() => behind.count()).toBe(0);
    },
    /** Replaces the text of a code editor. */
    async write(editor: string, text: string) {
      await panel.getByRole('textbox', { name: editor, exact: true }).focus();
      await page.keyboard.press('ControlOrMeta+a');
      await page.keyboard.insertText(text);
    },
    /** The text that a code editor shows. */
    source: (editor: string) =>
      panel
        .locator('.CodeMirror', { has: page.getByLabel(editor) })
        .locator('.CodeMirror-code')
        .textContent(),
    async replace(count = '1 file') {
      await panel.getByRole('radio', { name: 'Replace the original' }).check();
      await button(`Replace ${count}`).click();
      await button('Yes, replace').click();
    },
    /** The attachments that the last run saved. */
    savedIds: () =>
      panel
        .getByRole('link', { name: 'View details' })
        .evaluateAll((links: HTMLAnchorElement[]) =>
          links.map((link) => Number(new URL(link.href).searchParams.get('post'))),
        ),
  };
}

/** Chooses attachments in WordPress's picker. */
export async function pick(page: Page, ids: number[]) {
  const picker = page.locator('.davix-h2i-picker');

  for (const id of ids) await picker.locator(`li.attachment[data-id="${id}"]`).click();
  await picker.getByRole('button', { name: 'Select', exact: true }).click();
  await picker.waitFor({ state: 'detached' });
}

const NO_CHIPS = `add_filter( 'default_option_davix_h2i_image_defaults', fn () => array( 'chips' => array(), 'fields' => array() ), 99 );`;

/** The site, a browser and an administrator for a test file. No chip is on at first, unless `stockDefaults`. */
export function useSite({ stockDefaults = false } = {}) {
  const wp = wordpress(workerSite());
  const visitAs = useBrowser(wp.site);
  let admin: User;
  beforeAll(async () => {
    admin = await wp.admin();
    return stockDefaults ? undefined : wp.addPlugin(NO_CHIPS);
  });

  type Options = Parameters<typeof visitAs>[2];
  const visit = (path: string, options?: Options) => visitAs(admin, path, options);
  return {
    wp,
    visit,
    visitAs,
    upload: async (name: string, picture: Sharp | Buffer, fields = {}) =>
      wp.upload(admin, name, Buffer.isBuffer(picture) ? picture : await picture.toBuffer(), fields),
    /** Opens the modal over the list, on these attachments. */
    async open(ids: number[], options?: Options) {
      const modal = studio(await visit(`upload.php?mode=list&davix_h2i_ids=${ids.join()}`, options));
      await modal.panel.waitFor();
      return modal;
    },
    /** The file that WordPress now has for an attachment. */
    async stored(id: number) {
      const { path } = await wp.attachment(id);
      const { format, width, height } = await sharp(path).metadata();
      return { path, format, width, height };
    },
  };
}
