/** The process in which PDFs are edited, so that one that takes too long or too much memory can be killed alone. */
import { UnreadablePdf } from './document.ts';
import { TASKS, type Tasks } from './tasks.ts';

export interface EditRequest {
  task: keyof Tasks;
  job: unknown;
}

export type EditReply = { result: unknown; warnings: string[] } | { error: string; fault: 'pdf' | 'ours' };

async function answer({ task, job }: EditRequest): Promise<EditReply> {
  const warnings = new Set<string>();
  try {
    const result = await TASKS[task](job as never, (message) => void warnings.add(message));
    return { result, warnings: [...warnings] };
  } catch (error) {
    const text = error instanceof Error ? (error.stack ?? error.message) : String(error);
    return { error: text, fault: error instanceof UnreadablePdf ? 'pdf' : 'ours' };
  }
}

process.on('message', (request: EditRequest) => {
  void answer(request).then((reply) => process.send?.(reply));
});
process.on('disconnect', () => process.exit());
process.send?.('ready');
