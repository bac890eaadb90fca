/** Samples are compared as a column of square tiles of this side. No window spans two tiles. */
export const TILE = 64;

/** The weights at full, half and quarter size, fitted so that the distance predicts the SSIMULACRA score. */
const SCALES = [
  { lightness: 0.36, colour: 0.015 },
  { lightness: 0.055, colour: 0.006 },
  { lightness: 0.005, colour: 0.004 },
];

/** Variance below this is too faint to hide an error. Planes run from 0 to 1. */
const FAINT = 0.0004;
const WINDOW = 4;

const LINEAR = Float32Array.from({ length: 256 }, (_, level) => {
  const value = level / 255;
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
});

const CURVE_STEPS = 16_384;
const CIE_CURVE = Float32Array.from({ length: CURVE_STEPS + 2 }, (_, step) => {
  const value = step / CURVE_STEPS;
  return value > 216 / 24_389 ? Math.cbrt(value) : (841 / 108) * value + 4 / 29;
});

type Planes = [lightness: Float32Array, a: Float32Array, b: Float32Array];

/** CIELAB, each axis scaled to a span of about 1. */
function toLab(rgb: Uint8Array): Planes {
  const count = rgb.length / 3;
  const planes: Planes = [new Float32Array(count), new Float32Array(count), new Float32Array(count)];
  const [lightness, a, b] = planes;
  for (let pixel = 0; pixel < count; pixel++) {
    const red = LINEAR[rgb[3 * pixel]!]! * CURVE_STEPS;
    const green = LINEAR[rgb[3 * pixel + 1]!]! * CURVE_STEPS;
    const blue = LINEAR[rgb[3 * pixel + 2]!]! * CURVE_STEPS;
    const x = CIE_CURVE[(0.434 * red + 0.3762 * green + 0.1898 * blue + 0.5) | 0]!;
    const y = CIE_CURVE[(0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.5) | 0]!;
    const z = CIE_CURVE[(0.0178 * red + 0.1095 * green + 0.8727 * blue + 0.5) | 0]!;
    lightness[pixel] = 1.16 * y - 0.16;
    a[pixel] = (500 / 220) * (x - y);
    b[pixel] = (200 / 220) * (y - z);
  }
  return planes;
}

function halve(plane: Float32Array, width: number): Float32Array {
  const half = new Float32Array(plane.length / 4);
  for (let row = 0, out = 0; row < plane.length; row += 2 * width) {
    for (let at = row; at < row + width; at += 2) {
      half[out++] = (plane[at]! + plane[at + 1]! + plane[at + width]! + plane[at + width + 1]!) / 4;
    }
  }
  return half;
}

/**
 * The error in each window against the detail that hides it, which is one minus the contrast and structure
 * terms of SSIM. Windows overlap so that they straddle a codec's block edges.
 */
function maskedError(original: Float32Array, copy: Float32Array, side: number): number {
  let total = 0;
  let windows = 0;
  for (let tile = 0; tile < original.length; tile += side * side) {
    for (let top = 0; top + WINDOW <= side; top += WINDOW / 2) {
      for (let left = 0; left + WINDOW <= side; left += WINDOW / 2) {
        let sumA = 0;
        let sumB = 0;
        let squares = 0;
        let errors = 0;
        for (let row = 0, start = tile + top * side + left; row < WINDOW; row++, start += side) {
          for (let at = start; at < start + WINDOW; at++) {
            const a = original[at]!;
            const b = copy[at]!;
            sumA += a;
            sumB += b;
            squares += a * a + b * b;
            errors += (a - b) * (a - b);
          }
        }
        const area = WINDOW * WINDOW;
        const detail = squares - (sumA * sumA + sumB * sumB) / area;
        const error = (errors - ((sumA - sumB) * (sumA - sumB)) / area) / (detail + FAINT * area);
        total += error;
        windows++;
      }
    }
  }
  return total / windows;
}

/** How different two columns of RGB tiles look: a multi-scale structural dissimilarity, 0 for the same. */
export function perceptualDistance(original: Uint8Array, copy: Uint8Array): number {
  const copies = toLab(copy);
  let distance = 0;
  toLab(original).forEach((first, index) => {
    let [a, b, side] = [first, copies[index]!, TILE];
    for (const weights of SCALES) {
      distance += (index === 0 ? weights.lightness : weights.colour) * maskedError(a, b, side);
      [a, b, side] = [halve(a, side), halve(b, side), side / 2];
    }
  });
  return distance;
}
