import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Transaction } from 'sequelize';
import type { Sql } from '../../../db/connection/sql.js';
import { readClaim, saveNotes, spansOf } from '../../../db/queries/claims.js';
import type { TaskProgress } from '../../model/progress.js';
import { MINUTE } from '../../model/time.js';
import type { Start } from '../../rules/limits/charges.js';
import type { Change } from '../../runtime/change.js';
import type { Runtime } from '../../runtime/runtime.js';
import type { Batch, ClaimedTask } from '../batch.js';
import type { Outcome, Work } from '../outcome.js';
import { encodeNotes } from './claim-notes.js';
import { HeldTasks } from './held-tasks.js';
import { settleTasks, type ClaimReport, type Settlement } from './settle-tasks.js';

/** Work that is done is worth waiting out a database restart for. */
export const RESULT_PATIENCE_MS = 10 * MINUTE;
const PATIENTLY = { idempotent: true, patienceMs: RESULT_PATIENCE_MS };
/** Each note repeats the one before, so after this many results it is cheaper to settle them. */
const MAX_NOTED = 100;
const MAX_NOTED_RESULTS = 16_000;

class TakenOver extends Error {}

interface Pending {
  begun: ClaimedTask[];
  running: Start[];
  outcomes: Outcome[];
  progress?: Record<number, TaskProgress>;
}

/** Gathers starts and results, and writes them one transaction at a time. What comes in meanwhile shares the next. */
export class ResultWriter {
  /** Outcomes that are not in the database yet. */
  unwritten = 0;
  /** Those of them that change what the next claim should take: all but successes. */
  unwrittenSetbacks = 0;
  readonly #held = new Map<string, Batch>();
  #pending = new Map<Batch, Pending>();
  #last: Promise<void> = Promise.resolve();
  #queued: Promise<void> | undefined;
  #writes = 0;
  #notes = 0;
  #mustSettle = false;

  constructor(
    private readonly runtime: Pick<Runtime, 'change' | 'clock' | 'database' | 'heldTokens'>,
    private readonly leaseMs: number,
    private readonly listener: { written(settlement?: Settlement): void; failed(error: unknown): void },
  ) {}

  get isIdle(): boolean {
    return this.#writes === 0 && this.#pending.size === 0;
  }

  hold(batch: Batch): void {
    this.#held.set(batch.token, batch);
    this.runtime.heldTokens.add(batch.token);
  }

  begin(task: ClaimedTask): void {
    this.#pendingOf(task.batch).begun.push(task);
  }

  /** For a task that is still running, when its batch reports starts. */
  started(task: ClaimedTask, startedAt: number): void {
    this.#pendingOf(task.batch).running.push({ task, startedAt });
  }

  progressed(task: ClaimedTask, progress: TaskProgress): void {
    (this.#pendingOf(task.batch).progress ??= {})[task.id] = progress;
  }

  add(batch: Batch, outcome: Outcome): void {
    this.#pendingOf(batch).outcomes.push(outcome);
    this.unwritten++;
    if (outcome.state !== 'succeeded') this.unwrittenSetbacks++;
  }

  /** Every write renews its claims, so this only adds those that have been quiet for a third of their lease. */
  renewLeases(): void {
    const soon = this.runtime.clock.now() + (this.leaseMs * 2) / 3;
    for (const batch of this.#held.values()) if (batch.leaseUntil <= soon) this.#pendingOf(batch);
  }

  /** Resolves when all that was added so far is written, or its batch is lost. It never rejects. */
  flush({ noteIsEnough = false } = {}): Promise<void> {
    if (this.#pending.size === 0) return this.#last;
    this.#mustSettle ||= !noteIsEnough;
    if (this.#queued) return this.#last;
    this.#writes++;
    this.#last = this.#queued = this.#last.then(async () => {
      await nextTurn();
      this.#queued = undefined;
      const mustSettle = this.#mustSettle;
      this.#mustSettle = false;
      if (mustSettle || !(await this.#note())) await this.#settle();
      this.#writes--;
      this.listener.written();
    });
    return this.#last;
  }

  async commitAlone(
    task: ClaimedTask,
    work: Work<Outcome>,
    options?: { shared?: boolean },
  ): Promise<Outcome | undefined> {
    return (await this.commitTogether([task], async (...given) => [await work(...given)], options))?.[0];
  }

  /**
   * Writes outcomes in a transaction of their own, in which `work` makes them, for some or all of the tasks. After a fault
   * of the database `work` is called again, with that error. If another process has taken any of them over, all is undone
   * and there are no outcomes.
   */
  async commitTogether(
    tasks: readonly ClaimedTask[],
    work: Work<Outcome[]>,
    { shared = false } = {},
  ): Promise<Outcome[] | undefined> {
    let byId = new Map<number, ClaimedTask>();
    let earlier: { settlement: Settlement; reports: ClaimReport[] } | undefined;
    let lastError: unknown;
    const attempt = async (change: Change, transaction?: Transaction): Promise<NonNullable<typeof earlier>> => {
      try {
        // If the last try got as far as its commit, that may have been applied though it got no reply.
        const written = byId.get(earlier?.settlement.applied[0]?.task.id ?? 0);
        if (earlier && written && !(await isHeld(change.sql, written))) return earlier;
        earlier = undefined;
        const all = await work(change.sql, transaction, lastError);
        lastError = undefined;
        // `work` may have added some.
        byId = new Map(tasks.map((task) => [task.id, task]));
        const reports = [...new Set(tasks.map(({ batch }) => batch))].map((batch) => {
          const outcomes = all.filter(({ task }) => byId.get(task.id)?.batch === batch);
          return this.#reportOf(batch, { begun: [], running: [], outcomes });
        });
        const settlement = await settleTasks(change, reports);
        if (settlement.applied.length === all.length) return (earlier = { settlement, reports });
        this.#absorb({ ...settlement, finished: [] }, []);
        throw new TakenOver();
      } catch (error) {
        throw (lastError = error);
      }
    };
    try {
      const { settlement, reports } = await this.runtime.change(attempt, { ...PATIENTLY, shared });
      this.#absorb(settlement, reports);
      return settlement.applied;
    } catch (error) {
      if (error instanceof TakenOver) return undefined;
      throw error;
    }
  }

  /** Leaves what is still held to be recovered when its lease runs out. */
  abandon(): void {
    for (const token of this.#held.keys()) this.#release(token, true);
  }

  #reportOf({ token, countedAt, probe }: Batch, pending: Pending): ClaimReport {
    return { ...pending, token, countedAt, probe, leaseUntil: Math.round(this.runtime.clock.now() + this.leaseMs) };
  }

  #absorb(settlement: Settlement, reports: readonly ClaimReport[]): void {
    for (const { token, leaseUntil } of reports) {
      const batch = this.#held.get(token);
      if (batch) batch.leaseUntil = leaseUntil;
    }
    for (const token of settlement.finished) this.#release(token, false);
    for (const token of settlement.lost) this.#release(token, true);
    this.listener.written(settlement);
  }

  /** False if a settlement is needed, which also deals with whatever went wrong here. */
  async #note(): Promise<boolean> {
    const [first, second] = this.#pending;
    if (!first || second || this.unwrittenSetbacks > 0 || this.unwritten > MAX_NOTED) return false;
    const [{ token, lost, leaseUntil }, { begun, outcomes }] = first;
    const { clock, database } = this.runtime;
    if (outcomes.reduce((sum, { resultJson = '' }) => sum + resultJson.length, 0) > MAX_NOTED_RESULTS) return false;
    // A note renews no lease.
    if (lost || leaseUntil < clock.now() + this.leaseMs / 2) return false;
    return saveNotes(database.sql, token, encodeNotes(begun, outcomes, clock.now()), ++this.#notes).catch(() => false);
  }

  async #settle(): Promise<void> {
    const pending = [...this.#pending].filter(([batch]) => !batch.lost);
    const { unwritten, unwrittenSetbacks } = this;
    this.#pending = new Map();
    let reports: ClaimReport[] = [];
    try {
      const settlement = await this.runtime.change(
        (change) => settleTasks(change, (reports = pending.map(([batch, part]) => this.#reportOf(batch, part)))),
        PATIENTLY,
      );
      this.#absorb(settlement, reports);
    } catch (error) {
      for (const [batch] of pending) this.#release(batch.token, true);
      this.listener.failed(error);
    }
    this.unwritten -= unwritten;
    this.unwrittenSetbacks -= unwrittenSetbacks;
  }

  #release(token: string, lost: boolean): void {
    const batch = this.#held.get(token);
    if (batch) batch.lost = lost;
    this.#held.delete(token);
    this.runtime.heldTokens.delete(token);
  }

  #pendingOf(batch: Batch): Pending {
    let pending = this.#pending.get(batch);
    if (!pending) this.#pending.set(batch, (pending = { begun: [], running: [], outcomes: [] }));
    return pending;
  }
}

async function isHeld(sql: Sql, task: ClaimedTask): Promise<boolean> {
  const claim = await readClaim(sql, task.batch.token);
  return claim !== undefined && new HeldTasks(spansOf(claim)).has(task);
}
