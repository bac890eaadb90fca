import type { CreateJobFields, FileInput, Job, JobItem, Schedule } from './api.ts';
import type { AnswerOf, OperationName, RequestOf } from './operation-types.ts';
import { type CallOptions, pause, type Transport } from './transport.ts';

type WithoutFiles<Fields> = {
  [Name in keyof Fields]?: Exclude<Fields[Name], FileInput | ReadonlyArray<FileInput>>;
};

type WithoutRequestId<Answer> = Answer extends unknown ? Omit<Answer, 'request_id'> : never;

/** The operation's fields and files for all items, what differs for each item, and the job's own options. */
export type JobRequest<Name extends OperationName> = Partial<RequestOf<Name>> &
  Omit<CreateJobFields, 'operation' | 'items' | 'cron' | 'timezone'> & {
    /** `uploads` has the names, or the positions from 0, of the request's files that belong to this item alone. */
    items?: ReadonlyArray<WithoutFiles<RequestOf<Name>> & { uploads?: ReadonlyArray<string | number> }>;
  };

export type ItemOf<Name extends OperationName> = Omit<JobItem, 'result'> & {
  result?: WithoutRequestId<AnswerOf<Name>>;
};

export interface WaitOptions extends CallOptions {
  /** The longest time between two looks. Default 2000. */
  intervalMs?: number;
  onProgress?: (job: Job) => void;
}

type Query = Record<string, string | undefined>;

async function* pages<Entry>(
  transport: Transport,
  path: string,
  list: string,
  query: Query,
  options: CallOptions,
) {
  const given = Object.entries(query).filter((entry): entry is [string, string] => entry[1] !== undefined);
  for (let offset: number | null = 0; offset !== null;) {
    const search = new URLSearchParams([...given, ['offset', String(offset)]]).toString();
    const page: Record<string, unknown> = await transport.json('GET', `${path}?${search}`, options);
    yield* page[list] as Entry[];
    offset = page.nextOffset as number | null;
  }
}

const pathOf = (kind: string, id: string, rest = '') => `${kind}/${encodeURIComponent(id)}${rest}`;

export class Jobs {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  create<Name extends OperationName>(
    operation: Name,
    request: JobRequest<Name>,
    options: CallOptions = {},
  ): Promise<Job & { warnings: string[] }> {
    return this.#transport.json('POST', 'jobs', options, { ...request, operation });
  }

  get(id: string, options: CallOptions = {}): Promise<Job> {
    return this.#transport.json('GET', pathOf('jobs', id), options);
  }

  cancel(id: string, options: CallOptions = {}): Promise<Job> {
    return this.#transport.json('POST', pathOf('jobs', id, '/cancel'), options);
  }

  /** Resolves when the job has ended in any way, so look at its `status`. Aborting leaves the job running. */
  async wait(id: string, options: WaitOptions = {}): Promise<Job> {
    const { intervalMs = 2000, onProgress, signal } = options;
    for (let ms = 50; ; ms *= 2) {
      const job = await this.get(id, options);
      onProgress?.(job);
      if (job.status !== 'queued' && job.status !== 'running') return job;
      await pause(Math.min(ms, intervalMs), signal);
    }
  }

  /** Every item in order, fetched a page at a time. Name the operation as the type argument for typed results. */
  results<Name extends OperationName = OperationName>(
    id: string,
    options: CallOptions & { status?: 'completed' | 'failed' } = {},
  ): AsyncGenerator<ItemOf<Name>> {
    return pages(
      this.#transport,
      pathOf('jobs', id, '/results'),
      'results',
      { status: options.status },
      options,
    );
  }

  /** This key's jobs, newest first. */
  list(options: CallOptions & { schedule?: string } = {}): AsyncGenerator<Job> {
    return pages(this.#transport, 'jobs', 'jobs', { schedule: options.schedule }, options);
  }
}

export class Schedules {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** Starts this job at every time that `cron` names. */
  create<Name extends OperationName>(
    operation: Name,
    request: JobRequest<Name> & { cron: string; timezone?: string },
    options: CallOptions = {},
  ): Promise<Schedule> {
    return this.#transport.json('POST', 'jobs', options, { ...request, operation });
  }

  get(id: string, options: CallOptions = {}): Promise<Schedule> {
    return this.#transport.json('GET', pathOf('schedules', id), options);
  }

  remove(id: string, options: CallOptions = {}): Promise<Schedule> {
    return this.#transport.json('DELETE', pathOf('schedules', id), options);
  }

  list(options: CallOptions = {}): AsyncGenerator<Schedule> {
    return pages(this.#transport, 'schedules', 'schedules', {}, options);
  }
}
