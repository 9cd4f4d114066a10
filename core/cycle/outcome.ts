import type { Transaction } from 'sequelize';
import type { Sql } from '../../db/connection/sql.js';
import { MAX_DEFERRALS, type TaskPlace, type TaskState } from '../../db/queries/tasks.js';
import type { Addition } from '../jobs/task-inserter.js';
import type { QueueSettings } from '../model/queue-options.js';
import { MAX_MESSAGE } from '../model/size-limits.js';
import { OutageError, PermanentError, RetryLater, SkipTask, UncertainError } from '../model/task-errors.js';
import { encodeResult } from '../model/task-result.js';
import { describeError, stackOf } from '../model/thrown.js';
import { MINUTE, SECOND } from '../model/time.js';
import { shorten } from '../model/wording.js';
import type { ClaimedTask } from './batch.js';
import { deferralDelay, mostRefusals, QUICK_REFUSALS, refusalDelay } from './waits.js';

/** Clocks differ a little, so a time this near has come. */
const AS_GOOD_AS_NOW_MS = 100;
/** So soon after an outage the destination may be going down again, and a refusal says little about the task. */
const SHAKY_MS = 15 * MINUTE;

/** What a task asked to have stored with its result. */
export interface Effects {
  additions: Addition[];
  info?: Record<string, unknown>;
}

/** What becomes of a claimed task. A column whose field is absent stays as it is. */
export interface Outcome {
  task: TaskPlace;
  state: Exclude<TaskState, 'running'>;
  attempts?: number;
  crashes?: number;
  outages?: number;
  deferrals?: number;
  message?: string | null;
  resultJson?: string;
  /** Stored only if the task has failed or is uncertain. */
  stack?: string;
  startedAt?: number;
  endedAt?: number;
  /** For `pending`: when it may run again. */
  runAt?: number;
  /** It never ran or was skipped, so its start goes back to the ledger. */
  unstarted?: boolean;
  /** The destination is taken to be down for all tasks of its type or group, perhaps until a time. */
  outage?: 'type' | 'group';
  outageUntil?: number;
  effects?: Effects;
}

/** Makes outcomes inside the transaction that writes them. `lastError` is what undid the try before. */
export type Work<Made> = (sql: Sql, transaction: Transaction | undefined, lastError: unknown) => Made | Promise<Made>;

/** Why the core aborted a task's signal. */
export class Interruption extends Error {
  constructor(
    override readonly name: 'TimeoutError' | 'AbortError',
    message: string,
  ) {
    super(message);
  }
}

export function timeoutAfter(seconds: number): Interruption {
  return new Interruption('TimeoutError', `The task timed out after ${seconds} s.`);
}

/** What it takes to judge how a try has ended. */
export interface TriedTask extends TaskPlace, Pick<ClaimedTask, 'attempts' | 'outages' | 'deferrals'> {
  group_key: string;
  batch: Pick<ClaimedTask['batch'], 'answeredAt'>;
  job: Pick<ClaimedTask['job'], 'maxAttempts'>;
}

/** Any answer shows that the destination is up, even a refusal. A task that was handed back has none. */
export function isAnswer({ startedAt, state, outage }: Outcome): boolean {
  return startedAt !== undefined && state !== 'uncertain' && state !== 'cancelled' && outage !== 'type';
}

export function handedBack(task: TaskPlace): Outcome {
  return { task, state: 'pending', unstarted: true };
}

/** A class for the same reason as `ClaimedTask`. */
export class Success implements Outcome {
  readonly state = 'succeeded';
  readonly crashes = 0;
  readonly attempts: number;
  readonly message: string | null;
  readonly resultJson: string | undefined;

  constructor(
    readonly task: TriedTask,
    value: unknown,
    readonly startedAt: number,
    readonly endedAt: number,
  ) {
    this.attempts = task.attempts + 1;
    if (typeof value === 'string') this.message = shorten(value, MAX_MESSAGE);
    else if (value === undefined || value === null) this.message = null;
    else ({ message: this.message, resultJson: this.resultJson } = encodeResult(value));
  }
}

export function failure(
  task: TriedTask,
  error: unknown,
  { guarantee, retryDelays }: QueueSettings,
  { startedAt, endedAt, cancelled }: { startedAt: number; endedAt: number; cancelled: boolean },
): Outcome {
  if (error instanceof SkipTask) {
    // With no start time, it is no sign that an outage has ended.
    return { task, state: 'succeeded', unstarted: true, message: shorten(error.message, MAX_MESSAGE), endedAt };
  }
  const attempts = task.attempts + 1;
  // An interruption's stack is that of our timer.
  const stack = error instanceof Interruption ? undefined : stackOf(error);
  const common = {
    task,
    crashes: 0,
    outages: 0,
    deferrals: 0,
    message: shorten(describeError(error), MAX_MESSAGE),
    stack,
    startedAt,
  };
  const timedOut = error instanceof Interruption && error.name === 'TimeoutError';
  if (error instanceof UncertainError || (timedOut && guarantee === 'at-most-once')) {
    return { ...common, state: 'uncertain', attempts, endedAt };
  }
  if (error instanceof PermanentError) return { ...common, state: 'failed', attempts, endedAt };
  if (cancelled) return { ...common, state: 'cancelled', attempts, endedAt };
  if (error instanceof RetryLater) {
    const until = Number(error.until);
    if (until > endedAt + AS_GOOD_AS_NOW_MS) return { ...common, state: 'pending', runAt: until };
    const deferrals = Math.min(task.deferrals + 1, MAX_DEFERRALS);
    return { ...common, state: 'pending', deferrals, runAt: endedAt + deferralDelay(deferrals) };
  }
  if (error instanceof OutageError) {
    const { answeredAt } = task.batch;
    const outage = error.scope === 'group' && task.group_key !== '' ? 'group' : 'type';
    if (error.until) {
      // The destination has said what it wants, so the task is not suspected.
      return {
        ...common,
        state: 'pending',
        outages: task.outages,
        outage,
        outageUntil: Number(error.until),
        runAt: endedAt,
      };
    }
    if (outage === 'group') {
      // From its second time it waits longer than its group, so that another task tests the outage.
      const runAt = endedAt + (task.outages === 0 ? 0 : refusalDelay(task.outages + 2));
      return { ...common, state: 'pending', outages: task.outages + 1, outage, runAt };
    }
    if (task.outages === 0 || answeredAt === 0) {
      return { ...common, state: 'pending', outages: task.outages || 1, outage, runAt: endedAt };
    }
    // Another task has succeeded since this one last met an outage, so the fault is its own.
    const outages = task.outages + Number(task.outages <= QUICK_REFUSALS || endedAt - answeredAt > SHAKY_MS);
    if (outages - 1 > mostRefusals(task.job.maxAttempts, retryDelays))
      return { ...common, state: 'failed', attempts, endedAt };
    return { ...common, state: 'pending', outages, runAt: endedAt + refusalDelay(outages - 1) };
  }
  if (attempts >= task.job.maxAttempts) return { ...common, state: 'failed', attempts, endedAt };
  const delay = retryDelays[Math.min(attempts, retryDelays.length) - 1] ?? 0;
  return { ...common, state: 'pending', attempts, runAt: endedAt + Math.round(delay * SECOND) };
}
