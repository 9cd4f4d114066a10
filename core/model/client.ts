import type { Sql } from '../../db/connection/sql.js';
import { OffpeakError } from '../../db/offpeak-error.js';
import type { Finding } from './finding.js';
import type { Job, JobReport } from './job.js';
import type { QueueSettings } from './queue-options.js';
import type { Task, TaskContext } from './task.js';

export type SchedulePeriod = 'hourly' | 'daily' | 'weekly';

/** The job that tasks are being added to, and the transaction that adds them. */
export interface JobInProgress {
  readonly id: number;
  readonly sql: Sql;
}

export interface Downtime {
  since: Date;
  reason: string;
}

/** The protected methods of `Queue`, as the core calls them. */
export interface Hooks {
  createTask(context: TaskContext<unknown>): Task<unknown>;
  expand?(item: unknown, job: JobInProgress): unknown[] | Promise<unknown[]>;
  compareJobs?(a: Job, b: Job): number;
  whyNotReady?(): string | undefined | Promise<string | undefined>;
  whyDown?(): Promise<Downtime | undefined>;
  check?(): Promise<string>;
  diagnose?(): Promise<Finding[]>;
  report?(job: Job): Promise<JobReport | undefined>;
  scheduled?(period: SchedulePeriod, context: { signal: AbortSignal }): Promise<void>;
  close?(): void | Promise<void>;
}

/** The core's side of a queue. */
export interface Client {
  readonly settings: QueueSettings;
  readonly hooks: Hooks;
}

export const clients = new WeakMap<object, Client>();

export function clientOf(queue: object): Client {
  const client = clients.get(queue);
  if (client) return client;
  throw new OffpeakError(
    'INVALID_ARGUMENT',
    'Expected a queue made by defineQueue or by extending Queue. If it is one, two copies of Offpeak are installed.',
  );
}
