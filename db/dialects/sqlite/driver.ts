import { randomUUID } from 'node:crypto';
import type { Sequelize, Transaction } from 'sequelize';
import { DatabaseError, toDatabaseError } from '../../connection/database-error.js';
import type { Driver, OpenTransaction } from '../../connection/driver.js';
import { Mutex } from '../../connection/mutex.js';
import type { Channel, Written } from '../../connection/sql.js';
import type { SqliteConnection } from './adapter.js';

/** How long one try waits for the write lock. The caller decides how often to try. */
const LOCK_WAIT_MS = 1000;

/** Reads and writes have a connection each, so that a read never sees or waits for an open transaction. */
export class SqliteDriver implements Driver {
  readonly maxShared = 1;
  readonly #writing = new Mutex();

  private constructor(
    readonly sequelize: Sequelize,
    private readonly reader: SqliteConnection,
    private readonly writer: SqliteConnection,
    private readonly closeOwn?: () => Promise<void>,
  ) {}

  /** `closeOwn` closes a Sequelize that is ours. */
  static async open(sequelize: Sequelize, closeOwn?: () => Promise<void>): Promise<SqliteDriver> {
    const connect = async (): Promise<SqliteConnection> => {
      const uuid = randomUUID();
      const options = { type: 'write' as const, uuid };
      const connection = (await sequelize.connectionManager.getConnection(options)) as SqliteConnection;
      connection.configure('busyTimeout', LOCK_WAIT_MS);
      return Object.assign(connection, { uuid });
    };
    return new SqliteDriver(sequelize, await connect(), await connect(), closeOwn);
  }

  async close(): Promise<void> {
    if (this.closeOwn) return this.closeOwn();
    this.sequelize.connectionManager.releaseConnection(this.reader);
    this.sequelize.connectionManager.releaseConnection(this.writer);
  }

  rows(statement: string): Promise<unknown[]> {
    return channelOf(this.reader, () => false).rows(statement);
  }

  async write(statement: string): Promise<Written> {
    await this.#takeTurn();
    return channelOf(this.writer, () => false)
      .write(statement)
      .finally(() => this.#writing.release());
  }

  begin(): Promise<OpenTransaction> {
    return this.#inTurn(async () => {
      let ended = false;
      const channel = channelOf(this.writer, () => ended);
      const end = async (statement: string): Promise<void> => {
        await channel.write(statement);
        ended = true;
      };
      await channel.write('BEGIN IMMEDIATE');
      return { ...channel, commit: () => end('COMMIT'), rollback: () => end('ROLLBACK') };
    });
  }

  beginShared(): Promise<OpenTransaction> {
    return this.#inTurn(async () => {
      const transaction = await this.sequelize.transaction({ type: 'IMMEDIATE' as Transaction.TYPES, logging: false });
      return {
        ...this.within(transaction),
        transaction,
        commit: () => transaction.commit(),
        rollback: () => transaction.rollback(),
      };
    });
  }

  within(transaction: Transaction): Channel {
    const inside = transaction as unknown as { connection: SqliteConnection; finished?: string };
    return channelOf(inside.connection, () => inside.finished !== undefined);
  }

  async #takeTurn(): Promise<void> {
    if (await this.#writing.acquire(LOCK_WAIT_MS)) return;
    throw new DatabaseError(
      'conflict',
      'Database error: SQLite is locked by a transaction of this process. Inside a transaction, write through it.',
    );
  }

  async #inTurn(begin: () => Promise<OpenTransaction>): Promise<OpenTransaction> {
    await this.#takeTurn();
    const release = (): void => this.#writing.release();
    try {
      const open = await begin();
      return {
        ...open,
        commit: () => open.commit().then(release),
        rollback: () => open.rollback().then(release, release),
      };
    } catch (error) {
      release();
      throw toDatabaseError(error);
    }
  }
}

function channelOf(connection: SqliteConnection, hasEnded: () => boolean): Channel {
  const send = <Result>(method: 'all' | 'run', statement: string): Promise<Result> =>
    new Promise((resolve, reject) => {
      if (hasEnded()) throw toDatabaseError(new Error('the transaction has ended.'));
      connection[method](statement, [], function (error, rows) {
        if (error) reject(toDatabaseError(error));
        else resolve((method === 'all' ? rows : { changes: this.changes, insertId: this.lastID }) as Result);
      });
    });
  return { rows: (statement) => send('all', statement), write: (statement) => send('run', statement) };
}
