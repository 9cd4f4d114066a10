import type { Transaction } from 'sequelize';
import type { Sql } from '../../../db/connection/sql.js';
import { handedBack, type Outcome } from '../outcome.js';
import type { Execute } from './execute.js';
import { Tries } from './tries.js';

class Withheld extends Error {}

/** The task runs inside the transaction that writes its result, and again if the database undoes that. */
export const runTransactional: Execute = async (run, { results, gate, commits }) => {
  const { task } = run;
  const tries = new Tries();
  const tasks = [task];
  const work = async (sql: Sql, transaction: Transaction | undefined, lastError: unknown): Promise<Outcome[]> => {
    // If it was shared, any of the tasks may be the cause.
    if (run.followers.length > 0) throw new Withheld();
    await tries.check(sql, lastError);
    let mayStart;
    // On this connection, since tasks like this one may hold all the others.
    while ((mayStart = gate.mayStart(task)) === undefined) await gate.look(sql);
    if (tries.calls > 0 && run.cancelled) throw run.controller.signal.reason;
    if (!mayStart) throw new Withheld();
    const beganAt = performance.now();
    const own = { ...run.success(await tries.call(sql, () => run.call(sql, transaction))), effects: run.effects };
    const more = commits && transaction ? await commits.follow(run, beganAt, sql, transaction) : [];
    tasks.push(...run.followers.map((follower) => follower.task));
    return [own, ...more];
  };
  let outcomes: Outcome[] | undefined;
  try {
    outcomes = await results.commitTogether(tasks, work, { shared: true });
  } catch (error) {
    if (commits && run.followers.length > 0) outcomes = commits.undone([run, ...run.followers]);
    else if (error instanceof Withheld) outcomes = [tries.calls > 0 ? run.undone() : handedBack(task)];
    else outcomes = [run.failure(error)];
    for (const outcome of outcomes) results.add(task.batch, outcome);
  }
  return commits ? commits.end(run, outcomes ?? [], (outcome) => results.add(task.batch, outcome)) : outcomes?.[0];
};
