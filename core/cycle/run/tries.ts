import { faultOf } from '../../../db/connection/database-error.js';
import type { Sql } from '../../../db/connection/sql.js';
import { checkWritable } from '../../../db/queries/claims.js';
import { describeError } from '../../model/thrown.js';

// So many cost no attempt. There is a limit because the fault may be of another database, or the task's own doing.
const FREE_CONFLICTS = 10;
const FREE_LOST_CONNECTIONS = 3;
/** A server ends a connection that has been idle for its `wait_timeout`, which may be a second. */
const KEEP_ALIVE_MS = 500;

/** An error for which the transaction is not repeated. */
const asOwn = (cause: unknown): Error => new Error(describeError(cause), { cause });

/** The calls of a client's code in a transaction, which is repeated if the database undoes it. */
export class Tries {
  calls = 0;
  #conflicts = 0;
  #lostConnections = 0;

  /** Throws if the code is not to be called again in this transaction. */
  async check(sql: Sql, lastError: unknown): Promise<void> {
    if (this.calls === 0) return;
    // While a failover lasts this throws, so the task is not run in vain and the failover counts once.
    await checkWritable(sql);
    if (faultOf(lastError) === 'connection' && ++this.#lostConnections > FREE_LOST_CONNECTIONS) throw asOwn(lastError);
  }

  async call<Result>(sql: Sql, code: () => Result): Promise<Awaited<Result>> {
    this.calls++;
    const keepAlive = setInterval(() => void sql.query('SELECT 1').catch(() => undefined), KEEP_ALIVE_MS);
    try {
      return await code();
    } catch (error) {
      // SQLite's transaction has the write lock from its start, so a conflict there is the task's own doing.
      const isOwn = faultOf(error) === 'conflict' && (sql.singleWriter || ++this.#conflicts > FREE_CONFLICTS);
      throw isOwn ? asOwn(error) : error;
    } finally {
      clearInterval(keepAlive);
    }
  }
}
