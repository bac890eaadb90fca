import type { Colours } from './colours.ts';
import { LeastSquares } from './least-squares.ts';
import { blankPlane, type Plane, quantile, relief } from './plane.ts';

export interface Toned {
  a: Plane;
  b: Plane;
  /** By how many levels one of them had to be changed, on average. */
  change: number;
}

const TERMS = 7;
const SAMPLES = 1500;
const ROUNDS = 3;

/**
 * The luma of `source`, changed to be as like `target` as an edit of the whole picture can make it: exposure,
 * contrast, gamma, any recipe for greyscale, and sharpness. The model is too stiff to paint anything in or out.
 */
function imitate(source: Colours, target: Plane): { plane: Plane; error: number; change: number } {
  const [luma, red, blue] = [source.luma.data, source.red.data, source.blue.data];
  const crispness = relief(source.luma, 1).data;
  const fill = (terms: Float64Array, at: number) => {
    const level = luma[at]! - 128;
    terms[0] = 64;
    terms[1] = level;
    terms[2] = (level * level) / 128;
    terms[3] = red[at]!;
    terms[4] = blue[at]!;
    terms[5] = Math.sqrt(red[at]! * red[at]! + blue[at]! * blue[at]!);
    terms[6] = 4 * crispness[at]!;
  };
  let factors = new Float64Array(TERMS);
  const predict = (terms: Float64Array, at: number) => {
    let level = luma[at]!;
    for (let term = 0; term < TERMS; term++) level += factors[term]! * terms[term]!;
    return Math.min(255, Math.max(0, level));
  };

  const stride = Math.ceil(luma.length / SAMPLES) | 1;
  const samples = Array.from({ length: Math.ceil(luma.length / stride) }, (_, index) => index * stride);
  for (let round = 0; round < ROUNDS; round++) {
    const equations = new LeastSquares(TERMS);
    const errors = samples.map((at) => {
      fill(equations.terms, at);
      return Math.abs(target.data[at]! - predict(equations.terms, at));
    });
    // What is far off while the rest agrees is a text or a mark, and must not be explained away.
    const tolerance = 6 + 3 * quantile(errors, 0.75);
    samples.forEach((at, index) => {
      const wanted = target.data[at]!;
      fill(equations.terms, at);
      // A clipped pixel does not say how bright it would have been.
      const trust = wanted > 250 || wanted < 3 ? 0.02 : 1;
      equations.add(wanted - luma[at]!, trust / (1 + (errors[index]! / tolerance) ** 2) ** 2);
    });
    factors = Float64Array.from(equations.solve(300));
  }

  const plane = blankPlane(target);
  const terms = new Float64Array(TERMS);
  let error = 0;
  let change = 0;
  for (let at = 0; at < luma.length; at++) {
    fill(terms, at);
    plane.data[at] = predict(terms, at);
    error += Math.min(12, Math.abs(plane.data[at]! - target.data[at]!));
    change += Math.abs(plane.data[at]! - luma[at]!);
  }
  return { plane, error, change: change / luma.length };
}

/** The lumas of two aligned pictures in one tone. Clipping and greyscale work one way only, so both are tried. */
export function inOneTone(a: Colours, b: Colours): Toned {
  const [likeB, likeA] = [imitate(a, b.luma), imitate(b, a.luma)];
  return likeB.error < likeA.error
    ? { a: likeB.plane, b: b.luma, change: likeB.change }
    : { a: a.luma, b: likeA.plane, change: likeA.change };
}
