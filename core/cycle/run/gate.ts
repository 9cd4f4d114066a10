import type { Sql } from '../../../db/connection/sql.js';
import { readJobTypes } from '../../../db/queries/job-types.js';
import { stoppedAmong } from '../../../db/queries/jobs.js';
import { readQuotaVersions } from '../../../db/queries/quotas.js';
import { readTaskType } from '../../../db/queries/task-types.js';
import { settingsOfJobType } from '../../model/job-type.js';
import { editionOf, type Batch, type ClaimedTask } from '../batch.js';

/** No task starts on what was read longer ago than this, so a pause or a cancel from any process holds by then. */
const TRUST_MS = 200;

interface Guarded {
  now(): number;
  isOver(now: number, realNow: number): boolean;
  /** The tasks that wait or have a slot. */
  tasks(): ClaimedTask[];
  cancel(jobIds: ReadonlySet<number>): void;
}

/** Says whether a claimed task may still start. Ask with no `await` between the answer and the start. */
export class Gate {
  readonly #trustedUntil = new WeakMap<Batch, number>();
  /** Claimed under settings that have changed since. */
  readonly #outdated = new WeakSet<Batch>();
  #looking: Promise<void> | undefined;
  #slowLooks = 0;

  constructor(
    private readonly sql: Sql,
    private readonly taskType: string,
    private readonly guarded: Guarded,
  ) {}

  /** `readAt` is by `performance.now()`. */
  trust(batch: Batch, readAt: number): void {
    this.#trustedUntil.set(batch, readAt + TRUST_MS);
  }

  /** As far as is known. The times are given, because reading the clocks is much of what a small task costs. */
  allows({ batch, job }: ClaimedTask, now: number, realNow: number): boolean {
    if (batch.lost || job.failuresLeft <= 0 || this.#outdated.has(batch)) return false;
    return now < batch.startBy && !this.guarded.isOver(now, realNow);
  }

  /** Undefined if that takes a `look`. */
  mayStart(task: ClaimedTask): boolean | undefined {
    const realNow = performance.now();
    return this.allows(task, this.guarded.now(), realNow) && this.isTrusted(task, realNow);
  }

  /** The rest of `mayStart`, for a task that it `allows` at this moment. */
  isTrusted(task: ClaimedTask, realNow: number): true | undefined {
    const left = (this.#trustedUntil.get(task.batch) ?? 0) - realNow;
    // Ahead of need, so that quick tasks seldom wait.
    if (left > 0 && left < TRUST_MS / 2) void this.look();
    return left > 0 || undefined;
  }

  /** It never rejects. Callers share a look, unless they bring a connection. */
  look(sql?: Sql): Promise<void> {
    if (sql) return this.#look(sql);
    return (this.#looking ??= this.#look(this.sql).finally(() => (this.#looking = undefined)));
  }

  /** Starts no more tasks of these jobs. */
  halt(jobIds: ReadonlySet<number>): void {
    if (jobIds.size > 0) for (const { job } of this.guarded.tasks()) if (jobIds.has(job.id)) job.failuresLeft = 0;
  }

  async #look(sql: Sql): Promise<void> {
    const [began, tasks] = [performance.now(), this.guarded.tasks()];
    // When the database does not answer, the tasks go back. Writing that reports the trouble.
    const edition = await this.#read(sql, tasks).catch(() => undefined);
    const ended = performance.now();
    this.#slowLooks = ended - began > TRUST_MS ? this.#slowLooks + 1 : 0;
    for (const batch of new Set(tasks.map((task) => task.batch))) {
      if (batch.edition !== edition) this.#outdated.add(batch);
      // A database that is always this slow must still let tasks start.
      this.trust(batch, this.#slowLooks > 1 ? ended - TRUST_MS / 2 : began);
    }
  }

  async #read(sql: Sql, tasks: readonly ClaimedTask[]): Promise<string | undefined> {
    if (tasks.length === 0) return undefined;
    const stopped = await stoppedAmong(sql, [...new Set(tasks.map((task) => task.job_id))]);
    this.halt(new Set(stopped.map(({ id }) => id)));
    this.guarded.cancel(new Set(stopped.filter(({ status }) => status === 'cancelled').map(({ id }) => id)));
    const type = await readTaskType(sql, this.taskType);
    const jobTypes = await readJobTypes(sql);
    const quotas = await readQuotaVersions(sql, tasks[0]?.batch.quotas ?? []);
    return type && editionOf(type, new Map(jobTypes.map((row) => [row.name, settingsOfJobType(row)])), quotas);
  }
}
