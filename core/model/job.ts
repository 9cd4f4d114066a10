import { OffpeakError } from '../../db/offpeak-error.js';
import { URGENCY, type JobRow, type JobState, type WholeJobRow } from '../../db/queries/jobs.js';
import type { TaskState } from '../../db/queries/tasks.js';
import { decodeTags } from './tags.js';
import { decodeData } from './task-data.js';
import { dateOrNull } from './time.js';

/** The states always add up to the total. */
export type TaskCounts = Record<TaskState | 'total', number>;

export interface Job {
  id: number;
  type: string;
  title: string;
  description: string | null;
  userId: string | null;
  key: string | null;
  priority: number;
  urgent: boolean;
  /** It runs only where all of these tags are. */
  requires: string[];
  state: JobState;
  /** Why the job was paused or stopped, when no operator asked for it. */
  reason: string | null;
  /** Until it is sealed a job can be added to, and cannot end. */
  sealed: boolean;
  /** The stage whose tasks run now. */
  stage: number;
  /** How many other jobs it still waits for. */
  waitingFor: number;
  notify: string[];
  info: Record<string, unknown>;
  createdAt: Date;
  runAt: Date | null;
  startedAt: Date | null;
  /** A cancelled job has ended once its running tasks have. */
  endedAt: Date | null;
  deadline: Date | null;
  pausedUntil: Date | null;
  /** It ended after its deadline, or is still going after it. */
  late: boolean;
  counts: TaskCounts;
}

export interface EnqueuedJob extends Job {
  /** The `key` was in use, so this is the earlier job and nothing was enqueued. */
  duplicate: boolean;
}

/** What a client adds to a job's completion email. */
export interface JobReport {
  text?: string;
  /** The report lists the job's failures itself, so the email leaves its own list out. */
  listsFailures?: boolean;
  attachments?: { filename: string; contentType: string; content: Uint8Array }[];
}

export function toJob(row: WholeJobRow, now: number): Job {
  const { total, running, succeeded, failed, cancelled, uncertain } = row;
  return {
    id: row.id,
    type: row.type,
    title: row.title,
    description: row.description,
    userId: row.user_id,
    key: row.job_key,
    priority: row.priority,
    urgent: row.urgency === URGENCY.urgent,
    requires: decodeTags(row.required_tags),
    state: row.status,
    reason: row.reason,
    sealed: row.sealed === 1,
    stage: row.stage,
    waitingFor: row.waiting_for,
    notify: JSON.parse(row.notify_json) as string[],
    info: decodeData(row.info_json) as Record<string, unknown>,
    createdAt: new Date(row.created_ts),
    runAt: dateOrNull(row.run_ts),
    startedAt: dateOrNull(row.start_ts),
    endedAt: dateOrNull(row.end_ts),
    deadline: dateOrNull(row.deadline_ts),
    pausedUntil: row.status === 'paused' ? dateOrNull(row.wake_ts) : null,
    late: row.deadline_ts !== null && (row.end_ts ?? now) > row.deadline_ts,
    counts: { total, pending: pendingOf(row), running, succeeded, failed, cancelled, uncertain },
  };
}

export function pendingOf(job: JobRow): number {
  return job.total - job.running - job.succeeded - job.failed - job.cancelled - job.uncertain;
}

export function failuresOf(job: JobRow): number {
  return job.failed + job.uncertain;
}

/** How many more failures pause the job. */
export function failuresLeft(job: JobRow): number {
  return (job.failure_limit ?? Infinity) - (failuresOf(job) - job.failure_base);
}

export function isActive({ status }: JobRow): boolean {
  return status === 'pending' || status === 'running';
}

/** Cancelled, or failed by a job that it waited for, but with tasks that have yet to end. */
export function isStopping({ status, end_ts }: JobRow): boolean {
  return end_ts === null && (status === 'cancelled' || status === 'failed');
}

export function found<Row>(row: Row | undefined, id: number): Row {
  if (row) return row;
  throw new OffpeakError('NOT_FOUND', `There is no job ${id}. Ended jobs are removed after the retention time.`);
}
