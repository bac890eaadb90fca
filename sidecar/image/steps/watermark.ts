import sharp from 'sharp';
import { toHex, WHITE } from '../colour.ts';
import { fitInside, place, planResize } from '../geometry.ts';
import { readStill } from '../input/read.ts';
import type { Source } from '../input/source.ts';
import { escapeMarkup } from '../markup.ts';
import { asLayer, edit, type Raster, resample, type Size, toRaster, whole } from '../raster.ts';
import type { Job, Step } from './step.ts';

/** Text is measured at this size first: at the size asked for it may be wider than the text engine can draw. */
const TRIAL_FONT_SIZE = 16;
const MAX_TEXT_WIDTH = 30_000;

async function drawLogo(logo: Source, picture: Size, scale: number): Promise<Raster> {
  const side = Math.max(1, Math.round(scale * Math.min(picture.width, picture.height)));
  const { size } = planResize(logo, {
    width: side,
    height: side,
    mode: 'fit',
    enlarge: logo.format === 'svg',
  });
  return readStill(logo, whole(logo), size);
}

async function drawText(text: string, picture: Size, { options, warn }: Job): Promise<Raster | undefined> {
  const { watermarkColor = WHITE, watermarkFontSize, watermarkMargin } = options;
  const markup = `<span foreground="${toHex(watermarkColor)}">${escapeMarkup(text)}</span>`;
  const draw = (fontSize: number) =>
    toRaster(
      sharp({ text: { text: markup, font: `sans-serif ${fontSize.toFixed(2)}`, dpi: 72, rgba: true } }),
    );

  const trial = await draw(TRIAL_FONT_SIZE).catch(() => undefined);
  if (!trial) {
    warn('watermarkText was ignored: it has nothing to draw.');
    return undefined;
  }
  const inside = (side: number) => Math.max(Math.ceil(side / 2), side - 2 * watermarkMargin);
  const room = { width: Math.min(MAX_TEXT_WIDTH, inside(picture.width)), height: inside(picture.height) };
  const largest = TRIAL_FONT_SIZE * Math.min(room.width / trial.width, room.height / trial.height);
  if (largest < watermarkFontSize) warn('The watermark text was made smaller to fit the picture.');
  const drawn =
    largest < TRIAL_FONT_SIZE && largest < watermarkFontSize
      ? trial
      : await draw(Math.min(largest, watermarkFontSize));
  return resample(drawn, whole(drawn), fitInside(drawn, room));
}

export const watermark: Step = async (first, job) => {
  const { watermarkText, watermarkScale, watermarkOpacity, watermarkPosition, watermarkMargin } = job.options;
  const marks = [
    job.logo && (await drawLogo(job.logo, first, watermarkScale)),
    watermarkText?.trim() ? await drawText(watermarkText.trim(), first, job) : undefined,
  ].filter((mark) => mark !== undefined);
  if (marks.length === 0) return undefined;

  const layers = await Promise.all(
    marks.map(async (mark) => {
      const withAlpha = await edit(mark, (image) => image.ensureAlpha());
      const faded = await edit(withAlpha, (image) => image.linear([1, 1, 1, watermarkOpacity], [0, 0, 0, 0]));
      const { left, top } = place(mark, first, watermarkPosition, watermarkMargin);
      return { ...asLayer(faded), left, top };
    }),
  );
  return (frame) =>
    edit(frame, (image) => (frame.channels === 3 ? image.removeAlpha() : image).composite(layers));
};
