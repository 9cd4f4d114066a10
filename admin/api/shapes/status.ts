import * as z from 'zod';
import { entry } from './task-type.js';

export const obstacle = z.object({
  cause: z.string(),
  reason: z.string(),
  taskType: z.string().nullable(),
  group: z.string().optional().describe('Set if it holds only the tasks of this group.'),
  quota: z.string().optional().describe('The quota that has no room.'),
  until: z.date().nullable().describe('When it passes by itself, if that is known.'),
});

const limitUse = z.object({ used: z.int(), limit: z.int().nullable(), left: z.int().nullable() });

const windowUse = z.object({
  window: z.string(),
  seconds: z.int(),
  used: z.int(),
  limit: z.int(),
  reserved: z.int().describe('The part of the limit that only urgent jobs and the like may use.'),
  left: z.int(),
});

export const group = z.object({
  name: z.string(),
  cause: z.enum(['paused', 'outage', 'group-limit']).nullable().describe('Null if nothing holds it.'),
  reason: z.string().nullable(),
  until: z.date().nullable().describe('When a held group can next start a task, if that is known.'),
  windows: z.array(windowUse),
  running: limitUse,
});

const lastCycle = z.object({
  taskType: z.string(),
  started: z.int(),
  succeeded: z.int(),
  failed: z.int(),
  uncertain: z.int(),
  cancelled: z.int(),
  retrying: z.int(),
  stoppedBy: z.string(),
  reason: z.string(),
  nextRunAt: z.date().nullable(),
  endedAt: z.date(),
  worker: z.string(),
});

const slowTask = z.object({
  id: z.int(),
  jobId: z.int(),
  worker: z.string(),
  startedAt: z.date(),
  seconds: z.int(),
  stuck: z.boolean().describe('It has run so long that it may never return.'),
});

export const taskTypeStatus = z.object({
  name: z.string(),
  remote: z.boolean(),
  summary: z.string().describe('What the type is doing, or why nothing runs, in plain words.'),
  obstacles: z.array(obstacle),
  nextRunAt: z.date().nullable(),
  activeEntry: entry.nullable(),
  entryChangesAt: z.date().nullable(),
  usage: z.record(z.enum(['hour', 'day', 'cycle', 'running']), limitUse),
  windows: z.array(windowUse).describe('Every window of the active entry, shortest first.'),
  groups: z.record(z.enum(['paused', 'inOutage', 'atLimit']), z.int()).describe('How many of its groups are held.'),
  backlog: z.object({
    total: z.int(),
    ready: z.int(),
    delayed: z.int(),
    held: z.int(),
    jobs: z.int(),
    ageSeconds: z.number().nullable(),
  }),
  running: z.int(),
  slowTasks: z.array(slowTask).describe('Those that have run for more than a minute, the longest first.'),
  failures: z
    .object({ failed: z.int(), uncertain: z.int(), lastAt: z.date().nullable() })
    .describe('The tasks that ended so in the last seven days, and have not been retried.'),
  workers: z.array(z.string()),
  lastCycle: lastCycle.nullable(),
  paused: z.boolean(),
  pausedUntil: z.date().nullable(),
  outage: z.object({ reason: z.string(), nextProbeAt: z.date() }).nullable(),
});

export const quotaStatus = z.object({
  name: z.string(),
  summary: z.string(),
  activeEntry: entry.nullable(),
  entryChangesAt: z.date().nullable(),
  windows: z.array(windowUse.extend({ used: z.number(), left: z.number() })),
  spentBy: z.array(z.string()),
  waiting: z.array(z.string()).describe('The task types that it holds now.'),
});

const worker = z.object({
  name: z.string(),
  kind: z.enum(['cron', 'work', 'remote']),
  tags: z.array(z.string()),
  taskTypes: z.array(z.string()),
  startedAt: z.date(),
  seenAt: z.date(),
  alive: z.boolean(),
});

export const status = z.object({
  now: z.date(),
  timeZone: z.string(),
  taskTypes: z.array(taskTypeStatus),
  quotas: z.array(quotaStatus),
  jobs: z.record(z.enum(['pending', 'running', 'paused', 'late', 'halted']), z.int()),
  workers: z.array(worker),
  schedules: z.record(z.enum(['minutely', 'hourly', 'daily', 'weekly']), z.date().nullable()),
  recurring: z.array(
    z.object({ name: z.string(), cron: z.string(), lastFiredAt: z.date().nullable(), nextAt: z.date() }),
  ),
});

export const chartHour = z.object({
  from: z.date(),
  starts: z.int(),
  limit: z.int().nullable().describe('0 while the profile was closed, and null for no limit.'),
});
