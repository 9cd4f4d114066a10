import type { Client } from '../../model/client.js';
import { emptyTally } from '../../model/cycle-result.js';
import { SECOND } from '../../model/time.js';
import type { Runtime } from '../../runtime/runtime.js';
import type { Claimed, ClaimedTask } from '../batch.js';
import { handedBack, Interruption, type Outcome } from '../outcome.js';
import type { ResultWriter } from '../settle/result-writer.js';
import { Executor } from './executor.js';
import { Gathering } from './gathering.js';
import { TaskRun } from './task-run.js';

/** A batch is sized to about this much work. */
const BATCH_MS = SECOND;
const MAX_BATCH = 2000;
/** Batches grow by steps, because the first few tasks say little about the rest. */
const BATCH_GROWTH = 8;
/** Tasks that have waited this long behind slow ones go back, for other processes to take. */
const STALE_MS = 2 * SECOND;
/** A batch with this many tasks for each slot is one of quick tasks. */
const QUICK_BATCH = 20;

/** Runs a cycle's claimed tasks, `concurrency` at a time. */
export class Slots {
  readonly tally = emptyTally();
  /** The time that started tasks have had a slot, by the installation's clock. */
  busyMs = 0;
  /** How many tasks have reported an outage. */
  outages = 0;
  /** Not a Set: V8 chains the tables that a busy Set outgrows, which keeps ended tasks until a full collection. */
  readonly #runs: TaskRun[] = [];
  readonly #gathering = new Gathering();
  readonly #executor: Executor;
  readonly #concurrency: number;
  #waiting: ClaimedTask[] = [];
  #next = 0;
  #receivedAt = 0;
  #busy = 0;
  #alone = false;
  #lastSize = 0;
  #taskMs: number | undefined;

  constructor(
    private readonly runtime: Runtime,
    private readonly client: Client,
    private readonly writer: ResultWriter,
    readonly startedByJobType: Map<string, number>,
    private readonly cycle: {
      isOver(now: number, realNow: number): boolean;
      slotFreed(): void;
      failed(error: unknown): void;
    },
  ) {
    const { guarantee, concurrency } = client.settings;
    this.#executor = new Executor(runtime, client, writer);
    const most = guarantee === 'transactional' ? runtime.database.maxSharedTransactions : Infinity;
    this.#concurrency = Math.min(concurrency, most);
  }

  get isIdle(): boolean {
    return this.#busy === 0 && this.#next === this.#waiting.length;
  }

  /** How many tasks to claim now. */
  get appetite(): number {
    const free = this.#concurrency - this.#busy;
    if (free === 0 || this.#alone || this.#next < this.#waiting.length || this.writer.unwritten > 2 * MAX_BATCH)
      return 0;
    const aSecondsWork = Math.floor((this.#concurrency * BATCH_MS) / (this.#taskMs ?? Infinity));
    return Math.min(MAX_BATCH, Math.max(free, Math.min(aSecondsWork, this.#lastSize * BATCH_GROWTH)));
  }

  get runningJobIds(): number[] {
    return [...new Set(this.#runs.map(({ task }) => task.job_id))];
  }

  receive({ batch, tasks }: Claimed): void {
    this.writer.hold(batch);
    [this.#waiting, this.#next, this.#receivedAt] = [tasks, 0, performance.now()];
    this.#lastSize = Math.max(this.#lastSize, tasks.length);
  }

  fill(): void {
    while (this.#busy < this.#concurrency) {
      const run = this.#take();
      if (!run) return;
      this.#busy++;
      void this.#work(run);
    }
  }

  handBack(): void {
    const tasks = this.#waiting.slice(this.#next);
    [this.#waiting, this.#next] = [[], 0];
    for (const task of tasks) this.writer.add(task.batch, handedBack(task));
    if (tasks.length > 0) void this.writer.flush();
  }

  /** Starts no more tasks of these jobs. */
  halt(jobIds: readonly number[]): void {
    if (jobIds.length === 0) return;
    const claimed = [...this.#waiting.slice(this.#next), ...this.#runs.map((run) => run.task)];
    for (const { job } of claimed) if (jobIds.includes(job.id)) job.failuresLeft = 0;
  }

  cancel(jobIds: readonly number[]): void {
    this.halt(jobIds);
    for (const run of this.#runs) if (jobIds.includes(run.task.job_id)) run.cancel();
  }

  /** Looks after tasks that are slow. */
  watch(): void {
    const realNow = performance.now();
    if (realNow - this.#receivedAt > STALE_MS) this.handBack();
    for (const run of this.#runs) {
      if (run.task.batch.lost)
        run.controller.abort(new Interruption('AbortError', 'Another process took the task over.'));
      // Only for people who read the table. For a suspect it would count as its start.
      else if (!run.marked && run.task.crashes === 0 && realNow - run.takenAt > BATCH_MS) this.#mark(run);
    }
  }

  #take(): TaskRun | undefined {
    for (let task; (task = this.#waiting[this.#next]);) {
      const [now, realNow] = [this.runtime.clock.now(), performance.now()];
      if (
        this.cycle.isOver(now, realNow) ||
        task.batch.lost ||
        now >= task.batch.startBy ||
        realNow - this.#receivedAt > STALE_MS
      ) {
        this.handBack();
      } else if (task.job.failuresLeft <= 0) {
        this.#next++;
        this.writer.add(task.batch, handedBack(task));
        void this.writer.flush();
      } else if (this.#alone || (task.crashes > 0 && this.#runs.length > 0)) {
        return undefined;
      } else {
        this.#next++;
        this.#countStart(task, 1);
        this.#alone = task.crashes > 0;
        const run = new TaskRun(task, realNow);
        this.#runs.push(run);
        return run;
      }
    }
    return undefined;
  }

  async #work(first: TaskRun): Promise<void> {
    const writesStarts = this.client.settings.guarantee === 'at-most-once';
    for (let run: TaskRun | undefined = first; run; run = this.#take()) {
      const takenAt = this.runtime.clock.now();
      try {
        if (this.#alone) this.#count(await this.#runAlone(run), run);
        else this.#count(await (writesStarts ? this.#runMarked(run) : this.#executor.execute(run, takenAt)), run);
      } catch (error) {
        this.cycle.failed(error);
      }
      this.#runs.splice(this.#runs.indexOf(run), 1);
      this.busyMs += this.runtime.clock.now() - takenAt;
      const took = performance.now() - run.takenAt;
      this.#taskMs = this.#taskMs === undefined ? took : this.#taskMs * 0.9 + took * 0.1;
      // A suspect has ended, or the last task in its way has.
      if (this.#busy < this.#concurrency && this.#next < this.#waiting.length) this.cycle.slotFreed();
    }
    this.#busy--;
    this.#gathering.release();
    void this.writer.flush();
    this.cycle.slotFreed();
  }

  /** The same write carries this slot's last result, so only tasks in flight are ever in doubt. */
  async #runMarked(run: TaskRun): Promise<Outcome | undefined> {
    const { task } = run;
    if (!this.#alone) await this.#gathering.join(this.#busy, this.#taskMs);
    this.#mark(run);
    await this.writer.flush({ noteIsEnough: !this.#alone && this.#waiting.length >= QUICK_BATCH * this.#concurrency });
    const now = this.runtime.clock.now();
    if (!task.batch.lost && now < task.batch.startBy && task.job.failuresLeft > 0)
      return this.#executor.execute(run, now);
    this.#countStart(task, -1);
    this.writer.add(task.batch, handedBack(task));
    return undefined;
  }

  async #runAlone(run: TaskRun): Promise<Outcome | undefined> {
    await this.runtime.suspects.acquire();
    try {
      return await this.#runMarked(run);
    } finally {
      await this.writer.flush();
      this.runtime.suspects.release();
      this.#alone = false;
    }
  }

  #mark(run: TaskRun): void {
    run.marked = true;
    this.writer.begin(run.task);
  }

  #countStart({ job }: ClaimedTask, step: number): void {
    this.tally.started += step;
    this.startedByJobType.set(job.type, Math.max(0, (this.startedByJobType.get(job.type) ?? 0) + step));
  }

  #count(outcome: Outcome | undefined, { task }: TaskRun): void {
    if (!outcome) return;
    this.tally[outcome.state === 'pending' ? 'retrying' : outcome.state]++;
    if (outcome.state === 'failed' || outcome.state === 'uncertain') task.job.failuresLeft--;
    if (!outcome.outage) return;
    this.outages++;
    this.handBack();
  }
}
