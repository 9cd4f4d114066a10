import * as z from 'zod';
import type { JobTypeRow } from '../../db/queries/job-types.js';
import { address, count, durationSeconds, positiveCount, priority, typeName } from './arguments.js';

/** Null is no limit, or no default. */
export interface JobTypeSettings {
  /** Over all task types. */
  maxPerHour: number | null;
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

export type JobTypeDefaults = { name: string } & { [Name in keyof JobTypeSettings]?: number };

/** Null goes back to what the code declares. `alerts` replaces the list. */
export type JobTypeChanges = Partial<JobTypeSettings> & {
  alerts?: readonly (string | { address: string; onlyFailures?: boolean })[];
};

const SETTINGS = {
  maxPerHour: count,
  maxPerSession: count,
  maxAttempts: positiveCount,
  defaultPriority: priority,
  defaultDurationSeconds: durationSeconds,
};

export const jobTypeDefaults = z.strictObject(SETTINGS).partial().extend({ name: typeName });

export const jobTypeChanges = z
  .strictObject({
    maxPerHour: SETTINGS.maxPerHour.nullable(),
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
  .partial();

export function settingsOfJobType(row: JobTypeRow | undefined): JobTypeSettings {
  const code = JSON.parse(row?.defaults_json ?? '{}') as Partial<JobTypeSettings>;
  return {
    maxPerHour: row?.max_tasks_per_hour ?? code.maxPerHour ?? null,
    maxPerSession: row?.max_tasks_per_sess ?? code.maxPerSession ?? null,
    maxAttempts: row?.max_task_attempts ?? code.maxAttempts ?? null,
    defaultPriority: row?.default_priority ?? code.defaultPriority ?? null,
    defaultDurationSeconds: row?.default_duration ?? code.defaultDurationSeconds ?? null,
  };
}
