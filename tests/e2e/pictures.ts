import sharp from 'sharp';

export const COLOURS = {
  red: [220, 30, 30],
  green: [30, 160, 60],
  blue: [30, 60, 220],
  yellow: [240, 220, 40],
};

const draw = (shapes: string, width = 600, height = 400) =>
  sharp(
    Buffer.from(
      `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${shapes}</svg>`,
    ),
  );

/** Red and green above, blue and yellow below, so that a crop or a flip shows in the colours. */
export function quadrants(width = 600, height = 400) {
  const rectangles = Object.values(COLOURS).map(
    (colour, at) =>
      `<rect x="${(at % 2) * 50}%" y="${(at >> 1) * 50}%" width="50%" height="50%" fill="rgb(${colour})"/>`,
  );
  return draw(rectangles.join(''), width, height);
}

/** Scattered discs. Different seeds give pictures that do not look alike. */
export function discs(seed: number) {
  let state = seed * 7919;
  const next = (limit: number) => (state = (state * 48271) % 2147483647) % limit;
  const circles = Array.from(
    { length: 40 },
    () =>
      `<circle cx="${next(600)}" cy="${next(400)}" r="${20 + next(80)}" fill="hsl(${next(360)},70%,${15 + next(70)}%)"/>`,
  );
  return draw(`<rect width="100%" height="100%" fill="#888"/>${circles.join('')}`);
}

/** The name of the colour at a point given in fractions of the picture, or its numbers if it has no name. */
export async function colourAt(image: string | Buffer, across: number, down: number) {
  const { data, info } = await sharp(image).removeAlpha().raw().toBuffer({ resolveWithObject: true });
  const offset =
    (Math.floor(down * info.height) * info.width + Math.floor(across * info.width)) * info.channels;
  const pixel = [...data.subarray(offset, offset + 3)];
  const near = Object.entries(COLOURS).find(([, rgb]) =>
    rgb.every((value, at) => Math.abs(value - pixel[at]) < 25),
  );
  return near?.[0] ?? pixel.join();
}
