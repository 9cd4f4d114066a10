import * as z from 'zod';
import type { AnyTransaction } from '../../db/transactions/any-transaction.js';
import { address, jobId, positiveCount, priority, typeName } from './arguments.js';
import { requiredTags } from './tags.js';

export type Items<Item> = Iterable<Item> | AsyncIterable<Item>;

export interface JobOptions {
  /** The job type, whose defaults, limits and alerts apply. For `enqueue` it defaults to the queue's name. */
  type?: string;
  title?: string;
  description?: string;
  /** Who gets the completion email, besides the job type's alerts. */
  notify?: string | readonly string[];
  /** Higher goes first. */
  priority?: number;
  /** The job may use the profile's reserve, and goes ahead of all that are not urgent. */
  urgent?: boolean;
  /** The job may use the reserve, and keeps its place. */
  useReserve?: boolean;
  /** While the first job in line is past its deadline, all jobs share the pace. */
  deadline?: Date;
  /** No task starts before this. */
  runAt?: Date;
  /** Enqueueing with the same key again returns the earlier job, for as long as that holds the key. */
  key?: string;
  /** How long an earlier job holds the key against this one. It waits until a task is claimed. Default `while-kept`. */
  keyHolds?: 'while-kept' | 'until-ended' | 'while-waiting';
  /** If the job with this key is still waiting, it takes these items and options in place of its own. */
  replace?: boolean;
  userId?: string | number;
  info?: Record<string, unknown>;
  /** With false, more tasks can be added, and the job cannot end until `jobs.seal`. */
  sealed?: boolean;
  /** The ids of jobs that must succeed first. */
  after?: readonly number[];
  /** It runs only on workers that have all of these `tags`, and holds no other job back meanwhile. */
  requires?: readonly string[];
  /** The most tasks of this job that run at once, over all hosts. */
  maxRunning?: number;
  /** Pauses the job and tells its owner when this many tasks have failed. */
  pauseAfterFailures?: number;
  /** The job is enqueued when this commits, and not at all if it rolls back. */
  transaction?: AnyTransaction | null;
}

/** Within their job, tasks go by priority, then deadline, then the order in which they were added. */
export interface TaskOptions {
  priority?: number;
  deadline?: Date;
  runAt?: Date;
}

export interface AddOptions<Item> {
  /** A stage starts when the job is sealed and every task of the earlier stages has ended. The first is 1. */
  stage?: number;
  taskOptions?: (item: Item) => TaskOptions;
}

export type EnqueueOptions<Item> = JobOptions & AddOptions<Item>;

export const KEY_HOLDS = ['while-kept', 'until-ended', 'while-waiting'] as const;

export const taskOptions = z.strictObject({ priority, deadline: z.date(), runAt: z.date() }).partial();

export const addOptions = z
  .strictObject({
    stage: z.int().min(1).max(1000),
    taskOptions: z.custom<(item: unknown) => TaskOptions>(
      (value) => typeof value === 'function',
      'expected a function',
    ),
  })
  .partial();

export const jobOptions = z
  .strictObject({
    ...taskOptions.shape,
    type: typeName,
    title: z.string().max(1000),
    description: z.string().max(10_000),
    notify: z.preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(address).max(100)),
    key: z.string().min(1).max(1000),
    keyHolds: z.enum(KEY_HOLDS),
    replace: z.boolean(),
    userId: z.union([z.string().max(191), z.int()]).transform(String),
    info: z.record(z.string(), z.unknown()),
    sealed: z.boolean(),
    after: z.array(jobId).max(1000),
    requires: requiredTags,
    maxRunning: positiveCount,
    urgent: z.boolean(),
    useReserve: z.boolean(),
    pauseAfterFailures: positiveCount,
    transaction: z.custom<AnyTransaction>((value) => Object(value) === value, 'expected a transaction').nullable(),
  })
  .partial();

export type CheckedJobOptions = z.output<typeof jobOptions>;
