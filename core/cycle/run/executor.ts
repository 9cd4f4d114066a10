import { faultOf } from '../../../db/connection/database-error.js';
import { readClaim, spansOf } from '../../../db/queries/claims.js';
import type { Client } from '../../model/client.js';
import type { Guarantee } from '../../model/queue-options.js';
import { PermanentError } from '../../model/task-errors.js';
import { describeError } from '../../model/thrown.js';
import { MINUTE } from '../../model/time.js';
import type { Change } from '../../runtime/change.js';
import type { Runtime } from '../../runtime/runtime.js';
import type { Batch } from '../batch.js';
import { ARRIVAL_MS } from '../claim/claimer.js';
import { failure, Success, type Outcome } from '../outcome.js';
import { HeldTasks } from '../settle/held-tasks.js';
import { RESULT_PATIENCE_MS, type ResultWriter } from '../settle/result-writer.js';
import { settleTasks, type ClaimReport, type Settlement } from '../settle/settle-tasks.js';
import type { TaskRun } from './task-run.js';

interface Settled {
  outcome: Outcome;
  report: ClaimReport;
  settlement: Settlement;
}

class TakenOver extends Error {}

/** A deadlock inside a transactional task costs no attempt, up to this many in a row. */
const FREE_DATABASE_FAULTS = 10;

/** A mail server counts a message when it has arrived, which may be long after the task began. */
export function arrivalMs(guarantee: Guarantee): number {
  return guarantee === 'at-most-once' ? 10 * MINUTE : ARRIVAL_MS;
}

/** Runs one task under its queue's guarantee, and passes its outcome on to be written. */
export class Executor {
  constructor(
    private readonly runtime: Runtime,
    private readonly client: Client,
    private readonly writer: ResultWriter,
  ) {}

  /** Undefined if the task turned out to belong to another process. */
  async execute(run: TaskRun, startedAt: number): Promise<Outcome | undefined> {
    const { runtime, client } = this;
    const { task } = run;
    let outcome: Outcome;
    try {
      if (client.settings.guarantee === 'transactional') return await this.#inTransaction(run, startedAt);
      const value = await run.call(client, runtime.database.sql);
      outcome = new Success(task, value, startedAt, this.#end(task.batch, startedAt));
      if (run.effects) return await this.#withEffects(run, outcome);
    } catch (error) {
      if (error instanceof TakenOver) return undefined;
      const endedAt = this.#end(task.batch, startedAt);
      outcome = failure(task, error, client.settings, { startedAt, endedAt, cancelled: run.cancelled });
    }
    this.writer.add(task.batch, outcome);
    return outcome;
  }

  async #inTransaction(run: TaskRun, startedAt: number): Promise<Outcome> {
    const { task } = run;
    let earlier: Settled | undefined;
    // SQLite's transaction has the write lock from its start, so a conflict there is the task's own doing.
    let freeFaults = this.runtime.database.dialect === 'sqlite' ? 0 : FREE_DATABASE_FAULTS;
    const settled = await this.runtime.change(
      async (change, transaction) => {
        // If the last try got as far as its commit, that may have been applied though it got no reply.
        if (earlier && !(await isHeld(change, run))) return earlier;
        earlier = undefined;
        let value: unknown;
        try {
          value = await run.call(this.client, change.sql, transaction);
        } catch (error) {
          // The fault may be of another database, and must not repeat the task for as long as a result may wait.
          const mayRepeat = faultOf(error) === 'other' || (freeFaults-- > 0 && !run.cancelled);
          throw mayRepeat ? error : new Error(describeError(error), { cause: error });
        }
        const outcome = new Success(task, value, startedAt, this.#end(task.batch, startedAt));
        const tried = await this.#settle(change, run, outcome);
        if (tried.settlement.applied.length > 0) return (earlier = tried);
        this.writer.absorb(tried.settlement, []);
        throw new TakenOver();
      },
      { shared: true, idempotent: true, patienceMs: RESULT_PATIENCE_MS },
    );
    this.writer.absorb(settled.settlement, [settled.report]);
    return settled.outcome;
  }

  /** In a transaction of its own, so that tasks which cannot be stored spoil no other result. */
  async #withEffects(run: TaskRun, outcome: Outcome): Promise<Outcome> {
    try {
      const { settlement, report } = await this.runtime.change((change) => this.#settle(change, run, outcome), {
        idempotent: true,
        patienceMs: RESULT_PATIENCE_MS,
      });
      this.writer.absorb(settlement, [report]);
      return outcome;
    } catch (error) {
      if (faultOf(error) !== 'other' && this.client.settings.guarantee !== 'at-most-once') throw error;
      const message = `The task ran, but what it added could not be stored: ${describeError(error)}`;
      throw new PermanentError(message, { cause: error });
    }
  }

  async #settle(change: Change, { task, effects }: TaskRun, outcome: Outcome): Promise<Settled> {
    const report = this.writer.reportOf(task.batch, { begun: [], outcomes: [{ ...outcome, effects }] });
    return { outcome, report, settlement: await settleTasks(change, [report]) };
  }

  #end(batch: Batch, startedAt: number): number {
    const endedAt = this.runtime.clock.now();
    batch.countedAt = Math.max(
      batch.countedAt ?? 0,
      Math.min(endedAt, startedAt + arrivalMs(this.client.settings.guarantee)),
    );
    return endedAt;
  }
}

async function isHeld({ sql }: Change, { task }: TaskRun): Promise<boolean> {
  const claim = await readClaim(sql, task.batch.token);
  return claim !== undefined && new HeldTasks(spansOf(claim)).has(task);
}
