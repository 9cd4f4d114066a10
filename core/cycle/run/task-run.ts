import type { Transaction } from 'sequelize';
import type { Sql } from '../../../db/connection/sql.js';
import { OffpeakError } from '../../../db/offpeak-error.js';
import { checkAdditionSize, checkItem, checkIterable, checkJobSize } from '../../jobs/check-items.js';
import { parse } from '../../model/arguments.js';
import { clientOf, type Client } from '../../model/client.js';
import { addOptions } from '../../model/job-options.js';
import { toProgress, type TaskProgress } from '../../model/progress.js';
import { decodeData, isUnchecked } from '../../model/task-data.js';
import type { TaskContext } from '../../model/task.js';
import { SECOND } from '../../model/time.js';
import type { Clock } from '../../runtime/clock.js';
import { traced } from '../../runtime/tracing.js';
import { arrivalMs, type ClaimedTask } from '../batch.js';
import { failure, Interruption, Success, timeoutAfter, type Effects, type Outcome } from '../outcome.js';
import { checkPublished, relayOf, shapesTasks } from './published-task.js';

const NONE: readonly TaskRun[] = [];

/** A claimed task while it has a slot. */
export class TaskRun {
  /** Its start has been handed to the writer. */
  marked = false;
  /** When its code was called, until that has been reported. */
  unreportedStart: number | undefined;
  unreportedProgress: TaskProgress | undefined;
  #progressReportedAt: number | undefined;
  cancelled = false;
  effects: Effects | undefined;
  /** The tasks that have followed it into its transaction. They share its slot. */
  followers: readonly TaskRun[] = NONE;
  /** For a follower that was called: resolves when its code has ended or timed out. */
  ending: Promise<void> | undefined;
  #startedAt: number;
  #controller: AbortController | undefined;

  constructor(
    readonly task: ClaimedTask,
    readonly client: Client,
    private readonly clock: Clock,
    readonly takenAt: number,
    /** By `performance.now()`. */
    readonly reallyTakenAt: number,
  ) {
    this.#startedAt = takenAt;
  }

  /** Made on first use, since it costs more than all else about a small task. */
  get controller(): AbortController {
    return (this.#controller ??= new AbortController());
  }

  mark(results: { begin(task: ClaimedTask): void }): void {
    this.marked = true;
    results.begin(this.task);
  }

  reportProgress(results: { progressed(task: ClaimedTask, progress: TaskProgress): void }, realNow: number): void {
    if (!this.unreportedProgress || realNow - (this.#progressReportedAt ?? -SECOND) < SECOND) return;
    results.progressed(this.task, this.unreportedProgress);
    [this.unreportedProgress, this.#progressReportedAt] = [undefined, realNow];
  }

  cancel(): void {
    this.cancelled = true;
    this.controller.abort(new Interruption('AbortError', 'The job was cancelled.'));
  }

  /** Calls the client's code. */
  call(sql: Sql, transaction?: Transaction): unknown {
    this.#begin();
    return this.watch(sql, () => {
      const data = decodeData(this.task.json);
      return isUnchecked(this.task.json)
        ? this.#runPublished(data, sql, transaction)
        : this.#run(data, sql, transaction);
    });
  }

  /** For a call that the task shares with others, and that is made now. */
  join(data: unknown, sql: Sql, transaction?: Transaction): TaskContext<unknown> {
    this.#begin();
    return new Context(this, data, sql, transaction);
  }

  /** A timeout ends the wait even if the code ignores its signal. */
  watch(sql: Sql, code: () => unknown): unknown {
    const result = traced(this.task, sql, code);
    const { timeoutSeconds } = this.client.settings;
    return timeoutSeconds === undefined ? result : this.#within(timeoutSeconds, result);
  }

  success(value: unknown): Outcome {
    return new Success(this.task, value, this.#startedAt, this.#end());
  }

  failure(error: unknown): Outcome {
    const times = { startedAt: this.#startedAt, endedAt: this.#end(), cancelled: this.cancelled };
    return failure(this.task, error, this.client.settings, times);
  }

  /** The database undid its work. That has used a start, but no attempt. */
  undone(): Outcome {
    this.#end();
    return { task: this.task, state: 'pending' };
  }

  #begin(): void {
    this.#startedAt = this.clock.now();
    if (this.task.batch.reportsStarts) this.unreportedStart = this.#startedAt;
    this.effects = undefined;
  }

  #run(data: unknown, sql: Sql, transaction: Transaction | undefined): unknown {
    return this.client.hooks.createTask(new Context(this, data, sql, transaction)).run();
  }

  #runPublished(data: unknown, sql: Sql, transaction: Transaction | undefined): unknown {
    const { client, task } = this;
    return checkPublished(client, data, (value) =>
      shapesTasks(client) ? void (this.effects = relayOf(client, task, value)) : this.#run(value, sql, transaction),
    );
  }

  #within(timeoutSeconds: number, result: unknown): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        const timeout = timeoutAfter(timeoutSeconds);
        reject(timeout);
        this.controller.abort(timeout);
      }, timeoutSeconds * SECOND);
      void Promise.resolve(result)
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  }

  #end(): number {
    const { batch } = this.task;
    const endedAt = this.clock.now();
    const arrival = this.#startedAt + arrivalMs(this.client.settings.guarantee);
    batch.countedAt = Math.max(batch.countedAt ?? 0, Math.min(endedAt, arrival));
    return endedAt;
  }
}

class Context implements TaskContext<unknown> {
  readonly id: number;
  readonly jobId: number;
  readonly userId: string | null;
  readonly attempt: number;
  readonly blockSize: number | undefined;
  readonly #run: TaskRun;

  constructor(
    run: TaskRun,
    readonly data: unknown,
    readonly sql: Sql,
    readonly transaction: Transaction | undefined,
  ) {
    const { task } = run;
    this.id = task.id;
    this.jobId = task.job_id;
    this.userId = task.job.userId;
    this.attempt = task.attempts + 1;
    this.blockSize = task.batch.blockSize;
    this.#run = run;
  }

  #effects(): Effects {
    return (this.#run.effects ??= { additions: [] });
  }

  get signal(): AbortSignal {
    return this.#run.controller.signal;
  }

  get add(): TaskContext<unknown>['add'] {
    return (queue, source, given = {}) => {
      const { task } = this.#run;
      const client = clientOf(queue);
      const options = parse(addOptions, given, 'The options of add are not valid');
      checkIterable(source);
      if (!(Symbol.iterator in source)) {
        throw new OffpeakError('INVALID_ARGUMENT', 'A task adds an array or a plain iterable, not an async one.');
      }
      const items = Array.from(source, (item, index) => {
        checkAdditionSize(index + 1);
        return checkItem(client, item, index, options);
      });
      checkJobSize(task.job.total + items.length);
      this.#effects().additions.push({ client, stage: options.stage ?? task.stage, items });
    };
  }

  get progress(): TaskContext<unknown>['progress'] {
    return (fraction, message) => void (this.#run.unreportedProgress = toProgress(fraction, message));
  }

  get saveInfo(): TaskContext<unknown>['saveInfo'] {
    return (fields) => {
      const effects = this.#effects();
      effects.info = { ...effects.info, ...fields };
    };
  }
}
