import { NEVER, type ReadyRange, type TaskRange } from '../../db/queries/task-ranges.js';
import type { TaskTypeRow } from '../../db/queries/task-types.js';
import { crashesIn, deferralsIn, outagesIn, type TaskBody, type TaskPlace } from '../../db/queries/tasks.js';
import type { JobTypeSettings } from '../model/job-type.js';
import type { Guarantee } from '../model/queue-options.js';
import { MINUTE, SECOND } from '../model/time.js';
import { boundsOf, isBounded } from '../rules/limits/bounds.js';

/** The time that a reservation allows for a start to reach its destination. */
export const ARRIVAL_MS = 5 * SECOND;

/** A mail server counts a message when it has arrived, which may be long after the task began. */
export function arrivalMs(guarantee: Guarantee): number {
  return guarantee === 'at-most-once' ? 10 * MINUTE : ARRIVAL_MS;
}

/** One claim, as the process that holds it sees it. */
export interface Batch {
  readonly token: string;
  /** No task may start from this time on: the ledger's reservation or the profile entry would no longer cover it. */
  readonly startBy: number;
  readonly edition: string;
  /** The names of those that its task type spends. */
  readonly quotas: readonly string[];
  readonly probe: boolean;
  /** When a probe's success ended the task type's last outage. 0 if none did. */
  readonly answeredAt: number;
  readonly blockSize: number | undefined;
  /** A short window cannot wait for a slow task's result to learn when it started. */
  readonly reportsStarts: boolean;
  leaseUntil: number;
  /** When the latest of its starts reached the destination. */
  countedAt: number | undefined;
  /** The lease ran out and another process took over, or the results could not be written. */
  lost: boolean;
}

/** Stands for what a batch was claimed under. Once it has changed, the tasks that have not started go back. */
export function editionOf(
  type: TaskTypeRow,
  jobTypes: ReadonlyMap<string, JobTypeSettings>,
  quotas: readonly { profile_version: number }[],
): string {
  const limits = [...jobTypes].flatMap(([name, settings]) => {
    const bounds = boundsOf(settings);
    return isBounded(bounds) ? [name, JSON.stringify(bounds)] : [];
  });
  return [
    type.paused_until_ts,
    type.profile_version,
    type.max_running,
    type.outage_count,
    type.group_edition,
    ...quotas.map(({ profile_version }) => profile_version),
    ...limits,
  ].join();
}

/** Apart, because a batch outlives its tasks and must not keep them in memory. */
export interface Claimed {
  batch: Batch;
  tasks: ClaimedTask[];
}

export class ClaimedJob {
  readonly id: number;
  readonly type: string;
  readonly userId: string | null;
  /** Its row was started unread, and may be ended so. */
  readonly isLone: boolean;

  constructor(
    range: ReadyRange,
    readonly maxAttempts: number,
    readonly total: number,
    /** No more of its tasks start once this is 0, so that a quick batch cannot run far past the job's threshold. */
    public failuresLeft: number,
  ) {
    this.id = range.job_id;
    this.type = range.job_type;
    this.userId = range.user_id;
    this.isLone = range.lone === 1;
  }
}

// What is made for each task of a batch is an instance and not a literal. Once V8 has seen most objects of a literal
// survive a collection, it puts all later ones where garbage lingers, which costs a large job 50 MB.
export class ClaimedTask implements TaskPlace {
  readonly id: number;
  readonly job_id: number;
  readonly seq: number;
  readonly type: string;
  readonly stage: number;
  readonly priority: number;
  readonly deadline_ts: number | null;
  readonly bytes: number;
  readonly group_key: string;
  readonly attempts: number;
  /** How many processes have died holding it, since it last ran to its end. */
  readonly crashes: number;
  /** How many tries in a row have met an outage. */
  readonly outages: number;
  /** How many tries in a row have asked to run again at a time that had come. */
  readonly deferrals: number;
  readonly json: string;

  constructor(
    readonly batch: Batch,
    readonly job: ClaimedJob,
    type: string,
    range: Pick<TaskRange, 'stage' | 'task_rank' | 'task_deadline_ts' | 'group_key'>,
    body: TaskBody,
  ) {
    this.id = body.id;
    this.job_id = body.job_id;
    this.seq = body.seq;
    this.type = type;
    this.stage = range.stage;
    this.priority = -range.task_rank;
    this.deadline_ts = range.task_deadline_ts === NEVER ? null : range.task_deadline_ts;
    this.bytes = body.data_json.length;
    this.group_key = range.group_key;
    this.attempts = body.attempts;
    this.crashes = crashesIn(body.setbacks);
    this.outages = outagesIn(body.setbacks);
    this.deferrals = deferralsIn(body.setbacks);
    this.json = body.data_json;
  }
}

/** A process has died holding this task. It runs alone, with its start written, so that another crash points at it. */
export function isSuspect(task: ClaimedTask): boolean {
  return task.crashes > 0;
}
