import type { Connection, ResultSetHeader } from 'mysql2';
import type { Sequelize, Transaction } from 'sequelize';
import { faultOf, rethrow, toDatabaseError } from '../../connection/database-error.js';
import type { Driver, OpenTransaction } from '../../connection/driver.js';
import { callersChannel } from './callers-channel.js';
import type { Channel, Written } from '../../connection/sql.js';

const SEQUELIZE_POOL_SIZE = 5;
/** A bit of the status that the server sends with each answer. */
const AUTOCOMMIT = 2;

/** Borrows connections from Sequelize's pool and talks to mysql2 itself, past an application's hooks and logging. */
export class MysqlDriver implements Driver {
  readonly #ownsPool: boolean;

  constructor(
    readonly sequelize: Sequelize,
    { ownsPool }: { ownsPool: boolean },
  ) {
    this.#ownsPool = ownsPool;
  }

  // One connection is left for claims and leases.
  get maxShared(): number {
    return Math.max(1, (this.sequelize.config.pool?.max ?? SEQUELIZE_POOL_SIZE) - 1);
  }

  rows(statement: string): Promise<unknown[]> {
    return this.#alone((channel) => channel.rows(statement));
  }

  write(statement: string): Promise<Written> {
    return this.#alone((channel) => channel.write(statement));
  }

  async begin(): Promise<OpenTransaction> {
    const { channel, release } = await this.#borrow();
    const open: OpenTransaction = {
      ...channel,
      commit: async () => {
        await channel.write('COMMIT');
        release();
      },
      rollback: () => channel.write('ROLLBACK').then(() => release(), release),
    };
    try {
      // This holds for one transaction. Our own connections have it as their default.
      if (!this.#ownsPool) await channel.write('SET TRANSACTION ISOLATION LEVEL READ COMMITTED');
      await channel.write('START TRANSACTION');
    } catch (error) {
      release(error);
      throw error;
    }
    return open;
  }

  async beginShared(): Promise<OpenTransaction> {
    const transaction = await this.sequelize
      .transaction({ isolationLevel: 'READ COMMITTED' as Transaction.ISOLATION_LEVELS, logging: false })
      .catch(rethrow);
    const channel = this.within(transaction);
    return {
      ...channel,
      transaction,
      commit: async () => {
        // Sequelize runs afterCommit hooks even when its COMMIT fails, as it often does on a cluster.
        await channel.write('COMMIT');
        await transaction.commit().catch(() => undefined);
      },
      rollback: () => transaction.rollback().catch(() => undefined),
    };
  }

  within(transaction: Transaction): Channel {
    return callersChannel(transaction, this.sequelize);
  }

  async close(): Promise<void> {
    if (this.#ownsPool) await this.sequelize.close();
  }

  async #alone<Result>(work: (channel: Channel) => Promise<Result>): Promise<Result> {
    const { connection, channel, release } = await this.#borrow();
    try {
      return await work(channel).finally(async () => {
        // The application, or the server's default, may have turned autocommit off since the pool was checked.
        const { serverStatus = AUTOCOMMIT } = connection as { serverStatus?: number };
        if (!(serverStatus & AUTOCOMMIT)) await channel.write('COMMIT');
      });
    } finally {
      release();
    }
  }

  async #borrow(): Promise<{ connection: Connection; channel: Channel; release: (brokenBy?: unknown) => void }> {
    const pool = this.sequelize.connectionManager;
    const connection = (await pool.getConnection({ type: 'write' }).catch((error: unknown) => {
      throw toDatabaseError(error, { unsent: true });
    })) as Connection;
    let [released, broken] = [false, false];
    const send = (statement: string): Promise<unknown> =>
      new Promise((resolve, reject) => {
        if (released) throw toDatabaseError(new Error('the transaction has ended.'));
        connection.query(statement, (error, result) => {
          if (!error) return resolve(result);
          const failure = toDatabaseError(error);
          // A server that has become read-only still answers, but a new connection may reach its successor.
          broken ||= faultOf(failure) === 'connection';
          reject(failure);
        });
      });
    return {
      connection,
      channel: {
        rows: (statement) => send(statement) as Promise<unknown[]>,
        write: (statement) => send(statement).then(written),
      },
      release: (brokenBy) => {
        released = true;
        if (!brokenBy && !broken) return pool.releaseConnection(connection);
        connection.destroy();
        pool.destroyConnection(connection).catch(() => undefined);
      },
    };
  }
}

function written(header: unknown): Written {
  const { affectedRows, insertId } = header as ResultSetHeader;
  return { changes: affectedRows, insertId: Number(insertId) };
}
