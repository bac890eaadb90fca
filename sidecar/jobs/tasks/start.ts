import { DATA_VERSION, type Definition, type ScheduleDefinition } from '../definition.ts';
import type { TaskContext, TaskRunner } from './task.ts';

const ITEMS_AT_ONCE = 500;

/** The job that a schedule starts for one due time, unless it is to start none. */
async function jobOfSchedule(
  definition: ScheduleDefinition,
  dueAt: number,
  { services: { keys, logger }, ledger: { schedules, records } }: TaskContext,
): Promise<Definition | undefined> {
  const schedule = definition.id;
  const record = await schedules.find(schedule);
  if (!record || !(await keys.isActive(definition.owner))) {
    await schedules.remove(definition);
    logger.info({ schedule }, 'A schedule was removed, since its key or its record has gone');
    return undefined;
  }

  const id = `${schedule}-${dueAt}`;
  const previous = record.lastJob && record.lastJob !== id ? await records.find(record.lastJob) : undefined;
  if (previous && !previous.answer.finishedAt) {
    logger.warn({ schedule, job: record.lastJob }, 'A run was left out, since the one before has not ended');
    return undefined;
  }
  await schedules.noteJob(schedule, id);
  return { ...definition, id, schedule, createdAt: Date.now(), startAt: dueAt };
}

/** Queues the items of a job. */
export const runStart: TaskRunner<Definition | ScheduleDefinition> = async (
  { data, opts, timestamp },
  context,
) => {
  const { ledger } = context;
  const job = 'cron' in data ? await jobOfSchedule(data, opts.prevMillis ?? timestamp, context) : data;
  if (!job) return;

  await ledger.records.create(job);
  for (let start = 0; start < job.total; start += ITEMS_AT_ONCE) {
    const record = await ledger.conclude(job.id);
    if (!record || record.answer.finishedAt) return;
    const indexes = Array.from(
      { length: Math.min(ITEMS_AT_ONCE, job.total - start) },
      (_, step) => start + step,
    );
    await ledger.queues.items.addBulk(
      indexes.map((index) => ({
        name: job.operation,
        data: { version: DATA_VERSION, job: job.id, index },
        // Early items of any job go before late ones, so a small job does not wait for the end of a large one.
        opts: { jobId: `${job.id}_${index}`, priority: index + 1 },
      })),
    );
  }
};
