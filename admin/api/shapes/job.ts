import * as z from 'zod';
import { address, jobId, positiveCount, priority, typeName } from '../../../core/model/arguments.js';
import { requiredTags } from '../../../core/model/tags.js';
import { time, whole } from './fields.js';

export const JOB_STATES = ['pending', 'running', 'paused', 'succeeded', 'failed', 'cancelled'] as const;
export const TASK_STATES = ['pending', 'running', 'succeeded', 'failed', 'cancelled', 'uncertain'] as const;

export const job = z.object({
  id: z.int(),
  type: z.string(),
  title: z.string(),
  description: z.string().nullable(),
  userId: z.string().nullable(),
  key: z.string().nullable(),
  priority: z.int(),
  urgent: z.boolean(),
  requires: z.array(z.string()).describe('It runs only on workers that have all of these tags.'),
  state: z.enum(JOB_STATES),
  reason: z.string().nullable().describe('Why it was paused or stopped, when no operator asked for it.'),
  sealed: z.boolean(),
  stage: z.int(),
  waitingFor: z.int().describe('How many other jobs it still waits for.'),
  notify: z.array(z.string()),
  info: z.record(z.string(), z.unknown()),
  createdAt: z.date(),
  runAt: z.date().nullable(),
  startedAt: z.date().nullable(),
  endedAt: z.date().nullable(),
  deadline: z.date().nullable(),
  pausedUntil: z.date().nullable(),
  late: z.boolean(),
  counts: z.record(z.enum(['total', ...TASK_STATES]), z.int()),
});

export const enqueuedJob = job.extend({ duplicate: z.boolean() });

export const task = z.object({
  id: z.int(),
  jobId: z.int(),
  position: z.int().describe('Its place in the job, from 1.'),
  type: z.string(),
  stage: z.int(),
  priority: z.int(),
  state: z.enum(TASK_STATES),
  attempts: z.int(),
  message: z.string().nullable().describe('The string that it returned, or its last error.'),
  result: z.unknown().describe('Any other data that it returned, or null.'),
  progress: z
    .object({ fraction: z.number(), message: z.string().nullable() })
    .nullable()
    .describe('What a running task has last reported.'),
  stack: z.string().nullable().describe('Of the error that ended it, followed by those of its causes.'),
  startedAt: z.date().nullable(),
  endedAt: z.date().nullable(),
  runAt: z
    .date()
    .nullable()
    .describe('For a pending task that waits for a time: when it is tried next, at the earliest.'),
  data: z.unknown(),
  dataStart: z.string().optional().describe('Only if "maxDataLength" has left "data" null: the start of its JSON.'),
  resultStart: z.string().optional().describe('The same for "result".'),
});

export const maxDataLength = whole.optional().describe('Data whose JSON is longer is left out. See "dataStart".');

export const report = z.object({ text: z.string().optional(), files: z.array(z.string()) });

export const jobOptions = z
  .strictObject({
    type: typeName,
    title: z.string().max(1000),
    description: z.string().max(10_000),
    notify: z.union([address, z.array(address).max(100)]),
    priority,
    urgent: z.boolean().describe('It may use the reserve, and goes ahead of all jobs that are not urgent.'),
    useReserve: z.boolean().describe('It may use the reserve, and keeps its place.'),
    deadline: time,
    runAt: time,
    userId: z.union([z.string().max(191), z.int()]),
    info: z.record(z.string(), z.unknown()),
    after: z.array(jobId).max(1000),
    requires: requiredTags,
    maxRunning: positiveCount,
    pauseAfterFailures: positiveCount,
  })
  .partial();

export const jobType = z.object({
  name: z.string(),
  maxPerSecond: z.int().nullable(),
  maxPerMinute: z.int().nullable(),
  maxPerHour: z.int().nullable(),
  maxPerDay: z.int().nullable(),
  maxPer: z.record(z.string(), z.int()).nullable(),
  maxRunning: z.int().nullable(),
  maxPerSession: z.int().nullable(),
  maxAttempts: z.int().nullable(),
  defaultPriority: z.int().nullable(),
  defaultDurationSeconds: z.int().nullable(),
  alerts: z.array(z.object({ address: z.string(), onlyFailures: z.boolean() })),
});

export const loggedEvent = z.object({
  id: z.int(),
  createdAt: z.date(),
  type: z.string(),
  taskType: z.string().nullable(),
  jobId: z.int().nullable(),
  by: z.string().nullable(),
  message: z.string(),
});
