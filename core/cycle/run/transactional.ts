import type { Transaction } from 'sequelize';
import type { Sql } from '../../../db/connection/sql.js';
import { handedBack, type Outcome } from '../outcome.js';
import type { Execute } from './execute.js';
import { Tries } from './tries.js';

class Withheld extends Error {}

/** The task runs inside the transaction that writes its result, and again if the database undoes that. */
export const runTransactional: Execute = async (run, { results, gate }) => {
  const { task } = run;
  const tries = new Tries();
  const work = async (sql: Sql, transaction: Transaction | undefined, lastError: unknown): Promise<Outcome> => {
    await tries.check(sql, lastError);
    let mayStart;
    // On this connection, since tasks like this one may hold all the others.
    while ((mayStart = gate.mayStart(task)) === undefined) await gate.look(sql);
    if (tries.calls > 0 && run.cancelled) throw run.controller.signal.reason;
    if (!mayStart) throw new Withheld();
    return { ...run.success(await tries.call(sql, () => run.call(sql, transaction))), effects: run.effects };
  };
  try {
    return await results.commitAlone(task, work, { shared: true });
  } catch (error) {
    const outcome = !(error instanceof Withheld)
      ? run.failure(error)
      : tries.calls > 0
        ? run.undone()
        : handedBack(task);
    results.add(task.batch, outcome);
    return outcome;
  }
};
