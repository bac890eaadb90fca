import type { Context } from '../context.ts';
import type { Source } from '../input/source.ts';
import type { TransformOptions } from '../options.ts';
import type { Raster } from '../raster.ts';

export interface Job extends Context {
  options: TransformOptions;
  logo: Source | undefined;
  /** The output cannot hold transparency. */
  opaque: boolean;
  frameCount: number;
}

export type FrameEdit = (frame: Raster) => Promise<Raster>;

/** Looks at the first frame and gives the edit to make to every frame, or nothing if it has no work. */
export type Step = (first: Raster, job: Job) => FrameEdit | undefined | Promise<FrameEdit | undefined>;
