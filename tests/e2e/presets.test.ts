import { afterEach, expect, test } from 'vitest';
import { accessibilityFindings } from '../support/browser.ts';
import { library } from '../support/library.ts';
import { eventually, hasFocus, useSite } from './studio.ts';

const { open } = useSite();
const wp = library();

afterEach(async () => {
  for (const { id } of await wp.call('presets'))
    await wp.rest(wp.admin, `presets/${id}`, undefined, { method: 'DELETE' });
});

const chosen = (modal) =>
  modal
    .field(/^Preset$/)
    .locator('option:checked')
    .textContent();

async function saveAs(modal, name: string) {
  await modal.button('Save as a preset').click();
  await modal.field('Name of the preset').fill(name);
  await modal.page.keyboard.press('Enter');
}

test('image settings are saved, chosen, overwritten only after a question, and deleted', async () => {
  const modal = await open([await wp.add('preset.png')]);
  await modal.chip('Resize').click();
  await modal.field(/^Width/).fill('200');
  await saveAs(modal, 'Café <small>');
  await eventually(() => chosen(modal)).toBe('Café <small>');

  await modal.chip('Effects').click();
  await modal.field(/^Width/).fill('80');
  await eventually(() => chosen(modal)).toBe('Café <small> (changed)');
  await modal.field(/^Preset$/).selectOption({ label: 'Café <small>' });
  await modal.previewShows(/200 × 150/);
  expect(await modal.chip('Effects').getAttribute('aria-pressed')).toBe('false');

  await modal.field(/^Width/).fill('100');
  await saveAs(modal, 'CAFE <small>');
  await modal.button('Yes, overwrite').waitFor();
  expect(await accessibilityFindings(modal.page, '.davix-h2i-overlay')).toEqual([]);
  await modal.page.keyboard.press('Escape');
  expect(await wp.call('presets')).toMatchObject([{ settings: { fields: { width: 200 } } }]);
  await modal.page.keyboard.press('Enter');
  await modal.button('Yes, overwrite').click();
  await eventually(() => chosen(modal)).toBe('CAFE <small>');
  expect(await wp.call('presets')).toMatchObject([
    { settings: { chips: ['resize'], fields: { width: 100 } } },
  ]);

  await modal.button('Delete the preset').click();
  await modal.button('Yes, delete').click();
  await eventually(() => hasFocus(modal.field(/^Preset$/))).toBe(true);
  expect(await wp.call('presets')).toEqual([]);
});

test('an H2I preset fills the editors, and the tab lists only its own kind', async () => {
  await wp.call('presets', { name: 'Grey', type: 'image', chips: ['effects'] });
  await wp.call('presets', {
    name: 'Card',
    type: 'h2i',
    html: '<p>Card</p>',
    width: 320,
    height: 90,
    format: 'webp',
  });
  const modal = await open([await wp.add('card.png')]);
  await modal.tab('H2I').click();
  await modal.field(/^Preset$/).selectOption({ label: 'Card' });
  await modal.previewShows(/WebP · 320 × 90/);
  expect(await modal.source('HTML')).toContain('<p>Card</p>');
  expect(
    await modal
      .field(/^Preset$/)
      .locator('option')
      .allTextContents(),
  ).toEqual(['None', 'Card']);
  expect(await accessibilityFindings(modal.page, '.davix-h2i-overlay')).toEqual([]);

  await modal.write('CSS', 'p { color: red }');
  await saveAs(modal, 'Red card');
  await eventually(() => chosen(modal)).toBe('Red card');
  expect((await wp.call('presets')).at(-1)).toMatchObject({
    type: 'h2i',
    settings: { html: '<p>Card</p>', css: 'p { color: red }', width: 320 },
  });
});
