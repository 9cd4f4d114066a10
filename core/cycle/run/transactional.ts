import type { Transaction } from 'sequelize';
import { faultOf } from '../../../db/connection/database-error.js';
import type { Sql } from '../../../db/connection/sql.js';
import { checkWritable } from '../../../db/queries/claims.js';
import { describeError } from '../../model/thrown.js';
import { handedBack, type Outcome } from '../outcome.js';
import type { Execute } from './execute.js';

// So many cost no attempt. There is a limit because the fault may be of another database, or the task's own doing.
const FREE_CONFLICTS = 10;
const FREE_LOST_CONNECTIONS = 3;
/** A server ends a connection that has been idle for its `wait_timeout`, which may be a second. */
const KEEP_ALIVE_MS = 500;

class Withheld extends Error {}

/** An error for which the transaction is not repeated. */
const asOwn = (cause: unknown): Error => new Error(describeError(cause), { cause });

/** The task runs inside the transaction that writes its result, and again if the database undoes that. */
export const runTransactional: Execute = async (run, { results, gate }) => {
  const { task } = run;
  let [calls, conflicts, lostConnections] = [0, 0, 0];
  const work = async (sql: Sql, transaction: Transaction | undefined, lastError: unknown): Promise<Outcome> => {
    // While a failover lasts this throws, so the task is not run in vain and the failover counts once.
    if (calls > 0) await checkWritable(sql);
    if (calls > 0 && faultOf(lastError) === 'connection' && ++lostConnections > FREE_LOST_CONNECTIONS) {
      throw asOwn(lastError);
    }
    let mayStart;
    // On this connection, since tasks like this one may hold all the others.
    while ((mayStart = gate.mayStart(task)) === undefined) await gate.look(sql);
    if (calls > 0 && run.cancelled) throw run.controller.signal.reason;
    if (!mayStart) throw new Withheld();
    calls++;
    const keepAlive = setInterval(() => void sql.query('SELECT 1').catch(() => undefined), KEEP_ALIVE_MS);
    try {
      return { ...run.success(await run.call(sql, transaction)), effects: run.effects };
    } catch (error) {
      // SQLite's transaction has the write lock from its start, so a conflict there is the task's own doing.
      const isOwn = faultOf(error) === 'conflict' && (sql.singleWriter || ++conflicts > FREE_CONFLICTS);
      throw isOwn ? asOwn(error) : error;
    } finally {
      clearInterval(keepAlive);
    }
  };
  try {
    return await results.commitAlone(task, work, { shared: true });
  } catch (error) {
    const outcome = !(error instanceof Withheld) ? run.failure(error) : calls > 0 ? run.undone() : handedBack(task);
    results.add(task.batch, outcome);
    return outcome;
  }
};
