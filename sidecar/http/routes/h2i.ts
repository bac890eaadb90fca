import { z } from 'zod';
import { SidecarError } from '../../errors.ts';
import { choice, text } from '../../fields.ts';
import type { Renderer } from '../../render/renderer.ts';
import type { Limits } from '../../settings.ts';
import type { WorkQueue } from '../../work-queue.ts';
import type { Operation } from '../operation.ts';

export function h2iOperation(renderer: Renderer, queue: WorkQueue, limits: Limits): Operation {
  return {
    schema: z.object({ action: choice(['image', 'pdf']), html: text() }),
    fileFields: { assets: limits.maxFiles },
    queue,
    failureCode: 'html_render_failed',
    async run() {
      throw new SidecarError('browser_unavailable', (await renderer.status()).reason ?? '');
    },
  };
}
