import { edit, type Raster } from '../raster.ts';
import { TILE } from './perceptual-distance.ts';

const COLUMNS = 8;
const ROWS = 6;
const GOLDEN_RATIO = 0.618_033_988_75;

function copyTile(from: Raster, left: number, top: number, to: Raster, index: number): void {
  const columns = to.width / TILE;
  const corner = Math.floor(index / columns) * TILE * to.width + (index % columns) * TILE;
  for (let row = 0; row < TILE; row++) {
    const start = ((top + row) * from.width + left) * from.channels;
    from.data.copy(to.data, (corner + row * to.width) * to.channels, start, start + TILE * from.channels);
  }
}

function blank(columns: number, rows: number, channels: 3 | 4): Raster {
  const [width, height] = [columns * TILE, rows * TILE];
  return { data: Buffer.alloc(width * height * channels), width, height, channels };
}

/**
 * A mosaic of tiles from all over the picture, on which to try encodings. The tiles keep the picture's scale,
 * since a smaller copy has other detail, and lie on the codecs' block grid, so each is coded as it would be in place.
 */
export async function sampleOf(raster: Raster): Promise<Raster> {
  const right = Math.max(0, TILE - raster.width);
  const bottom = Math.max(0, TILE - raster.height);
  const picture =
    right || bottom
      ? await edit(raster, (image) => image.extend({ right, bottom, extendWith: 'mirror' }))
      : raster;

  const across = Math.floor(picture.width / TILE);
  const down = Math.floor(picture.height / TILE);
  const takesAll = across * down <= COLUMNS * ROWS;
  const sample = takesAll ? blank(across, down, picture.channels) : blank(COLUMNS, ROWS, picture.channels);
  const count = takesAll ? across * down : COLUMNS * ROWS;
  for (let index = 0; index < count; index++) {
    // Steps of the golden ratio spread evenly and fall in with no pattern that a picture might have.
    const column = takesAll ? index % across : Math.floor((((index + 0.5) * GOLDEN_RATIO) % 1) * across);
    const row = Math.floor(((index + 0.5) / count) * down);
    copyTile(picture, column * TILE, row * TILE, sample, index);
  }
  return sample;
}

/** Both dark and light content show against grey. */
export async function flattened(sample: Raster): Promise<Raster> {
  return sample.channels === 3 ? sample : edit(sample, (image) => image.flatten({ background: '#808080' }));
}

/** A sample as the viewer sees it, restacked as one column of tiles. */
export async function tileColumn(sample: Raster): Promise<Buffer> {
  const opaque = await flattened(sample);
  const across = sample.width / TILE;
  const count = across * (sample.height / TILE);
  const column = blank(1, count, 3);
  for (let index = 0; index < count; index++) {
    copyTile(opaque, (index % across) * TILE, Math.floor(index / across) * TILE, column, index);
  }
  return column.data;
}
