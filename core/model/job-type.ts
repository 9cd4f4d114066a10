import * as z from 'zod';
import type { JobTypeRow } from '../../db/queries/job-types.js';
import { address, count, durationSeconds, positiveCount, priority, typeName } from './arguments.js';
import { checkWindows, limitFields } from './limits.js';

/** Null is no limit, or no default. All limits but `maxPerSession` hold over all task types. */
export interface JobTypeSettings {
  maxPerSecond: number | null;
  maxPerMinute: number | null;
  maxPerHour: number | null;
  maxPerDay: number | null;
  maxPer: Record<string, number> | null;
  maxRunning: number | null;
  maxPerSession: number | null;
  /** Replaces the task type's. */
  maxAttempts: number | null;
  defaultPriority: number | null;
  defaultDurationSeconds: number | null;
}

export interface JobAlert {
  address: string;
  /** Tell this address only about jobs that did not succeed. */
  onlyFailures: boolean;
}

export interface JobType extends JobTypeSettings {
  name: string;
  alerts: JobAlert[];
}

export type JobTypeDefaults = { name: string } & {
  [Name in keyof JobTypeSettings]?: NonNullable<JobTypeSettings[Name]>;
};

/** Null goes back to what the code declares. `alerts` replaces the list. */
export type JobTypeChanges = Partial<JobTypeSettings> & {
  alerts?: readonly (string | { address: string; onlyFailures?: boolean })[];
};

const SETTINGS = {
  ...limitFields,
  maxPerSession: count,
  maxAttempts: positiveCount,
  defaultPriority: priority,
  defaultDurationSeconds: durationSeconds,
};

export const jobTypeDefaults = z.strictObject(SETTINGS).partial().extend({ name: typeName }).superRefine(checkWindows);

export const jobTypeChanges = z
  .strictObject({
    maxPerSecond: SETTINGS.maxPerSecond.nullable(),
    maxPerMinute: SETTINGS.maxPerMinute.nullable(),
    maxPerHour: SETTINGS.maxPerHour.nullable(),
    maxPerDay: SETTINGS.maxPerDay.nullable(),
    maxPer: SETTINGS.maxPer.nullable(),
    maxRunning: SETTINGS.maxRunning.nullable(),
    maxPerSession: SETTINGS.maxPerSession.nullable(),
    maxAttempts: SETTINGS.maxAttempts.nullable(),
    defaultPriority: SETTINGS.defaultPriority.nullable(),
    defaultDurationSeconds: SETTINGS.defaultDurationSeconds.nullable(),
    alerts: z
      .array(
        z.preprocess(
          (alert) => (typeof alert === 'string' ? { address: alert } : alert),
          z.strictObject({ address, onlyFailures: z.boolean().default(false) }),
        ),
      )
      .max(100),
  })
  .partial()
  .superRefine(checkWindows);

export function settingsOfJobType(row: JobTypeRow | undefined): JobTypeSettings {
  const code = JSON.parse(row?.defaults_json ?? '{}') as Partial<JobTypeSettings>;
  const set = JSON.parse(row?.limits_json ?? '{}') as Partial<JobTypeSettings>;
  return {
    maxPerSecond: set.maxPerSecond ?? code.maxPerSecond ?? null,
    maxPerMinute: set.maxPerMinute ?? code.maxPerMinute ?? null,
    maxPerHour: row?.max_tasks_per_hour ?? code.maxPerHour ?? null,
    maxPerDay: set.maxPerDay ?? code.maxPerDay ?? null,
    maxPer: set.maxPer ?? code.maxPer ?? null,
    maxRunning: set.maxRunning ?? code.maxRunning ?? null,
    maxPerSession: row?.max_tasks_per_sess ?? code.maxPerSession ?? null,
    maxAttempts: row?.max_task_attempts ?? code.maxAttempts ?? null,
    defaultPriority: row?.default_priority ?? code.defaultPriority ?? null,
    defaultDurationSeconds: row?.default_duration ?? code.defaultDurationSeconds ?? null,
  };
}
