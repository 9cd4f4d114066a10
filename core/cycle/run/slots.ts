import type { Database } from '../../../db/connection/database.js';
import type { Mutex } from '../../../db/connection/mutex.js';
import type { Sql } from '../../../db/connection/sql.js';
import type { Client } from '../../model/client.js';
import type { Clock } from '../../runtime/clock.js';
import { isSuspect, type Claimed, type ClaimedTask } from '../batch.js';
import { Interruption, type Outcome } from '../outcome.js';
import { runAtLeastOnce } from './at-least-once.js';
import { AtMostOnce } from './at-most-once.js';
import { BATCH_MS, BatchSizer } from './batch-sizer.js';
import type { Execute, Results } from './execute.js';
import { Gate } from './gate.js';
import { BatchRun } from './run-batch.js';
import { SharedCommits } from './shared-commits.js';
import { alone, mayRunBeside } from './suspects.js';
import type { Tallies } from './tallies.js';
import { TaskRun } from './task-run.js';
import { runTransactional } from './transactional.js';
import { WaitingTasks } from './waiting-tasks.js';

interface SlotOptions {
  client: Client;
  concurrency: number;
  clock: Clock;
  database: Database;
  /** For tasks that have no transaction. */
  tasksSql: Sql;
  suspects: Mutex;
  results: Results;
  tallies: Tallies;
  isOver: (now: number, realNow: number) => boolean;
  slotFreed: () => void;
  metOutage: () => void;
  failed: (error: unknown) => void;
}

/** Runs claimed tasks, `concurrency` at a time. */
export class Slots {
  readonly waiting: WaitingTasks;
  readonly gate: Gate;
  /** Not a Set: V8 chains the tables that a busy Set outgrows, which keeps ended tasks until a full collection. */
  readonly #runs: TaskRun[] = [];
  readonly #sizer: BatchSizer;
  readonly #atMostOnce: AtMostOnce;
  readonly #execute: Execute;
  readonly #commits: SharedCommits | undefined;
  /** How many tasks share a slot, in a queue with `runBatch`. */
  readonly #batchSize: number | undefined;
  #batches = 0;

  constructor(private readonly options: SlotOptions) {
    const { client, concurrency, clock, database, results, isOver } = options;
    this.waiting = new WaitingTasks(results);
    this.gate = new Gate(database.sql, client.settings.name, {
      now: () => clock.now(),
      isOver,
      tasks: () => [...this.waiting.all, ...this.#running.map(({ task }) => task)],
      cancel: (jobIds) => this.#running.forEach((run) => jobIds.has(run.task.job_id) && run.cancel()),
    });
    this.#sizer = new BatchSizer(concurrency);
    this.#batchSize = client.settings.batchSize;
    this.#atMostOnce = new AtMostOnce(() => ({
      busySlots: this.#runs.length,
      taskMs: this.#sizer.taskMs,
      tasksPerSlot: this.waiting.batchSize / concurrency,
    }));
    this.#execute = {
      'at-least-once': runAtLeastOnce,
      'at-most-once': this.#atMostOnce.execute,
      transactional: runTransactional,
    }[client.settings.guarantee];
    if (client.settings.guarantee !== 'transactional' || client.settings.shareCommits === false) return;
    this.#commits = new SharedCommits(database, this.gate, {
      batchSize: () => this.waiting.batchSize,
      peek: () => this.waiting.first,
      take: (mayJoin) => this.#take(undefined, undefined, mayJoin) && this.#runs.pop(),
      ended: (run, outcome) => this.#ended(run, outcome),
      handBack: () => this.waiting.handBack(),
    });
  }

  get #running(): TaskRun[] {
    return this.#runs.flatMap((run) => [run, ...run.followers]);
  }

  get isIdle(): boolean {
    return this.#runs.length === 0 && !this.waiting.first;
  }

  get largestBatch(): number {
    return this.#sizer.ceiling;
  }

  /** How many tasks to claim now. */
  get appetite(): number {
    const free = this.options.concurrency - (this.#batchSize ? this.#batches : this.#runs.length);
    const hasSuspect = this.#runs[0] && isSuspect(this.#runs[0].task);
    if (free === 0 || hasSuspect || this.waiting.first) return 0;
    const perSlot = this.#batchSize ?? 1;
    return perSlot * Math.min(this.#sizer.sizeFor(free), Math.floor(this.#sizer.ceiling / perSlot));
  }

  /** `askedAt` is when the claim began, by `performance.now()`. */
  receive({ batch, tasks }: Claimed, askedAt: number): void {
    this.gate.trust(batch, askedAt);
    this.waiting.receive(tasks);
    if (this.options.client.settings.groupBy)
      this.#sizer.claimedGroups(new Set(tasks.map((task) => task.group_key)).size);
    this.#sizer.claimed(Math.ceil(tasks.length / (this.#batchSize ?? 1)));
  }

  fill(): void {
    if (this.#batchSize) return this.#fillWithBatches(this.#batchSize);
    for (let run; this.#runs.length < this.options.concurrency && (run = this.#take());) void this.#work(run);
  }

  /** Looks after tasks that are slow. */
  watch(): void {
    const realNow = performance.now();
    this.waiting.handBackIfStale(realNow);
    for (const run of this.#runs) {
      if (run.unreportedStart !== undefined) this.options.results.started(run.task, run.unreportedStart);
      run.unreportedStart = undefined;
      run.reportProgress(this.options.results, realNow);
      if (run.task.batch.lost)
        run.controller.abort(new Interruption('AbortError', 'Another process took the task over.'));
      // Only for people who read the table. For a suspect it would count as its start.
      else if (!run.marked && !isSuspect(run.task) && realNow - run.reallyTakenAt > BATCH_MS)
        run.mark(this.options.results);
    }
  }

  #take(
    now = this.options.clock.now(),
    realNow = performance.now(),
    mayJoin?: (task: ClaimedTask) => boolean,
  ): TaskRun | undefined {
    const { waiting, gate, options } = this;
    waiting.handBackIfStale(realNow);
    while (waiting.first && !gate.allows(waiting.first, now, realNow)) waiting.handBack(1);
    const task = waiting.first;
    if (!task || !mayRunBeside(task, this.#runs) || mayJoin?.(task) === false) return undefined;
    waiting.shift();
    options.tallies.start(task.job);
    const run = new TaskRun(task, options.client, options.clock, now, realNow);
    this.#runs.push(run);
    return run;
  }

  #fillWithBatches(size: number): void {
    while (this.#batches < this.options.concurrency) {
      const runs: TaskRun[] = [];
      for (let run; runs.length < size && (run = this.#take());) runs.push(run);
      if (runs.length === 0) return;
      void this.#workOnBatch(runs as [TaskRun]);
    }
  }

  async #workOnBatch(runs: [TaskRun, ...TaskRun[]]): Promise<void> {
    const { clock, results, tasksSql, suspects, tallies, slotFreed, failed } = this.options;
    const batch = new BatchRun(runs, { results, sql: tasksSql, gate: this.gate });
    this.#batches++;
    await batch.execute(suspects, this.#execute).catch(failed);
    this.#batches--;
    this.#runs.splice(this.#runs.indexOf(runs[0]), runs.length);
    for (const [run, outcome] of batch.outcomes) if (outcome) this.#ended(run, outcome);
    tallies.busyMs += (clock.now() - runs[0].takenAt) * runs.length;
    this.#sizer.took(performance.now() - runs[0].reallyTakenAt);
    void results.flush();
    slotFreed();
  }

  #ended({ task }: TaskRun, outcome: Outcome): void {
    this.options.tallies.end(task.job, outcome);
    if (outcome.resultJson) this.#sizer.returned(outcome.resultJson.length * (this.#batchSize ?? 1));
    if (outcome.outage) this.options.metOutage();
  }

  async #work(first: TaskRun): Promise<void> {
    const { clock, concurrency, results, tasksSql, suspects, tallies, slotFreed, failed } = this.options;
    const surroundings = { results, sql: tasksSql, gate: this.gate, commits: this.#commits };
    for (let run: TaskRun | undefined = first; run;) {
      try {
        const outcome = await (isSuspect(run.task)
          ? alone([run], results, suspects, this.#execute.bind(undefined, run, surroundings))
          : this.#execute(run, surroundings, true));
        if (outcome) this.#ended(run, outcome);
      } catch (error) {
        failed(error);
      }
      // The last takes its place, which is much quicker than `splice`.
      const place = this.#runs.indexOf(run);
      const last = this.#runs.pop() as TaskRun;
      if (last !== run) this.#runs[place] = last;
      const now = clock.now();
      const realNow = performance.now();
      tallies.busyMs += now - run.takenAt;
      const tasks = run.followers.length + 1;
      this.#sizer.took((realNow - run.reallyTakenAt) / tasks, tasks);
      // A suspect has ended, or the last task in its way has.
      if (this.#runs.length + 1 < concurrency && this.waiting.first) slotFreed();
      run = this.#take(now, realNow);
    }
    this.#atMostOnce.release();
    void results.flush();
    slotFreed();
  }
}
