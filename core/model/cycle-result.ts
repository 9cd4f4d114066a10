export type PaceLimit = 'day-limit' | 'hour-limit' | 'window-limit' | 'spread' | 'cycle-limit';

export type StopReason =
  | 'empty'
  | PaceLimit
  | 'job-type-limit'
  | 'group-limit'
  | 'quota-limit'
  | 'running-limit'
  | 'no-entry'
  | 'paused'
  | 'outage'
  | 'not-ready'
  | 'missing-tags'
  | 'remote'
  | 'database-busy'
  | 'time-budget'
  | 'aborted';

export interface Stop {
  stoppedBy: StopReason;
  /** The same in plain words. */
  reason: string;
  /** The earliest time at which another cycle could start a task, or null if that is not known. */
  nextRunAt: Date | null;
}

/** Why a claim got nothing. */
export interface Refusal extends Stop {
  /** Only windows of a minute or less hold it, so a cycle waits until `nextRunAt`. */
  isBrief?: boolean;
}

export interface Tally {
  started: number;
  succeeded: number;
  failed: number;
  uncertain: number;
  cancelled: number;
  /** Started, and put back to run again later. */
  retrying: number;
}

export function emptyTally(): Tally {
  return { started: 0, succeeded: 0, failed: 0, uncertain: 0, cancelled: 0, retrying: 0 };
}

export interface CycleResult extends Tally, Stop {
  taskType: string;
}

export interface CycleOptions {
  /** After this long no more tasks start. Running ones finish. Default 50. */
  maxSeconds?: number;
  /** Ends the cycle in the same way. */
  signal?: AbortSignal;
}
