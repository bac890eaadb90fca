import fc from 'fast-check';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { pictureApi, upload } from '../../support/picture-api.ts';
import {
  BLACK,
  BLUE,
  expectColour,
  expectQuadrants,
  flat,
  GREEN,
  logo,
  painted,
  quadrants,
  RED,
  scene,
  UPRIGHT,
  WHITE,
  YELLOW,
} from '../../support/pictures.ts';

const { transform, refusal } = pictureApi();

describe('crop', () => {
  test('takes a rectangle from the top left, with an absent corner at 0', async () => {
    expectQuadrants(await transform(quadrants(), { cropWidth: 60, cropHeight: 40 }), [RED, RED, RED, RED]);
    const result = await transform(quadrants(), { cropX: 60, cropWidth: 60, cropHeight: 80 });
    expect(result).toMatchObject({ width: 60, height: 80 });
    expectQuadrants(result, [GREEN, GREEN, YELLOW, YELLOW]);
  });

  test('outside the picture is refused with the room that there is', async () => {
    const { code, message } = await refusal(quadrants(), { cropX: 100, cropWidth: 50, cropHeight: 10 });
    expect(code).toBe('invalid_parameter');
    expect(message).toMatch(/cropWidth must be at most 20 .* 120 × 80 .* received 50/);
  });

  test('without a height is ignored with a warning', async () => {
    const result = await transform(quadrants(), { cropWidth: 50 });
    expect(result).toMatchObject({ width: 120, warnings: [expect.stringContaining('cropHeight')] });
  });

  test('of a JPEG that shrinks as it loads still shows the right part', async () => {
    const fields = { cropX: 600, cropY: 200, cropWidth: 600, cropHeight: 400, width: 60 };
    const result = await transform(quadrants(1200, 800).jpeg({ quality: 95 }).toBuffer(), {
      ...fields,
      format: 'png',
    });
    expect(result).toMatchObject({ width: 60, height: 40 });
    expectQuadrants(result, [GREEN, GREEN, YELLOW, YELLOW]);
  });
});

describe('resize', () => {
  test.each([
    [{ width: 60 }, 60, 40],
    [{ width: 0, height: 20 }, 30, 20],
    [{ width: 60, height: 60 }, 60, 40],
    [{ width: 240 }, 120, 80],
    [{ width: 240, enlarge: true }, 240, 160],
    [{ width: 50, height: 50, resizeMode: 'cover' }, 50, 50],
    [{ width: 200, height: 200, resizeMode: 'COVER' }, 200, 200],
    [{ width: 200, height: 200, resizeMode: 'cover', enlarge: false }, 80, 80],
    [{ width: 200, height: 200, resizeMode: 'pad', enlarge: false }, 200, 200],
    [{ width: 30, height: 200, resizeMode: 'force' }, 30, 200],
    [{ width: 30, resizeMode: 'force' }, 30, 20],
  ])('%j gives %i × %i', async (fields, width, height) => {
    expect(await transform(quadrants(), fields)).toMatchObject({ width, height });
  });

  test('pad fills the margin with padColor', async () => {
    const result = await transform(quadrants(), {
      width: 60,
      height: 60,
      resizeMode: 'pad',
      padColor: 'black',
    });
    expect(result.boxOf(([red]) => red > 0)).toEqual({ left: 0, top: 10, right: 60, bottom: 50 });
  });

  test.each([
    ['left', [RED, RED, BLUE, BLUE]],
    ['bottom-right', [GREEN, GREEN, YELLOW, YELLOW]],
    ['center', UPRIGHT],
  ])('cover keeps the %s', async (coverPosition, colours) => {
    const fields = { width: 40, height: 80, resizeMode: 'cover', coverPosition };
    expectQuadrants(await transform(quadrants(), fields), colours);
  });

  test.each(['attention', 'entropy'])(
    'cover by %s finds a subject far from the middle',
    async (coverPosition) => {
      const subject = { input: await scene(3, 140, 140, 90).png().toBuffer(), left: 720, top: 30 };
      const picture = flat(900, 200, '#808080').composite([subject]);
      const result = await transform(picture, {
        width: 100,
        height: 100,
        resizeMode: 'cover',
        coverPosition,
      });
      const { left, right } = result.boxOf(([red]) => Math.abs(red - 128) > 10);
      expect(right - left).toBeGreaterThan(55);
    },
  );
});

describe('rotate and flip', () => {
  test.each([
    [{ rotate: 90 }, [BLUE, RED, YELLOW, GREEN]],
    [{ rotate: -90 }, [GREEN, YELLOW, RED, BLUE]],
    [{ rotate: 540 }, [YELLOW, BLUE, GREEN, RED]],
    [{ flipH: true }, [GREEN, RED, YELLOW, BLUE]],
    [{ flipV: true }, [BLUE, YELLOW, RED, GREEN]],
    [{ rotate: 90, flipH: true }, [RED, BLUE, GREEN, YELLOW]],
  ])('%j', async (fields, colours) => {
    expectQuadrants(await transform(quadrants(), fields), colours);
  });

  test('an odd angle grows the canvas, with corners that are clear, white or the background', async () => {
    const clear = await transform(quadrants(100, 100), { rotate: 45 });
    expect([clear.width, clear.at(2, 2)[3]]).toEqual([141, 0]);
    expectColour((await transform(quadrants(), { rotate: 45, format: 'jpeg' })).at(2, 2), WHITE);
    expectColour(
      (await transform(quadrants(), { rotate: 45, backgroundColor: 'blue' })).at(2, 2),
      [0, 0, 255, 255],
    );
  });
});

describe('effects', () => {
  const edge = () => painted(400, 40, (x) => (x < 200 ? [60, 60, 60] : [180, 180, 180]));

  test.each([4, 40])('a blur of sigma %i is Gaussian', async (blur) => {
    // One sigma from an edge, 84% of the way from one level to the other.
    expectColour((await transform(edge(), { blur })).at(200 + blur, 20), [162, 162, 162], 5);
  });

  test('a blur or sharpen of 0 changes nothing', async () => {
    const result = await transform(edge(), { blur: 0, sharpen: 0 });
    expect([result.at(199, 20)[0], result.at(200, 20)[0]]).toEqual([60, 180]);
  });

  test.each([true, 2])('sharpen=%s overshoots an edge', async (sharpen) => {
    expect((await transform(edge(), { sharpen })).at(200, 20)[0]).toBeGreaterThan(185);
  });

  test.each([
    [{ sepia: true }, [129, 115, 89]],
    [{ contrast: 2 }, [192, 32, 0]],
    [{ contrast: 0 }, [128, 128, 128]],
    [{ brightness: 0 }, BLACK],
    [{ brightness: 0.5 }, [80, 40, 10]],
    [{ brightness: 2, contrast: 0.5 }, [191, 144, 84]],
    [{ saturation: 0 }, [103, 103, 103]],
    [{ grayscale: true }, [103, 103, 103]],
    [{ colorSpace: 'grayscale' }, [103, 103, 103]],
  ])('%j', async (fields, colour) => {
    expectColour((await transform(flat(8, 8, 'rgb(160,80,20)'), fields)).at(4, 4), colour, 3);
  });

  test('every effect keeps transparency', async () => {
    const fields = { blur: 1, sharpen: 1, grayscale: true, brightness: 0.7, saturation: 0.5, contrast: 0.5 };
    for (const extra of [fields, { sepia: true }]) {
      const result = await transform(logo(RED), extra);
      expect([result.at(2, 2)[3], result.at(32, 32)[3]]).toEqual([0, 255]);
    }
  });

  test('grayscale also covers what later steps add', async () => {
    const result = await transform(quadrants(), { grayscale: true, pad: 5, padColor: 'red', format: 'webp' });
    expectColour(result.at(1, 1), [127, 127, 127]);
  });

  test('a value out of range is clamped, with a warning', async () => {
    const { warnings } = await transform(quadrants(), { sharpen: 50, quality: 500, format: 'jpeg' });
    expect(warnings).toEqual([
      expect.stringMatching(/^sharpen.*10 was used/),
      expect.stringMatching(/^quality.*100 was used/),
    ]);
  });
});

describe('canvas', () => {
  test.each([
    ['#00f', [0, 0, 255, 255]],
    ['00FF00', [0, 255, 0, 255]],
    ['RebeccaPurple', [102, 51, 153, 255]],
    ['hsl(0, 100%, 50%)', [255, 0, 0, 255]],
    ['rgba(0, 0, 255, 0.5)', [0, 0, 255, 128]],
  ])('backgroundColor takes %s', async (backgroundColor, colour) => {
    expectColour((await transform(logo(), { backgroundColor })).at(2, 2), colour, 1);
  });

  test('a word that is no colour is refused', async () => {
    expect((await refusal(logo(), { padColor: 'reddish' })).message).toMatch(
      /padColor must be .*colour.*reddish/,
    );
  });

  test('backgroundBlur lays the picture over a blurred copy', async () => {
    const result = await transform(logo(RED), { backgroundBlur: 6 });
    expectColour(result.at(32, 32), [...RED, 255]);
    expectColour(result.at(14, 32), [...RED, 100], 25);
  });

  test('padding takes each side, unless pad is given', async () => {
    const sides = { padTop: 1, padRight: 2, padBottom: 3, padLeft: 4 };
    const result = await transform(flat(10, 10, 'black'), sides);
    expect(result).toMatchObject({ width: 16, height: 14 });
    expect(result.boxOf(([red]) => red === 0)).toEqual({ left: 4, top: 1, right: 14, bottom: 11 });
    expect(await transform(flat(10, 10, 'black'), { ...sides, pad: 5 })).toMatchObject({
      width: 20,
      height: 20,
    });
  });

  test('the border lies outside the padding and follows rounded corners', async () => {
    const result = await transform(quadrants(), {
      pad: 10,
      border: 4,
      borderColor: 'blue',
      borderRadius: 30,
    });
    expect(result).toMatchObject({ width: 148, height: 108 });
    expectColour(result.at(1, 50), [0, 0, 255, 255]);
    expectColour(result.at(8, 50), [...WHITE, 255]);
    for (const [x, y] of [
      [0, 0],
      [147, 0],
      [0, 107],
      [147, 107],
    ]) {
      expect(result.at(x, y)[3]).toBe(0);
      expectColour(result.at(Math.abs(x - 10), Math.abs(y - 10)), [0, 0, 255, 255]);
    }
  });

  test.each([
    [{}, WHITE],
    [{ borderColor: '#0000ff' }, [0, 0, 255]],
    [{ borderColor: '#0000ff', padColor: '#00ff00' }, [0, 255, 0]],
  ])('in a JPEG, %j colours the cut corners', async (fields, colour) => {
    const result = await transform(quadrants(), { borderRadius: 40, format: 'jpeg', quality: 95, ...fields });
    expectColour(result.at(1, 1), colour);
  });
});

describe('watermark', () => {
  const ground = () => flat(400, 200, 'black');
  const mark = () => upload(flat(200, 100, 'white'), 'logo.png', 'watermarkImage');
  const lit = ([red]: number[]) => red > 20;

  test.each([
    ['top-left', 10, 10],
    ['bottom-right', 340, 165],
    ['top', 175, 10],
    ['right', 340, 87],
    ['somewhere', 175, 87],
  ])('a logo at %s is a quarter of the shorter side', async (watermarkPosition, left, top) => {
    const result = await transform(ground(), { watermarkPosition, watermarkMargin: 10 }, mark());
    expect(result.boxOf(lit)).toEqual({ left, top, right: left + 50, bottom: top + 25 });
  });

  test('opacity applies to the logo, and the picture gains no alpha channel', async () => {
    const result = await transform(ground(), { watermarkOpacity: 0.5 }, mark());
    expectColour(result.at(200, 100), [127, 127, 127], 2);
    expect((await sharp(result.bytes).metadata()).hasAlpha).toBe(false);
  });

  test('a logo that cannot be read fails the request and is named', async () => {
    const { message } = await refusal(ground(), {}, upload('not a picture', 'logo.png', 'watermarkImage'));
    expect(message).toMatch(/^watermarkImage logo\.png: /);
  });

  test('text has its size, colour and place', async () => {
    const fields = {
      watermarkFontSize: 100,
      watermarkColor: 'f00',
      watermarkOpacity: 1,
      watermarkPosition: 'bottom-left',
    };
    const result = await transform(ground(), { watermarkText: 'H', ...fields });
    const { left, top, bottom } = result.boxOf(lit);
    expect(Math.abs(left - 24) + Math.abs(bottom - 176)).toBeLessThanOrEqual(2);
    expect(Math.abs(bottom - top - 72)).toBeLessThanOrEqual(6);
    expectColour(result.at(left + 4, top + 10), [255, 0, 0]);
  });

  test('markup in the text is drawn as text', async () => {
    const width = async (watermarkText: string) => {
      const { left, right } = (await transform(ground(), { watermarkText })).boxOf(lit);
      return right - left;
    };
    expect(await width('<b>&</b>')).toBeGreaterThan(4 * (await width('&')));
  });

  test('text wider than the picture is shrunk to fit, with a warning', async () => {
    const result = await transform(ground(), {
      watermarkText: 'W'.repeat(120),
      watermarkFontSize: 400,
      watermarkOpacity: 1,
    });
    expect(result.boxOf(lit)).toMatchObject({ left: 24, right: 376 });
    expect(result.warnings).toEqual([expect.stringContaining('smaller')]);
  });
});

test('any combination of steps applies in the documented order', async () => {
  const turn = ([a, b, c, d]: number[][]) => [c, a, d, b];
  const steps = fc.record({
    crop: fc.boolean(),
    halve: fc.boolean(),
    turns: fc.integer({ min: 0, max: 3 }),
    flipH: fc.boolean(),
    flipV: fc.boolean(),
    contrast: fc.constantFrom(1, 0.5),
    padLeft: fc.constantFrom(0, 12),
    border: fc.constantFrom(0, 6),
    borderRadius: fc.constantFrom(0, 4),
    format: fc.constantFrom('png', 'jpeg', 'webp', 'gif', 'tiff'),
  });
  const source = await quadrants(240, 160).png().toBuffer();

  await fc.assert(
    fc.asyncProperty(steps, async ({ crop, halve, turns, ...fields }) => {
      let [width, height] = (crop ? [160, 120] : [240, 160]).map((side) => (halve ? side / 2 : side));
      const rectangle = crop ? { cropX: 40, cropY: 20, cropWidth: 160, cropHeight: 120 } : {};
      const result = await transform(source, {
        ...fields,
        ...rectangle,
        width,
        rotate: 90 * turns,
        quality: 95,
      });

      let colours = UPRIGHT.map((colour) => colour.map((level) => 128 + (level - 128) * fields.contrast));
      for (let count = 0; count < turns; count++) [colours, width, height] = [turn(colours), height, width];
      if (fields.flipH) colours = [1, 0, 3, 2].map((index) => colours[index]);
      if (fields.flipV) colours = [2, 3, 0, 1].map((index) => colours[index]);

      const { border, padLeft } = fields;
      expect(result).toMatchObject({ width: width + padLeft + 2 * border, height: height + 2 * border });
      const at = (x: number, y: number) => result.at(border + padLeft + x, border + y);
      expectQuadrants({ ...result, width, height, at }, colours);
      if (padLeft) expectColour(result.at(border + 6, result.height / 3), WHITE, 12);
      if (border) expectColour(result.at(2, result.height / 3), BLACK, 12);
    }),
    { seed: 1, numRuns: 60 },
  );
});
