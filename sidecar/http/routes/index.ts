import type { Renderer } from '../../render/renderer.ts';
import type { Settings } from '../../settings.ts';
import { WorkQueue } from '../../work-queue.ts';
import type { Operation } from '../operation.ts';
import { h2iOperation } from './h2i.ts';

export interface Engines {
  renderer: Renderer;
}

/** Every `POST /v1/<name>` route. */
export function createOperations({ limits, queues }: Settings, engines: Engines): Record<string, Operation> {
  return {
    h2i: h2iOperation(engines.renderer, new WorkQueue(queues.render), limits),
  };
}
