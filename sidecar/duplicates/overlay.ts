import type { Region, Size } from '../image/raster.ts';
import { type Colours, coloursOf, mapColours, type Pixels } from './colours.ts';
import { type Orientation, orientPlane, orientSize } from './orientation.ts';
import { type Overlap, overlapOf, type Placement } from './placement.ts';
import { type Plane, resamplePlane, sizeOfArea } from './plane.ts';
import type { Signature } from './signature.ts';

/** The content of a detail, without its border. `size` is in the units of placements. */
export interface Sheet extends Colours {
  size: Size;
}

export function sheetOf(signature: Signature, pixels: Pixels): Sheet {
  const { content, size } = signature;
  const colours = coloursOf(pixels);
  if (content.width === 1 && content.height === 1) return { ...colours, size };
  const region = {
    left: content.left * pixels.width,
    top: content.top * pixels.height,
    width: content.width * pixels.width,
    height: content.height * pixels.height,
  };
  const cut = { width: Math.ceil(region.width), height: Math.ceil(region.height) };
  return { ...mapColours(colours, (plane) => resamplePlane(plane, region, cut, 0)), size };
}

export function orientSheet(orientation: Orientation, sheet: Sheet): Sheet {
  return {
    ...mapColours(sheet, (plane) => orientPlane(orientation, plane)),
    size: orientSize(orientation, sheet.size),
  };
}

/** Two sheets laid on each other, of which the second has its orientation already. */
export class Overlay {
  readonly a: Sheet;
  readonly b: Sheet;
  readonly placement: Placement;
  readonly overlap: Overlap;
  /** The root of the number of pixels that the coarser of the two has in the overlap. */
  readonly resolution: number;

  constructor(a: Sheet, b: Sheet, placement: Placement) {
    this.a = a;
    this.b = b;
    this.placement = placement;
    this.overlap = overlapOf(a.size, b.size, { ...placement, orientation: 0 });
    const { aShare, bShare } = this.overlap;
    this.resolution = Math.sqrt(Math.min(aShare * a.luma.data.length, bShare * b.luma.data.length));
  }

  /** One channel of the overlap from each, pixel on pixel, with the area of a square of `side`. */
  cut(channel: keyof Colours, side: number, softness: number): [Plane, Plane] {
    const { overlap } = this;
    const { scale, shift } = this.placement;
    const grid = sizeOfArea(overlap, side);
    const from = ({ [channel]: plane, size }: Sheet, { left, top, width, height }: Region) => {
      const [across, down] = [plane.width / size.width, plane.height / size.height];
      const region = {
        left: plane.width / 2 + left * across,
        top: plane.height / 2 + top * down,
        width: width * across,
        height: height * down,
      };
      return resamplePlane(plane, region, grid, softness);
    };
    return [
      from(this.a, overlap),
      from(this.b, {
        left: overlap.left * scale.x + shift.x,
        top: overlap.top * scale.y + shift.y,
        width: overlap.width * scale.x,
        height: overlap.height * scale.y,
      }),
    ];
  }

  cutColours(side: number, softness: number): [Colours, Colours] {
    const [luma, red, blue] = [
      this.cut('luma', side, softness),
      this.cut('red', side, softness),
      this.cut('blue', side, softness),
    ];
    return [
      { luma: luma[0], red: red[0], blue: blue[0] },
      { luma: luma[1], red: red[1], blue: blue[1] },
    ];
  }
}
