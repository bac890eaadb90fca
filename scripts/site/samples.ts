import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp, { type Sharp } from 'sharp';

export interface Sample {
  path: string;
  title: string;
}

interface Scene {
  sky: [string, string];
  sun: { x: number; y: number; colour: string };
  /** From the far ridge to the near one. */
  ridges: string[];
  /** Shapes the ridges. */
  seed: number;
}

const WIDTH = 1800;
const HEIGHT = 1200;

const DUSK: Scene = {
  sky: ['#35286b', '#ffa35c'],
  sun: { x: 1250, y: 480, colour: '#fff0bd' },
  ridges: ['#c4607a', '#8c4372', '#552f63', '#2a1d45'],
  seed: 2,
};
const FJORD: Scene = {
  sky: ['#2d7fc4', '#dff3fb'],
  sun: { x: 330, y: 210, colour: '#ffffff' },
  ridges: ['#9cc4dc', '#5f9bb8', '#2f7187', '#14495a'],
  seed: 7,
};
const DUNES: Scene = {
  sky: ['#0b1433', '#33477f'],
  sun: { x: 820, y: 260, colour: '#e9eeff' },
  ridges: ['#7d5a55', '#b07a54', '#d99c5b', '#f2c377'],
  seed: 13,
};

function ridge(colour: string, index: number, seed: number): string {
  const points = Array.from({ length: WIDTH / 10 + 1 }, (_, step) => {
    const waves = [1, 2.3, 5.1, 11.7, 23].map(
      (frequency) => Math.sin((step / 38) * frequency + seed * (index + 1) * frequency) / frequency,
    );
    return `${step * 10},${560 + index * 150 + 85 * waves.reduce((sum, wave) => sum + wave)}`;
  });
  return `<polygon fill="${colour}" points="0,${HEIGHT} ${points.join(' ')} ${WIDTH},${HEIGHT}"/>`;
}

function landscape({ sky, sun, ridges, seed }: Scene): Sharp {
  return sharp(
    Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}">
      <linearGradient id="sky" x2="0" y2="0.6"><stop stop-color="${sky[0]}"/><stop offset="1" stop-color="${sky[1]}"/></linearGradient>
      <radialGradient id="glow"><stop stop-color="${sun.colour}" stop-opacity="0.7"/><stop offset="1" stop-color="${sun.colour}" stop-opacity="0"/></radialGradient>
      <rect width="100%" height="100%" fill="url(#sky)"/>
      <circle cx="${sun.x}" cy="${sun.y}" r="330" fill="url(#glow)"/>
      <circle cx="${sun.x}" cy="${sun.y}" r="95" fill="${sun.colour}"/>
      ${ridges.map((colour, index) => ridge(colour, index, seed)).join('')}
    </svg>`),
  );
}

const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" width="400" height="400">
  <circle cx="200" cy="200" r="176" fill="#2271b1" stroke="#fff" stroke-width="20"/>
  <path d="M80 270 165 130l50 80 35-45 70 105z" fill="#fff"/>
</svg>`;

const PICTURES: [file: string, title: string, draw: () => Sharp][] = [
  ['logo.png', 'Logo', () => sharp(Buffer.from(LOGO)).png()],
  ['night-dunes.png', 'Night dunes', () => landscape(DUNES).png()],
  ['fjord-brighter.jpg', 'Fjord, brighter', () => landscape(FJORD).modulate({ brightness: 1.1 }).jpeg()],
  ['fjord.jpg', 'Fjord', () => landscape(FJORD).jpeg({ quality: 95 })],
  ['dusk-small.jpg', 'Dusk, small copy', () => landscape(DUSK).resize(720).jpeg({ quality: 60 })],
  ['dusk.jpg', 'Dusk', () => landscape(DUSK).jpeg({ quality: 95 })],
];

/** Draws the pictures that a new site starts with. Two pairs of them are near-duplicates. */
export function drawSamples(folder: string): Promise<Sample[]> {
  mkdirSync(folder, { recursive: true });
  return Promise.all(
    PICTURES.map(async ([file, title, draw]) => {
      const path = join(folder, file);
      writeFileSync(path, await draw().toBuffer());
      return { path, title };
    }),
  );
}
