import type { SvgDrawer } from '../../image/input/svg-drawer.ts';
import type { WorkerPool } from '../../image/workers/pool.ts';
import type { Renderer } from '../../render/renderer.ts';
import type { Settings } from '../../settings.ts';
import { WorkQueue } from '../../work-queue.ts';
import type { Operation } from '../operation.ts';
import { h2iOperation } from './h2i.ts';
import { imageOperation } from './image.ts';
import { sizesOperation } from './sizes.ts';
import { toolsOperation } from './tools.ts';

export interface Engines {
  renderer: Renderer;
  workers: WorkerPool;
  svgDrawer: SvgDrawer;
}

/** Every `POST /v1/<name>` route. */
export function createOperations({ limits, queues }: Settings, engines: Engines): Record<string, Operation> {
  const { renderer, workers, svgDrawer } = engines;
  // An encoder holds one of Node's few pool threads for seconds, and file writes need them too. Tools are brief.
  const pictures = { workers, svgDrawer, queue: new WorkQueue(queues.image), limits, filesAtOnce: 1 };
  return {
    h2i: h2iOperation(renderer, new WorkQueue(queues.render), limits),
    image: imageOperation(pictures),
    sizes: sizesOperation(pictures),
    tools: toolsOperation({ ...pictures, queue: new WorkQueue(queues.tools), filesAtOnce: 2 }),
  };
}
