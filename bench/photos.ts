import { readdirSync } from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';

/** Debian's mate-backgrounds, lomiri-wallpapers-16.04 and lomiri-wallpapers-20.04 put their pictures here. */
const FOLDER = '/usr/share/backgrounds';

/** Drawings, and other sizes of a picture that is already in the list. */
const NOT_PHOTOS =
  /Elephants_|GreenTraditional|umang|Fossa|2004default|firstgeneration|rhythm|string|the-mouse/;

/** Every photo as its package has it, in a fixed order. */
export function photoPaths(): string[] {
  const photos = readdirSync(FOLDER, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name.endsWith('.jpg') && !NOT_PHOTOS.test(entry.name))
    .map((entry) => path.join(entry.parentPath, entry.name))
    .sort();
  if (photos.length < 20)
    throw new Error(`${FOLDER} has only ${photos.length} photos; the benchmarks need 20.`);
  return photos;
}

/** Photos of 6 megapixels and more, stored as a camera does: baseline JPEG of high quality. */
export async function cameraPhotos(count: number): Promise<Buffer[]> {
  const photos: Buffer[] = [];
  for (const file of photoPaths()) {
    const { width, height } = await sharp(file).metadata();
    if (width * height < 6e6 || photos.length === count) continue;
    photos.push(await sharp(file).jpeg({ quality: 95, optimiseCoding: false }).toBuffer());
  }
  return photos;
}

/** The photos among the pictures of Debian's plasma-workspace-wallpapers. */
const PLASMA_PHOTOS = [
  'BytheWater',
  'ColdRipple',
  'ColorfulCups',
  'DarkestHour',
  'EveningGlow',
  'FallenLeaf',
  'Grey',
  'Kite',
  'OneStandsOut',
  'Path',
  'summer_1am',
].map((name) => `/usr/share/wallpapers/${name}/contents/images/2560x1600.jpg`);

/** 40 different photos, dealt in turn to the half that thresholds are chosen on and the half that is reported. */
export function photoHalves(): Record<'tuning' | 'reporting', string[]> {
  const photos = [...photoPaths().filter((file) => !file.includes('Painting-Colors')), ...PLASMA_PHOTOS];
  return {
    tuning: photos.filter((_, index) => index % 2 === 1),
    reporting: photos.filter((_, index) => index % 2 === 0),
  };
}
