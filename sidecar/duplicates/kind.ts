import type { Keypoint } from './keypoints.ts';
import { blur, localRange, type Plane, quantile } from './plane.ts';
import type { Kind } from './signature.ts';

/** The fine contrast, in levels, of the picture's sharpest few places and of a typical one. */
function sharpnessOf(plane: Plane): { peak: number; typical: number } {
  const { width, height } = plane;
  const [fine, coarse] = [blur(plane, 0.8).data, blur(plane, 2).data];
  const margin = Math.min(5, Math.floor(Math.min(width, height) / 4));
  const steps: number[] = [];
  for (let y = margin; y < height - margin; y++)
    for (let at = y * width + margin; at < (y + 1) * width - margin; at++)
      steps.push(Math.abs(fine[at]! - coarse[at]!));
  return { peak: quantile(steps, 0.999), typical: quantile(steps, 0.5) };
}

/**
 * Where a gradient bends, it seems the sharper the more levels it spans. A blurred photo is as soft, but bends
 * all over, or has blobs.
 */
function lacksDetail(plane: Plane, keypoints: Keypoint[]): boolean {
  const { peak, typical } = sharpnessOf(plane);
  const span = quantile(plane.data, 0.99) - quantile(plane.data, 0.01);
  const blobs = keypoints.filter(({ strength }) => strength > 0.02 * span).length;
  return peak < 0.8 || (peak < 0.016 * span && typical < 0.18 * peak && blobs < 3);
}

/** The share of the pixels that are near the two commonest levels. */
function twoToneShare({ data }: Plane): number {
  const counts = new Float64Array(64);
  for (const level of data) counts[level >> 2]!++;
  const takeCommonest = () => {
    const peak = counts.indexOf(Math.max(...counts));
    const near = counts.subarray(Math.max(0, peak - 2), peak + 3);
    const sum = near.reduce((total, count) => total + count, 0);
    near.fill(0);
    return sum;
  };
  return (takeCommonest() + takeCommonest()) / data.length;
}

/**
 * What sort of picture it is, which decides what a copy may differ in. A graphic is mostly plain, with bold edges
 * and little between the two. An icon is a simple graphic that has two tones or a transparent ground.
 */
export function kindOf(plane: Plane, keypoints: Keypoint[], transparent: boolean): Kind {
  if (lacksDetail(plane, keypoints)) return 'lowDetail';

  const ranges = localRange(plane);
  let [plain, bold] = [0, 0];
  for (const range of ranges) {
    if (range < 4) plain++;
    else if (range > 20) bold++;
  }
  const between = ranges.length - plain - bold;
  if (plain < 0.4 * ranges.length || bold < between) return 'photo';
  const squarish = Math.max(plane.width, plane.height) < 1.3 * Math.min(plane.width, plane.height);
  return transparent || (squarish && twoToneShare(plane) > 0.8) ? 'icon' : 'graphic';
}
