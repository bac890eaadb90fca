import { whole } from '../image/raster.ts';
import { contentOf } from './border.ts';
import { codesOf } from './code.ts';
import { coloursOf, type Pixels } from './colours.ts';
import { findKeypoints, type Keypoint } from './keypoints.ts';
import { kindOf } from './kind.ts';
import { type Plane, resamplePlane, sizeOfArea } from './plane.ts';
import { type Description, type Feature, MAX_FEATURES, VIEW_FEATURES } from './signature.ts';

/** The root of the area at which features are sought. */
const WORKING_SIDE = 160;
/** Half of a keypoint's patch, in units of its scale. */
const PATCH_REACH = 6;
const MIN_SIDE = 8;

const ALL = { left: 0, top: 0, width: 1, height: 1 };

/** These hold where keypoints fail: in soft pictures, simple shapes and stretched copies. */
function viewsOf(plane: Plane): Feature[] {
  const { width, height } = plane;
  const side = Math.min(width, height);
  const square = { left: (width - side) / 2, top: (height - side) / 2, width: side, height: side };
  return [whole(plane), square]
    .flatMap((region) => codesOf(plane, region, 2))
    .map((code) => ({ ...code, x: 0.5, y: 0.5, scale: 1 }));
}

function spotsOf(plane: Plane, keypoints: Keypoint[]): Feature[] {
  return keypoints.map(({ x, y, scale }) => {
    const reach = PATCH_REACH * scale;
    const [code] = codesOf(
      plane,
      { left: x - reach, top: y - reach, width: 2 * reach, height: 2 * reach },
      1,
    );
    return { ...code!, x: x / plane.width, y: y / plane.height, scale: scale / WORKING_SIDE };
  });
}

/** All that a signature says about a picture. `transparent` tells that it was laid on a ground to get `pixels`. */
export function describePicture(pixels: Pixels, transparent: boolean): Description {
  const { width, height } = pixels;
  const nothing: Description = { kind: 'lowDetail', aspect: width / height, content: ALL, features: [] };
  if (Math.min(width, height) < MIN_SIDE) return nothing;

  const { luma } = coloursOf(pixels);
  const describe = (region: typeof ALL): Description => {
    // The line where a border meets the picture is a blend of both.
    const [acrossInset, downInset] = [region.width < width ? 1 : 0, region.height < height ? 1 : 0];
    const inner = {
      left: region.left + acrossInset,
      top: region.top + downInset,
      width: Math.max(1, region.width - 2 * acrossInset),
      height: Math.max(1, region.height - 2 * downInset),
    };
    const plane = resamplePlane(luma, inner, sizeOfArea(inner, WORKING_SIDE));
    const keypoints = findKeypoints(plane, MAX_FEATURES - VIEW_FEATURES);
    const kind = kindOf(plane, keypoints, transparent);
    if (kind === 'lowDetail') return nothing;
    return {
      kind,
      aspect: inner.width / inner.height,
      content: {
        left: inner.left / width,
        top: inner.top / height,
        width: inner.width / width,
        height: inner.height / height,
      },
      features: [...viewsOf(plane), ...spotsOf(plane, keypoints)],
    };
  };

  const content = contentOf(luma);
  const inside = describe(content);
  const framed = content.width < width || content.height < height;
  // The room around an icon is no border: the straight sides that meet it are part of the drawing.
  if (!framed || inside.kind === 'photo') return inside;
  const entire = describe(whole(luma));
  return entire.kind === 'icon' ? entire : inside;
}
