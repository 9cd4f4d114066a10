import * as z from 'zod';
import { DAYS } from '../../../core/model/profile-entry.js';
import { entrySchema } from '../../../core/rules/profiles/parse-profile.js';

const limits = z
  .object({
    maxPerSecond: z.int(),
    maxPerMinute: z.int(),
    maxPerHour: z.int(),
    maxPerDay: z.int(),
    maxPer: z.record(z.string(), z.int()),
    maxRunning: z.int(),
  })
  .partial();

export const entry = z
  .object({
    name: z.string(),
    days: z.array(z.enum(DAYS)),
    start: z.string(),
    end: z.string(),
    from: z.string(),
    until: z.string(),
    when: z.record(z.string(), z.object({ atLeast: z.number(), below: z.number() }).partial()),
    rank: z.int(),
    maxPerSession: z.int(),
    ...limits.shape,
    perGroup: limits,
    groups: z.record(z.string(), limits),
    reservePercent: z.number(),
    spread: z.boolean(),
    defaultPriority: z.int(),
    blockSize: z.int(),
  })
  .partial()
  .required({ name: true });

/** The core checks these, so that a refusal names the entry and has the code `INVALID_PROFILE`. */
export const writtenEntries = z.array(
  z.unknown().meta({ ...z.toJSONSchema(entrySchema, { io: 'input' }), $schema: undefined }),
);

export const taskType = z.object({
  name: z.string(),
  guarantee: z.enum(['at-least-once', 'transactional', 'at-most-once']),
  concurrency: z.int(),
  remote: z.boolean().describe('Remote workers run its tasks.'),
  hasGroups: z.boolean(),
  fair: z.boolean().describe('Its groups take turns.'),
  maxAttempts: z.int(),
  maxRunning: z.int().nullable(),
  defaultPriority: z.int().nullable(),
  defaultDurationSeconds: z.int().nullable(),
  paused: z.boolean(),
  pausedUntil: z.date().nullable(),
  profile: z.array(entry),
  profileVersion: z.int(),
});

export const quota = z.object({
  name: z.string(),
  profile: z.array(entry),
  profileVersion: z.int().describe('0 while some task type spends it and nobody has defined it.'),
  spentBy: z.array(z.string()),
});

export const profileVersion = z.object({
  version: z.int(),
  entries: z.array(entry),
  by: z.string().nullable(),
  createdAt: z.date(),
});
