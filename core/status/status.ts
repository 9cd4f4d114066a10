import type { SlowTask } from '../forecast/slow-tasks.js';
import type { SchedulePeriod } from '../model/client.js';
import type { CycleResult, StopReason } from '../model/cycle-result.js';
import type { GroupStatus } from '../model/group.js';
import type { ProfileEntry } from '../model/profile-entry.js';
import type { WorkerStatus } from '../model/worker.js';

export interface Status {
  now: Date;
  timeZone: string;
  taskTypes: TaskTypeStatus[];
  quotas: QuotaStatus[];
  /** Unfinished jobs. The late ones, and those `halted` by their own failures, are among the others. */
  jobs: Record<'pending' | 'running' | 'paused' | 'late' | 'halted', number>;
  /** Also those that fell silent in the last day. */
  workers: WorkerStatus[];
  /** When each schedule last ran, on any host. */
  schedules: Record<'minutely' | SchedulePeriod, Date | null>;
  recurring: { name: string; cron: string; lastFiredAt: Date | null; nextAt: Date }[];
}

export interface TaskTypeStatus {
  name: string;
  /** Remote workers run its tasks. */
  remote: boolean;
  /** What the type is doing, or why nothing runs and when it next can, in plain words. */
  summary: string;
  /** All that keeps its next task from starting. Empty if nothing does. */
  obstacles: Obstacle[];
  /** The earliest time at which a task can start, or null if that is not known. */
  nextRunAt: Date | null;
  activeEntry: ProfileEntry | null;
  /** When another entry, or none, becomes active. Null if not within a week. */
  entryChangesAt: Date | null;
  /** The last 60 minutes, the last 24 hours, the last cycle, and tasks at once. */
  usage: Record<'hour' | 'day' | 'cycle' | 'running', LimitUse>;
  /** Every window of the active entry, shortest first. */
  windows: WindowUse[];
  /** How many of its groups are held. One counts as at its limit once a cycle has set its tasks aside. */
  groups: Record<'paused' | 'inOutage' | 'atLimit', number>;
  backlog: Backlog;
  running: number;
  /** Those that have run for more than a minute, the longest first. */
  slowTasks: SlowTask[];
  /** The tasks that ended so in the last seven days, and have not been retried. */
  failures: { failed: number; uncertain: number; lastAt: Date | null };
  /** The names of the live workers that have code for the type. */
  workers: string[];
  lastCycle: (CycleResult & { endedAt: Date; worker: string }) | null;
  paused: boolean;
  pausedUntil: Date | null;
  outage: { reason: string; nextProbeAt: Date } | null;
}

export interface QuotaStatus {
  name: string;
  /** Its use against its limits, or why it lets nothing start, in plain words. */
  summary: string;
  activeEntry: ProfileEntry | null;
  /** When another entry, or none, becomes active. Null if not within a week. */
  entryChangesAt: Date | null;
  /** Every window of the active entry, shortest first. The amounts are costs. */
  windows: WindowUse[];
  /** The task types that spend it. */
  spentBy: string[];
  /** Those of them whose ready tasks it holds. */
  waiting: string[];
}

export interface LimitUse {
  used: number;
  /** Null is no limit. With no active entry the limits on starts are 0. */
  limit: number | null;
  /** What may still start. After a change to a lower limit it can be more than `limit - used`. */
  left: number | null;
}

export interface WindowUse {
  /** Such as `1s`, `15m` or `30d`. */
  window: string;
  seconds: number;
  used: number;
  limit: number;
  /** The part of the limit that only urgent jobs and the like may use. */
  reserved: number;
  /** What may still start. After a change to a lower limit it can be more than `limit - used`. */
  left: number;
}

export interface GroupUse extends Pick<GroupStatus, 'name' | 'until'> {
  /** Null if nothing holds it. */
  cause: GroupStatus['cause'] | null;
  reason: string | null;
  windows: WindowUse[];
  running: LimitUse;
}

/** The tasks that wait. */
export interface Backlog {
  total: number;
  ready: number;
  /** Until their `runAt` or their next attempt. */
  delayed: number;
  /** Their job is paused, waits for other jobs, or is at an earlier stage. */
  held: number;
  jobs: number;
  /** For how long the longest-waiting ready task has been due. Null if none is ready. */
  ageSeconds: number | null;
}

export type ObstacleCause =
  | Exclude<StopReason, 'database-busy' | 'time-budget' | 'aborted' | 'remote'>
  | 'cron-stopped'
  | 'no-worker'
  | 'stuck'
  | 'not-due'
  | 'held'
  | 'job-paused'
  | 'not-sealed'
  | 'other-jobs'
  | 'earlier-stage'
  | 'in-line'
  | 'stopping';

export interface Obstacle {
  cause: ObstacleCause;
  /** The same in plain words. */
  reason: string;
  /** Null for an obstacle of a whole job. */
  taskType: string | null;
  /** Set if it holds only the tasks of this group. */
  group?: string;
  /** For `quota-limit`: the quota's name. */
  quota?: string;
  /** When it passes by itself. Null if it does not, or if that is not known. */
  until: Date | null;
}
