import type { Client } from 'pg';
import type { Sequelize, Transaction } from 'sequelize';
import { faultOf, rethrow, toDatabaseError } from '../../connection/database-error.js';
import type { Driver, OpenTransaction } from '../../connection/driver.js';
import type { Channel, Written } from '../../connection/sql.js';
import { channelOver, sendOne, sharedChannel, type IdColumns } from './channel.js';
import { listen } from './listen.js';
import { BY_INDEX, quote } from './syntax.js';

const SEQUELIZE_POOL_SIZE = 5;

// A queue's tables go from empty to huge between two runs of ANALYZE, so plans must not depend on statistics. Every
// setting is LOCAL, because the connection may be the application's, or a pooler's.
const AVOIDED = ['seqscan', 'sort', 'incremental_sort', 'mergejoin', 'hashjoin'].map((step) => `enable_${step}`);
const PLAN_BY_INDEX = [...AVOIDED, 'jit'].map((name) => `SET LOCAL ${name} = off`).join('; ');
// Without a timeout, a frozen process would keep those that wait for its locks waiting for ever.
const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED; ${PLAN_BY_INDEX}; SET LOCAL lock_timeout = '50s'`;

/** Characters of one statement. */
const MOST_UNSENT = 20_000;

const ended = (): Error => toDatabaseError(new Error('the transaction has ended.'));

/** Borrows connections from Sequelize's pool and talks to `pg` itself, past an application's hooks and logging. */
export class PostgresDriver implements Driver {
  readonly schema: string;
  readonly #prefix: string;
  readonly #ownsPool: boolean;
  readonly #ids: IdColumns = new Map();

  constructor(
    readonly sequelize: Sequelize,
    { ownsPool, schema, prefix }: { ownsPool: boolean; schema: string; prefix: string },
  ) {
    this.schema = schema;
    this.#prefix = prefix;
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
    // A round trip costs more than a small statement, so these go with the next one.
    const unsent = [BEGIN];
    const { channel, release } = await this.#borrow(() => unsent.splice(0).join(';\n'));
    let hasSavepoint = false;
    return {
      rows: channel.rows,
      write: async (statement, mayWait) => {
        // Whoever sets a savepoint needs each error where it arises.
        hasSavepoint ||= statement.startsWith('SAVEPOINT');
        if (!mayWait || hasSavepoint || statement.length > MOST_UNSENT) return channel.write(statement);
        unsent.push(statement);
        return { changes: 0, insertId: 0 };
      },
      commit: async () => {
        await channel.write('COMMIT');
        release();
      },
      rollback: async () => {
        unsent.length = Number(unsent[0] === BEGIN);
        await channel.write('ROLLBACK').then(() => release(), release);
      },
    };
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
        // Sequelize runs afterCommit hooks even when its COMMIT fails. The chained transaction is for it to end.
        await channel.write('COMMIT AND CHAIN');
        await transaction.commit().catch(() => undefined);
      },
      rollback: () => transaction.rollback().catch(() => undefined),
    };
  }

  within(transaction: Transaction): Channel {
    const inside = transaction as unknown as { connection: Client; finished?: string };
    return sharedChannel(inside.connection, this.#ids, () => {
      if (inside.finished) throw ended();
    });
  }

  listen(onWork: () => void, signal: AbortSignal): Promise<void> {
    return listen(this.sequelize, `${quote(this.schema)}.${quote(`${this.#prefix}jobs`)}`, onWork, signal);
  }

  async close(): Promise<void> {
    if (this.#ownsPool) await this.sequelize.close();
  }

  async #alone<Result>(work: (channel: Channel) => Promise<Result>): Promise<Result> {
    const { channel, release } = await this.#borrow((statement) => (statement.includes(BY_INDEX) ? PLAN_BY_INDEX : ''));
    return work(channel).finally(release);
  }

  /** `before` gives what to send ahead of a statement. */
  async #borrow(
    before: (statement: string) => string,
  ): Promise<{ channel: Channel; release: (brokenBy?: unknown) => void }> {
    const pool = this.sequelize.connectionManager;
    const client = (await pool.getConnection({ type: 'write' }).catch((error: unknown) => {
      throw toDatabaseError(error, { unsent: true });
    })) as Client;
    let [released, broken] = [false, false];
    return {
      channel: channelOver(client, this.#ids, async (statement) => {
        if (released) throw ended();
        const first = before(statement);
        return sendOne(client, first ? `${first};\n${statement}` : statement).catch((error: unknown) => {
          // A server that has become a standby still answers, but a new connection may reach its successor.
          broken ||= faultOf(error) === 'connection';
          throw error;
        });
      }),
      release: (brokenBy) => {
        released = true;
        if (brokenBy || broken) pool.destroyConnection(client).catch(() => undefined);
        else pool.releaseConnection(client);
      },
    };
  }
}
