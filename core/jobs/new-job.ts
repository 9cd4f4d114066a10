import { ensureJobType, readJobType } from '../../db/queries/job-types.js';
import { URGENCY, type NewJob } from '../../db/queries/jobs.js';
import type { CheckedJobOptions } from '../model/job-options.js';
import { settingsOfJobType, type JobTypeSettings } from '../model/job-type.js';
import { encodeTags } from '../model/tags.js';
import { SECOND } from '../model/time.js';
import type { Change } from '../runtime/change.js';
import { encodeInfo } from './job-info.js';
import type { TaskDefaults } from './task-inserter.js';

export type NewJobOptions = CheckedJobOptions & { type: string };

/** The row of a job that has no tasks yet, and whether the options or the job type gave it a priority. */
export async function draftJob(
  change: Change,
  options: NewJobOptions,
): Promise<{ values: NewJob; hasPriority: boolean }> {
  const type = await change.once(`job type ${options.type}`, () => useJobType(change, options.type));
  return draftWith(type, options, change.now);
}

/** The same, given the job type's settings. */
export function draftWith(
  type: ReturnType<typeof settingsOfJobType>,
  options: NewJobOptions,
  now: number,
): { values: NewJob; hasPriority: boolean } {
  const priority = options.priority ?? type.defaultPriority;
  const start = Math.max(now, options.runAt?.getTime() ?? 0);
  const values: NewJob = {
    type: options.type,
    title: options.title ?? options.type,
    description: options.description ?? null,
    user_id: options.userId ?? null,
    job_key: options.key ?? null,
    required_tags: encodeTags(options.requires ?? []),
    priority: priority ?? 0,
    urgency: options.urgent ? URGENCY.urgent : options.useReserve ? URGENCY.mayUseReserve : URGENCY.none,
    notify_json: JSON.stringify(options.notify ?? []),
    info_json: encodeInfo(options.info ?? {}),
    created_ts: now,
    run_ts: options.runAt?.getTime() ?? null,
    deadline_ts:
      options.deadline?.getTime() ?? (type.defaultDurationSeconds && start + type.defaultDurationSeconds * SECOND),
    sealed: Number(options.sealed ?? true),
    waiting_for: 0,
    max_running: options.maxRunning ?? null,
    failure_limit: options.pauseAfterFailures ?? null,
  };
  return { values, hasPriority: priority !== null };
}

/** What neither the options nor the job type gave, a job takes from its first tasks. */
export function adoptDefaults(
  job: Pick<NewJob, 'priority' | 'deadline_ts' | 'run_ts'>,
  hasPriority: boolean,
  { priority, durationSeconds }: TaskDefaults,
  now: number,
): void {
  if (!hasPriority) job.priority = priority;
  if (durationSeconds) job.deadline_ts ??= Math.max(now, job.run_ts ?? 0) + durationSeconds * SECOND;
}

async function useJobType(change: Change, name: string): Promise<JobTypeSettings> {
  const row = await readJobType(change.sql, name);
  // A job type needs no row to be used. Written here, that row would be all that two enqueues could conflict on.
  if (!row) change.afterCommit((outside) => ensureJobType(outside, name));
  return settingsOfJobType(row);
}
