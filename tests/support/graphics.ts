/** Families of drawn pictures that look alike and are not copies of each other. */
import sharp from 'sharp';

const draw = (width: number, height: number, body: string) =>
  Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${body}</svg>`);
const png = (svg: Buffer) => sharp(svg).png({ compressionLevel: 1 }).toBuffer();
const text = (x: number, y: number, size: number, words: string, more = '') =>
  `<text x="${x}" y="${y}" font-size="${size}" font-family="Liberation Sans" ${more}>${words}</text>`;
const ramp = (kind: string, colours: string[], more = '') =>
  `<${kind}Gradient id="g" ${more}>${colours
    .map((colour, index) => `<stop offset="${index / (colours.length - 1)}" stop-color="${colour}"/>`)
    .join('')}</${kind}Gradient><rect width="100%" height="100%" fill="url(#g)"/>`;

export const TITLES = [
  'Ten tips for spring',
  'Ten tips for autumn',
  'Our yearly report',
  'Baking bread, part 1',
  'Baking bread, part 2',
  'News',
];
export const NAMES = ['Jane Miller', 'John Miller', 'Aiko Tanaka', 'Maximilian Oberhauser'];

const heading = (title: string) => text(80, 330, 68, title, 'fill="#fff" font-weight="bold"');

export function card(title: string): Promise<Buffer> {
  const brand = `<circle cx="110" cy="100" r="32" fill="#fc3"/>${text(160, 112, 34, 'The Example Journal', 'fill="#fff"')}`;
  const foot = text(80, 560, 28, 'example.org · 5 minute read', 'fill="#cde"');
  return png(
    draw(1200, 630, ramp('linear', ['#1e3a8a', '#7c3aed'], 'y2="1"') + brand + heading(title) + foot),
  );
}

/** `shade` is the opacity of the black that is laid over the photo. */
export function photoCard(photo: Buffer | string, title: string, shade = 0.35): Promise<Buffer> {
  const input = draw(1200, 630, `<rect width="1200" height="630" opacity="${shade}"/>${heading(title)}`);
  return sharp(photo).resize(1200, 630).composite([{ input }]).jpeg({ quality: 88 }).toBuffer();
}

export function certificate(name: string): Promise<Buffer> {
  const line = (y: number, size: number, words: string) =>
    text(560, y, size, words, 'text-anchor="middle" fill="#223"');
  const parts = [
    '<rect width="1120" height="790" fill="#fffdf5"/>',
    '<rect x="36" y="36" width="1048" height="718" fill="none" stroke="#a82" stroke-width="10"/>',
    line(190, 60, 'Certificate of Completion'),
    line(290, 24, 'This is to certify that'),
    line(380, 40, name),
    line(460, 24, 'has completed the course in practical bookbinding'),
    '<circle cx="900" cy="630" r="56" fill="#c93"/><path d="M160 660h260" stroke="#223" stroke-width="2"/>',
  ];
  return png(draw(1120, 790, parts.join('')));
}

export function screenshot(seed: number): Promise<Buffer> {
  const words = 'the of library picture a settings and upload every to page folder is backup with'.split(' ');
  let state = seed * 7919 + 1;
  const word = () => words[(state = (state * 48_271) % 2_147_483_647) % words.length];
  const lines = Array.from({ length: 14 }, (_, row) =>
    text(270, 170 + row * 30, 16, Array.from({ length: 20 }, word).join(' '), 'fill="#222"'),
  );
  const menu = words.slice(0, 9).map((item, row) => text(24, 110 + row * 44, 18, item, 'fill="#eee"'));
  const frame =
    '<rect width="1280" height="720" fill="#fff"/><rect width="220" height="720" fill="#234"/><rect width="1280" height="48" fill="#123"/>';
  return png(draw(1280, 720, frame + menu.join('') + text(270, 115, 30, 'Help') + lines.join('')));
}

const RING = 'M12 2a10 10 0 1 0 .01 0';
const FILE = 'M5 2h10l4 4v16H5z';
export const ICONS = {
  left: 'M21 12H4m7-7-7 7 7 7',
  right: 'M3 12h17m-7-7 7 7-7 7',
  up: 'M12 21V4m-7 7 7-7 7 7',
  ring: RING,
  plus: `${RING}M7 12h10M12 7v10`,
  minus: `${RING}M7 12h10`,
  clock: `${RING}M12 6v6l4 2`,
  file: FILE,
  letter: `${FILE}M8 13h8M8 17h8`,
  home: 'M3 11l9-8 9 8v10H3zM9 21v-8h6v8',
};

export function icon(path: string, colour = '#000', side = 128): Promise<Buffer> {
  const stroke = `fill="none" stroke="${colour}" stroke-width="2"`;
  return png(draw(side, side, `<path transform="scale(${side / 24})" d="${path}" ${stroke}/>`));
}

export function gradients(): Promise<Buffer[]> {
  const all = [
    ramp('linear', ['#000', '#fff']),
    ramp('linear', ['#036', '#9cf']),
    ramp('linear', ['#f00', '#ff0', '#00f'], 'y2="1"'),
    ramp('linear', ['#000', '#fff', '#000'], 'x2="0" y2="1"'),
    ramp('radial', ['#fff', '#000']),
    ramp('radial', ['#eee', '#333'], 'r=".6"'),
  ];
  return Promise.all(all.map((body) => png(draw(600, 400, body))));
}
