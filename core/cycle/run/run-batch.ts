// A queue with `runBatch` gives several tasks one slot and one call. All else about each task stays its own.
import type { Transaction } from 'sequelize';
import type { Mutex } from '../../../db/connection/mutex.js';
import type { Sql } from '../../../db/connection/sql.js';
import { isUnchecked } from '../../model/task-data.js';
import { PermanentError, UncertainError } from '../../model/task-errors.js';
import { plural } from '../../model/wording.js';
import { isSuspect } from '../batch.js';
import { handedBack, Success, type Outcome } from '../outcome.js';
import { commitEffects } from './at-least-once.js';
import { writeStarts, type Execute, type Surroundings } from './execute.js';
import { dataOf, shapesTasks } from './published-task.js';
import { alone } from './suspects.js';
import type { TaskRun } from './task-run.js';
import { Tries } from './tries.js';

class Undo extends Error {}

/** One call of `runBatch`. */
export class BatchRun {
  /** A task that another process has taken over has none. */
  readonly outcomes = new Map<TaskRun, Outcome | undefined>();
  readonly #data = new Map<TaskRun, unknown>();

  constructor(
    private readonly runs: readonly TaskRun[],
    private readonly surroundings: Surroundings,
  ) {}

  /** `executeOne` is for a published task that only adds the real one. */
  async execute(suspects: Mutex, executeOne: Execute): Promise<void> {
    for (const run of this.runs) {
      const { client, task } = run;
      if (isUnchecked(task.json) && shapesTasks(client))
        this.outcomes.set(run, await executeOne(run, this.surroundings));
      else {
        try {
          this.#data.set(run, await dataOf(client, task));
        } catch (error) {
          this.#end(run, run.failure(error));
        }
      }
    }
    const [{ task, client }] = this.runs as [TaskRun];
    const { guarantee } = client.settings;
    const { results } = this.surroundings;
    const work = (): Promise<void> => (guarantee === 'transactional' ? this.#inTransaction() : this.#plainly());
    if (isSuspect(task)) return alone(this.#left, results, suspects, work);
    if (guarantee === 'at-most-once') await writeStarts(this.#left, results);
    return work();
  }

  get #left(): TaskRun[] {
    return this.runs.filter((run) => !this.outcomes.has(run));
  }

  #end(run: TaskRun, outcome: Outcome): void {
    this.outcomes.set(run, outcome);
    this.surroundings.results.add(run.task.batch, outcome);
  }

  /** Ends the tasks that may not start. False if that takes a look of the gate. */
  #sift(withheld: (run: TaskRun) => Outcome): boolean {
    for (const run of this.#left) {
      const mayStart = this.surroundings.gate.mayStart(run.task);
      if (mayStart === undefined) return false;
      if (!mayStart) this.#end(run, withheld(run));
    }
    return true;
  }

  async #plainly(): Promise<void> {
    const { results, gate, sql } = this.surroundings;
    while (!this.#sift(({ task }) => handedBack(task))) await gate.look();
    const runs = this.#left;
    const outcomes = await call(runs, this.#data, sql).then(
      (values) => runs.map((run, at) => outcomeOf(run, values[at])),
      (error: unknown) => runs.map((run) => run.failure(error)),
    );
    for (const [at, run] of runs.entries()) {
      const outcome = outcomes[at] as Outcome;
      try {
        if (!run.effects || !(outcome instanceof Success)) this.#end(run, outcome);
        else this.outcomes.set(run, await commitEffects(run, outcome, results));
      } catch (error) {
        this.#end(run, run.failure(error));
      }
    }
  }

  /** Nothing that a failed task wrote may commit, so the others then go back to the line, where their next start counts. */
  async #inTransaction(): Promise<void> {
    const { results, gate } = this.surroundings;
    const tries = new Tries();
    const withheld = (run: TaskRun): Outcome => (tries.calls > 0 ? run.undone() : handedBack(run.task));
    const work = async (sql: Sql, transaction: Transaction | undefined, lastError: unknown): Promise<Outcome[]> => {
      await tries.check(sql, lastError);
      while (!this.#sift(withheld)) await gate.look(sql);
      const runs = this.#left;
      const values = await tries.call(sql, () => call(runs, this.#data, sql, transaction));
      const failed = [...runs.entries()].filter(([at]) => values[at] instanceof Error);
      for (const [at, run] of failed) this.#end(run, run.failure(values[at]));
      if (failed.length > 0 || runs.length === 0) throw new Undo();
      return runs.map((run, at) => ({ ...run.success(values[at]), effects: run.effects }));
    };
    const tasks = this.#left.map(({ task }) => task);
    if (tasks.length === 0) return;
    try {
      const written = await results.commitTogether(tasks, work, { shared: true });
      const byTask = new Map(written?.map((outcome) => [outcome.task.id, outcome]));
      for (const run of this.#left) this.outcomes.set(run, byTask.get(run.task.id));
    } catch (error) {
      for (const run of this.#left) this.#end(run, error instanceof Undo ? run.undone() : run.failure(error));
    }
  }
}

function outcomeOf(run: TaskRun, value: unknown): Outcome {
  return value instanceof Error ? run.failure(value) : run.success(value);
}

/** Gives a value or an Error for each task. It rejects if the whole call throws or times out. */
async function call(
  runs: readonly TaskRun[],
  data: ReadonlyMap<TaskRun, unknown>,
  sql: Sql,
  transaction?: Transaction,
): Promise<unknown[]> {
  if (!runs[0]) return [];
  const { runBatch, guarantee } = runs[0].client.settings;
  const whole = Promise.resolve(runBatch?.(runs.map((run) => run.join(data.get(run), sql, transaction)))).then(
    (values) => {
      if (values === undefined) return [];
      if (Array.isArray(values) && values.length === runs.length) return values as unknown[];
      const given = Array.isArray(values) ? plural(values.length, 'result') : 'no array';
      const message = `runBatch returned ${given} for ${plural(runs.length, 'task')}. It must return one for each, in order.`;
      throw guarantee === 'at-most-once' ? new UncertainError(message) : new PermanentError(message);
    },
  );
  // A traced task looks at it only later.
  whole.catch(() => undefined);
  const valueOf = async (run: TaskRun, at: number): Promise<unknown> => {
    let value: unknown;
    const pick = async (): Promise<void> => {
      if ((value = (await whole)[at]) instanceof Error) throw value;
    };
    try {
      await run.watch(sql, pick);
    } catch (error) {
      if (error !== value || error === undefined) throw error;
    }
    return value;
  };
  return Promise.all(runs.map(valueOf));
}
