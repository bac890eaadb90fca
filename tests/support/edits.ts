/** What people do to a picture before it comes into a library a second time. */
import sharp, { type Sharp } from 'sharp';
import { edit, fromRaster, type Raster } from '../../sidecar/image/raster.ts';

/** `turn` counts the pictures, so that each gets another corner, colour or side. */
type Step = (picture: Raster, turn: number) => Promise<Raster>;
export type Edit = (picture: Raster, turn: number) => Promise<Buffer>;

const nth = <T>(choices: T[], turn: number) => choices[turn % choices.length]!;

const step =
  (change: (image: Sharp, picture: Raster, turn: number) => Sharp): Step =>
  (picture, turn) =>
    edit(picture, (image) => change(image, picture, turn).removeAlpha());

const resize = (share: number) => step((image, { width }) => image.resize(Math.round(width * share)));
const fit = (side: number) => step((image) => image.resize(side, side, { fit: 'inside' }));
const mirror = step((image) => image.flop());
const turned = step((image, _, turn) => image.rotate(nth([90, 270, 180], turn)));
const brightness = (factor: number) => step((image) => image.modulate({ brightness: factor }));
const exposure = (factor: number, offset = 0) => step((image) => image.linear(factor, offset));
const grey: Step = async (picture) =>
  opened(await fromRaster(picture).greyscale().png({ compressionLevel: 0 }).toBuffer());

const CORNERS = [
  [0, 0],
  [1, 1],
  [1, 0],
  [0, 1],
];
const CENTRE = [[0.5, 0.5]];
const ANYWHERE = [
  [0.2, 0.9],
  [0.75, 0.3],
  [0.35, 0.1],
  [0.9, 0.65],
  [0.1, 0.4],
];

/** Takes shares off the width and the height. A place says how much of each goes on the left and at the top. */
const crop = (across: number, down: number, places: number[][]) =>
  step((image, { width, height }, turn) => {
    const [x = 0, y = 0] = nth(places, turn);
    return image.extract({
      left: Math.floor(width * across * x),
      top: Math.floor(height * down * y),
      width: Math.round(width * (1 - across)),
      height: Math.round(height * (1 - down)),
    });
  });

const square = step((image, { width, height }) =>
  image.resize(Math.min(width, height), Math.min(width, height)),
);

/** The widths, clockwise from the top, are shares of the longer side. */
const border = (shares: number[], colours: string[]) =>
  step((image, { width, height }, turn) => {
    const [top, right, bottom, left] = shares.map((share) => Math.round(share * Math.max(width, height)));
    return image.extend({ top, right, bottom, left, background: nth(colours, turn) });
  });

const label = (paint: string) =>
  `<text x="4" y="36" font-family="Liberation Sans" font-weight="bold" font-size="32" ${paint}>© example.org</text>`;
const MARKS = {
  text: label('fill="#fff" opacity=".75"'),
  outlined: label('fill="#fff" stroke="#000" stroke-width="1.5"'),
  boxed: `<rect width="240" height="50" opacity=".6"/>${label('fill="#fff"')}`,
  logo: '<circle cx="120" cy="25" r="25" fill="#d22"/><path d="M106 37l14-27 14 27z" fill="#fff"/>',
};

const watermark = (mark: string, share: number, places: number[][]) =>
  step((image, { width, height }, turn) => {
    const [x = 0, y = 0] = nth(places, turn);
    const [across, down] = [Math.round(width * share), Math.round((width * share * 50) / 240)];
    const svg = `<svg width="${across}" height="${down}" viewBox="0 0 240 50">${mark}</svg>`;
    const left = Math.round((width - across) * (0.02 + 0.96 * x));
    return image.composite([
      { input: Buffer.from(svg), left, top: Math.round((height - down) * (0.03 + 0.94 * y)) },
    ]);
  });

const saved =
  (save: (image: Sharp) => Sharp, ...steps: Step[]): Edit =>
  async (picture, turn) => {
    for (const each of steps) picture = await each(picture, turn);
    return save(fromRaster(picture)).toBuffer();
  };
const jpeg = (quality: number, ...steps: Step[]) => saved((image) => image.jpeg({ quality }), ...steps);
/** A copy is seldom only edited: it is made smaller and compressed again too. */
const copy = (...steps: Step[]) => jpeg(72, ...steps, resize(0.7));

/** By kind, then by strength. */
export const EDITS: Record<string, Record<string, Edit>> = {
  Resizing: { half: jpeg(82, resize(0.5)), '300 px': jpeg(82, fit(300)), '150 px': jpeg(82, fit(150)) },
  'Heavy compression': {
    'quality 25': jpeg(25),
    'quality 10': jpeg(10),
    'half, quality 20': jpeg(20, resize(0.5)),
  },
  'Format change': {
    WebP: saved((image) => image.webp({ quality: 50, effort: 0 }), resize(0.7)),
    'PNG of 64 colours': saved((image) => image.png({ colours: 64, effort: 1 }), resize(0.4)),
  },
  Greyscale: { greyscale: copy(grey) },
  Brightness: {
    '+20%': copy(brightness(1.2)),
    '-30%': copy(brightness(0.7)),
    '+40%, clipping': copy(exposure(1.4)),
    '+30 levels': copy(exposure(1, 30)),
  },
  Watermark: {
    'text in a corner': copy(watermark(MARKS.text, 0.25, CORNERS)),
    'text in the middle': copy(watermark(MARKS.text, 0.4, CENTRE)),
    'outlined text': copy(watermark(MARKS.outlined, 0.3, ANYWHERE)),
    'text on a box': copy(watermark(MARKS.boxed, 0.28, [...CORNERS, ...ANYWHERE])),
    logo: copy(watermark(MARKS.logo, 0.5, ANYWHERE)),
  },
  Border: {
    thin: copy(border([0.015, 0.015, 0.015, 0.015], ['#fff', '#000', '#c33'])),
    wide: copy(border([0.1, 0.1, 0.1, 0.1], ['#000', '#27a', '#fff', '#888'])),
    unequal: copy(border([0.03, 0.06, 0.16, 0.02], ['#fe9', '#fff', '#000'])),
    bars: copy(border([0.12, 0, 0.12, 0], ['#000', '#fff'])),
  },
  Mirroring: { mirrored: copy(mirror) },
  'Quarter turns': { turned: copy(turned) },
  Crop: {
    '10% off both, anywhere': copy(crop(0.1, 0.1, ANYWHERE)),
    '20% off the width': copy(crop(0.2, 0, [...CORNERS, ...CENTRE])),
    '20% off the height': copy(crop(0, 0.2, [...CORNERS, ...CENTRE])),
    '20% off both, centred': copy(crop(0.2, 0.2, CENTRE)),
    '20% off both, at a corner': copy(crop(0.2, 0.2, CORNERS)),
    '20% off both, anywhere': copy(crop(0.2, 0.2, ANYWHERE)),
  },
  'Centred square': { square: copy(square), '150 px': jpeg(82, square, fit(150)) },
  Combinations: {
    'cropped, mirrored, brighter': copy(crop(0.12, 0.08, ANYWHERE), mirror, brightness(1.15)),
    'square, marked, compressed': jpeg(40, square, watermark(MARKS.text, 0.3, CORNERS)),
    'grey, framed, turned': copy(grey, border([0.04, 0.04, 0.04, 0.04], ['#fff', '#000']), turned),
  },
};

/** A file's pixels, no larger than a picture for the web usually is. */
export async function opened(file: string | Buffer, side = 1024): Promise<Raster> {
  const image = sharp(file).resize(side, side, { fit: 'inside', withoutEnlargement: true }).removeAlpha();
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, channels: 3 };
}
