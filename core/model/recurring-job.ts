import * as z from 'zod';
import { typeName } from './arguments.js';
import type { EnqueuedJob } from './job.js';
import { jobOptions, type Items, type JobOptions } from './job-options.js';

type EachFiring = 'type' | 'title' | 'description' | 'notify' | 'priority' | 'userId' | 'info';

interface Enqueuer {
  readonly name: string;
  enqueue(items: Items<unknown>, options: JobOptions): Promise<EnqueuedJob>;
}

/** A job that is enqueued once, over all hosts, each time that its cron expression comes round. */
export interface Recurring<Queue extends Enqueuer = Enqueuer> extends Pick<
  JobOptions,
  EachFiring | 'maxRunning' | 'pauseAfterFailures'
> {
  name: string;
  /** Five fields, such as `30 2 * * mon-fri`, read in the installation's time zone. */
  cron: string;
  queue: Queue;
  /** A function gets the time that the firing stands for, and may be called on several hosts. `[]` makes no job. */
  items: readonly unknown[] | ((at: Date) => Items<unknown> | Promise<Items<unknown>>);
}

/** Sets recurring jobs apart from Offpeak's own rows in the table of schedules. */
export const RECURRING_PREFIX = 'recurring:';

const recurringJob = jobOptions
  .omit({
    deadline: true,
    runAt: true,
    key: true,
    keyHolds: true,
    replace: true,
    sealed: true,
    after: true,
    transaction: true,
  })
  .extend({
    name: typeName,
    cron: z.string().min(1).max(191),
    queue: z.custom<Enqueuer>(
      (queue) => typeof (queue as Enqueuer | undefined)?.enqueue === 'function',
      'expected a queue',
    ),
    items: z.custom<Recurring['items']>(
      (items) => Array.isArray(items) || typeof items === 'function',
      'expected an array or a function',
    ),
  });

export const recurringOption = z
  .array(recurringJob)
  .refine((jobs) => new Set(jobs.map(({ name }) => name)).size === jobs.length, 'two of them have the same name');
