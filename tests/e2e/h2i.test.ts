import { readFileSync } from 'node:fs';
import { PDFDocument } from '@cantoo/pdf-lib';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { colourAt, COLOURS, discs, quadrants } from './pictures.ts';
import { eventually, hasFocus, naturalSize, studio, useSite } from './studio.ts';

const { wp, open, upload, stored, visitAs } = useSite();

const config = (page) => page.evaluate(() => window.davixH2i);
const tokenButton = (modal, token: string) => modal.panel.getByTitle(token, { exact: true });

test('a card is previewed at a preset size and added to the library', async () => {
  const modal = await open([]);
  const preset = (await config(modal.page)).sizePresets.find(({ width, height }) => width === height);
  await modal.write('HTML', '<div></div>');
  await modal.write('CSS', `div { height: 100vh; background: rgb(${COLOURS.green}) }`);
  await modal.field(/^Size/).selectOption({ label: preset.label });
  await modal.field('Format').selectOption('webp');
  await modal.previewShows(new RegExp(`WebP · ${preset.width} × ${preset.height}`));
  await eventually(() => naturalSize(modal.panel.getByAltText('Preview'))).toEqual([
    preset.width,
    preset.height,
  ]);

  await modal.field('Title').fill('Spring sale');
  await modal.button('Add to the library').click();
  await modal.ended('1 file saved.');
  const [id] = await modal.savedIds();
  const card = await stored(id);
  expect(card).toMatchObject({ format: 'webp', width: preset.width, height: preset.height });
  expect(await colourAt(card.path, 0.5, 0.5)).toBe('green');
  await modal.page.locator(`#post-${id}`, { hasText: 'Spring sale' }).waitFor();

  await modal.button('Done').click();
  await modal.page.getByRole('button', { name: 'Create from HTML' }).click();
  expect(await modal.source('CSS')).toContain('100vh');
});

test("a clicked token lands at the cursor, and takes each attachment's own value", async () => {
  const ids = [
    await upload('upright.png', quadrants().png()),
    await upload('mirrored.png', sharp(await quadrants().png().toBuffer()).rotate(180)),
  ];
  const modal = await open(ids);
  await modal.tab('H2I').click();
  await modal.write('CSS', 'img { width: 100vw; height: 100vh }');
  await modal.write('HTML', '<img src="">');
  await modal.page.keyboard.press('ArrowLeft');
  await modal.page.keyboard.press('ArrowLeft');
  await tokenButton(modal, '{{attachment.url}}').click();
  const editor = modal.panel.getByRole('textbox', { name: 'HTML', exact: true });
  expect(await modal.source('HTML')).toContain('<img src="{{attachment.url}}">');
  expect(await hasFocus(editor)).toBe(true);

  await modal.button('Save 2 copies').click();
  await modal.ended('2 files saved.');
  const cards = await Promise.all((await modal.savedIds()).map(stored));
  expect(await Promise.all(cards.map(({ path }) => colourAt(path, 0.2, 0.2)))).toEqual(['red', 'yellow']);
});

test('a PDF gets its paper, and cannot replace an image', async () => {
  const modal = await open([await upload('for-pdf.png', discs(1).png())]);
  await modal.tab('H2I').click();
  const replace = modal.panel.getByRole('radio', { name: 'Replace the original' });
  await replace.check();
  await modal.field('Format').selectOption('pdf');
  expect(await replace.isDisabled()).toBe(true);
  await modal.field('Paper').selectOption('a4');
  await modal.field('Landscape').check();
  await modal.write('HTML', '<h1>Menu</h1>');
  await modal.previewShows(/^PDF/);
  const link = await modal.panel.getByRole('link', { name: 'Open in a new tab' }).getAttribute('href');
  expect((await modal.page.request.get(link)).headers()['content-type']).toBe('application/pdf');

  await modal.button('Save 1 copy').click();
  await modal.ended('1 file saved.');
  const { path } = await wp.attachment((await modal.savedIds())[0]);
  const { width, height } = (await PDFDocument.load(readFileSync(path))).getPage(0).getSize();
  expect(Math.abs(width - 842) + Math.abs(height - 595)).toBeLessThan(4);
});

test('with highlighting off the editors are text boxes, and too much HTML is refused unsent', async () => {
  onTestFinished(wp.addPlugin("add_filter( 'pre_option_davix_h2i_h2i_max_payload_kb', fn () => 2 );"));
  const editor = await wp.createUser('editor');
  await wp.php("update_user_meta( $args['id'], 'syntax_highlighting', 'false' );", { id: editor.id });
  const modal = studio(await visitAs(editor, 'upload.php?mode=list&davix_h2i_ids='));
  const html = modal.panel.getByRole('textbox', { name: 'HTML', exact: true });
  await html.fill('<p>Hello </p>');
  await html.evaluate((box: HTMLTextAreaElement) => box.setSelectionRange(9, 9));
  const sent = modal.page.waitForRequest((request) =>
    request.postData()?.includes('<p>Hello {{site.name}}</p>'),
  );
  await tokenButton(modal, '{{site.name}}').click();
  await sent;

  // The limit counts bytes, and each of these takes two.

  await html.fill('é'.repeat(1100));
  await modal.panel.getByText('this site allows').waitFor();
  expect(await modal.button('Add to the library').isDisabled()).toBe(true);
});
