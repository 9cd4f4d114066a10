import type { Transaction } from 'sequelize';
import type { Sql } from '../../db/connection/sql.js';
import type { AddOptions } from './job-options.js';
import type { InputOf, OutputOf, StandardSchema } from './schema.js';

/** A queue, as those who add to it see it. */
export interface QueueShape<Schema extends StandardSchema> {
  readonly name: string;
  readonly schema: Schema;
}

/** What a task knows and can do while it runs. */
export interface TaskContext<Data> {
  readonly id: number;
  readonly jobId: number;
  readonly userId: string | null;
  readonly data: Data;
  /** 1 on the first try. */
  readonly attempt: number;
  /** Aborted when the task times out, its job is cancelled, or another process has taken it over. */
  readonly signal: AbortSignal;
  /** With the `transactional` guarantee: commits with the task's result. */
  readonly transaction: Transaction | undefined;
  /** Runs SQL in `transaction` if there is one. */
  readonly sql: Sql;
  /** The `blockSize` of the profile entry under which the task started. */
  readonly blockSize: number | undefined;
  /** Adds tasks to this job, by default in this task's stage. They are stored with the result, if it is a success. */
  readonly add: <Schema extends StandardSchema>(
    queue: QueueShape<Schema>,
    items: Iterable<InputOf<Schema>>,
    options?: AddOptions<OutputOf<Schema>>,
  ) => void;
  /** Says how far the task is, from 0 to 1. Call it freely: the latest is stored, at most once a second. */
  readonly progress: (fraction: number, message?: string) => void;
  /** Sets fields of the job's `info`. They are stored with the result, if it is a success. */
  readonly saveInfo: (fields: Record<string, unknown>) => void;
}

/** One unit of work. A queue makes one for each try. */
export abstract class Task<Data> {
  constructor(protected readonly context: TaskContext<Data>) {}

  get id(): number {
    return this.context.id;
  }

  get data(): Data {
    return this.context.data;
  }

  /** Return to succeed; a string is kept as the task's message, and other data as its result. Throw to be tried again. */
  abstract run(): unknown;
}
