import * as z from 'zod';
import type { Migration } from '../../db/migrations/migration.js';
import { durationSeconds, positiveCount, priority, typeName } from './arguments.js';
import { jobTypeDefaults, type JobTypeDefaults } from './job-type.js';
import type { ProfileEntryInput } from './profile-entry.js';
import { spendsOption, type Spends } from './quota.js';
import { isSchema, type OutputOf, type StandardSchema } from './schema.js';

export type Guarantee = 'at-least-once' | 'transactional' | 'at-most-once';

/** Settings in code are defaults: what an admin has set wins. */
export interface QueueOptions<Schema extends StandardSchema, Data = OutputOf<Schema>> {
  /** The name of the task type. */
  name: string;
  schema: Schema;
  /** What happens to a task whose process dies. Default `at-least-once`. */
  guarantee?: Guarantee;
  /** False gives each `transactional` task a transaction to itself. By default quick ones share one. */
  shareCommits?: boolean;
  /** Tasks at once in one cycle. Default 1. */
  concurrency?: number;
  /** Tasks at once over all hosts. Default: no limit. */
  maxRunning?: number;
  /** The group of a task, such as its tenant, for the limits `perGroup`. It is asked when the task is enqueued. */
  groupBy?: (data: Data) => string | undefined;
  /** The groups that have a task of the highest waiting priority take turns. */
  fair?: boolean;
  /** What each task costs of quotas that it shares with other queues: a number, or a quick, pure function of its data. */
  spends?: Spends<Data>;
  /** Default 3. */
  maxAttempts?: number;
  /** Seconds before each retry; the last repeats. Default `[30, 120, 600, 3600]`. */
  retryDelays?: readonly number[];
  timeoutSeconds?: number;
  /** How long a silent process keeps its tasks. Default 60. */
  leaseSeconds?: number;
  defaultPriority?: number;
  /** A job's deadline is this long after its start, unless it or its job type says otherwise. */
  defaultDurationSeconds?: number;
  /** The profile. It follows the code until an admin edits it. */
  profile?: readonly ProfileEntryInput[];
  /** Used only for a new task type that declares no `profile`. Default: one entry with no limits. */
  initialProfile?: readonly ProfileEntryInput[];
  /** Topics. This queue gets a job for whatever is published to one. */
  subscribes?: readonly string[];
  /** The job types that this client uses, with their defaults. */
  jobTypes?: readonly JobTypeDefaults[];
  /** The client's own tables. `connect` applies them in order. */
  migrations?: readonly Migration[];
  /** For queues that share their tables: the name under which `migrations` are recorded. Default: the queue's. */
  migrationsOwner?: string;
  /** The queue can deliver completion emails and the digest, whose tasks have `NoticeData`. One such queue gets them. */
  sendsNotices?: boolean;
}

// Timers take at most 2^31 milliseconds.
const timerSeconds = z.number().positive().max(2_000_000);

export const queueOptions = z.strictObject({
  name: typeName,
  schema: z.custom<StandardSchema>(isSchema, 'expected a Standard Schema, such as one of zod, Valibot or ArkType'),
  guarantee: z.enum(['at-least-once', 'transactional', 'at-most-once']).default('at-least-once'),
  shareCommits: z.boolean().optional(),
  concurrency: z.int().min(1).max(10_000).default(1),
  maxRunning: positiveCount.optional(),
  groupBy: z
    .custom<(data: unknown) => unknown>((value) => typeof value === 'function', 'expected a function')
    .optional(),
  fair: z.boolean().default(false),
  spends: spendsOption.optional(),
  runBatch: z
    .custom<(tasks: unknown[]) => unknown>((value) => typeof value === 'function', 'expected a function')
    .optional(),
  batchSize: z.int().min(1).max(1000).optional(),
  remote: z.boolean().default(false),
  maxAttempts: positiveCount.default(3),
  retryDelays: z.array(z.number().min(0).max(3e9)).min(1).default([30, 120, 600, 3600]),
  timeoutSeconds: timerSeconds.optional(),
  leaseSeconds: timerSeconds.min(1).default(60),
  defaultPriority: priority.optional(),
  defaultDurationSeconds: durationSeconds.optional(),
  profile: z.array(z.unknown()).optional(),
  initialProfile: z.array(z.unknown()).default([{ name: 'always' }]),
  subscribes: z.array(typeName).optional(),
  jobTypes: z.array(jobTypeDefaults).default([]),
  migrations: z.array(z.custom<Migration>()).default([]),
  migrationsOwner: typeName.optional(),
  sendsNotices: z.boolean().default(false),
});

export type QueueSettings = z.output<typeof queueOptions>;
