import type { CycleResult } from './cycle-result.js';
import type { Job } from './job.js';

export interface StepFailure {
  /** Such as `cycle of message`, `recurring job nightly`, `maintenance` or `digest`. */
  step: string;
  message: string;
}

export interface TaskEvent {
  id: number;
  jobId: number;
  taskType: string;
  message: string;
  /** Of what the task threw, followed by its causes. Null if it threw no `Error`. */
  stack: string | null;
}

/** What `offpeak.on` reports: things that this process did, after they are committed. */
export interface OffpeakEvents {
  'job.ended': Job;
  /** The job has reached its `pauseAfterFailures`. */
  'job.halted': Job;
  'task.failed': TaskEvent;
  'task.uncertain': TaskEvent;
  'task.retrying': TaskEvent & { runAt: Date };
  'outage.started': { taskType: string; reason: string };
  /** From the minutely schedule, once a day over all hosts, when a destination has been down for over an hour. */
  'outage.lasting': { taskType: string; reason: string; since: Date };
  'outage.ended': { taskType: string };
  'cycle.ended': CycleResult;
  'profile.changed': { taskType: string; version: number; by: string | null };
  'quota.changed': { quota: string; version: number; by: string | null };
  /** A step of `runScheduled` or `work` failed. The others go on. */
  'schedule.failed': StepFailure;
}
