import type { Region, Size } from '../image/raster.ts';

/** One level for each pixel, row by row. */
export interface Plane extends Size {
  data: Float32Array;
}

export function blankPlane({ width, height }: Size): Plane {
  return { width, height, data: new Float32Array(width * height) };
}

/** The size in the proportions of `shape` that has the area of a square of `side`. */
export function sizeOfArea(shape: Size, side: number): Size {
  const scale = side / Math.sqrt(shape.width * shape.height);
  return {
    width: Math.max(1, Math.round(shape.width * scale)),
    height: Math.max(1, Math.round(shape.height * scale)),
  };
}

/** Filters the rows and writes them as columns, so that two calls filter both ways. */
function resampleRows(plane: Plane, start: number, length: number, count: number, softness: number): Plane {
  const { data, width, height } = plane;
  const out = new Float32Array(count * height);
  const step = length / count;
  // A narrower bell would give enlarged pixels edges of their own.
  const sigma = Math.max(0.5, softness * step);
  const reach = 2.6 * sigma;
  const weights = new Float64Array(Math.ceil(2 * reach) + 2);
  for (let index = 0; index < count; index++) {
    const centre = Math.min(width - 1, Math.max(0, start + (index + 0.5) * step - 0.5));
    const first = Math.max(0, Math.ceil(centre - reach));
    const taps = Math.min(width - 1, Math.floor(centre + reach)) - first + 1;
    let total = 0;
    for (let tap = 0; tap < taps; tap++) {
      const away = (first + tap - centre) / sigma;
      total += weights[tap] = Math.exp(-0.5 * away * away);
    }
    for (let row = 0, from = first, to = index * height; row < height; row++, from += width) {
      let sum = 0;
      for (let tap = 0; tap < taps; tap++) sum += weights[tap]! * data[from + tap]!;
      out[to++] = sum / total;
    }
  }
  return { data: out, width: height, height: count };
}

/** Cuts out a region, which need not lie on whole pixels, at `size`. `softness` is a Gaussian's σ in new pixels. */
export function resamplePlane(plane: Plane, region: Region, size: Size, softness = 0.5): Plane {
  const columns = resampleRows(plane, region.left, region.width, size.width, softness);
  return resampleRows(columns, region.top, region.height, size.height, softness);
}

export function blur(plane: Plane, sigma: number): Plane {
  return resamplePlane(plane, { left: 0, top: 0, width: plane.width, height: plane.height }, plane, sigma);
}

function averageRows({ data, width, height }: Plane, radius: number): Plane {
  const out = new Float32Array(data.length);
  const share = 1 / (2 * radius + 1);
  for (let row = 0; row < height; row++) {
    const first = row * width;
    const last = first + width - 1;
    let sum = radius * data[first]!;
    for (let x = 0; x <= radius; x++) sum += data[Math.min(last, first + x)]!;
    for (let at = first, to = row; at <= last; at++, to += height) {
      out[to] = sum * share;
      sum += data[Math.min(last, at + radius + 1)]! - data[Math.max(first, at - radius)]!;
    }
  }
  return { data: out, width: height, height: width };
}

/** The mean of the square around each pixel. */
export function localMean(plane: Plane, radius: number): Plane {
  return averageRows(averageRows(plane, radius), radius);
}

/** How far each pixel is above the mean around it. */
export function relief(plane: Plane, radius: number): Plane {
  const out = localMean(plane, radius);
  for (let at = 0; at < out.data.length; at++) out.data[at] = plane.data[at]! - out.data[at]!;
  return out;
}

/**
 * Relief in units of the contrast nearby, so that exposure has no part in it, and a bold mark counts no more
 * than a faint cloud. Contrast below `floor` levels is taken for noise and stays small.
 */
export function texture(plane: Plane, radius: number, floor: number): Plane {
  const out = relief(plane, radius);
  const { data } = out;
  const strength = blankPlane(plane);
  for (let at = 0; at < data.length; at++) strength.data[at] = Math.abs(data[at]!);
  const contrast = localMean(strength, radius).data;
  for (let at = 0; at < data.length; at++) data[at] = data[at]! / (contrast[at]! + floor);
  return out;
}

/** The highest level less the lowest among each pixel and its four neighbours. */
export function localRange({ data, width, height }: Plane): Float32Array {
  const out = new Float32Array(data.length);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      const here = data[at]!;
      const left = data[x > 0 ? at - 1 : at]!;
      const right = data[x < width - 1 ? at + 1 : at]!;
      const up = data[y > 0 ? at - width : at]!;
      const down = data[y < height - 1 ? at + width : at]!;
      out[at] = Math.max(here, left, right, up, down) - Math.min(here, left, right, up, down);
    }
  }
  return out;
}

/** The value that `share` of the values lie below. */
export function quantile(values: ArrayLike<number>, share: number): number {
  return Float32Array.from(values).sort()[Math.floor(share * (values.length - 1))] ?? 0;
}
