import { setTimeout as sleep } from 'node:timers/promises';
import type { Sequelize, Transaction } from 'sequelize';
import type { SqlDialect } from '../dialects/dialect.js';
import { OffpeakError } from '../offpeak-error.js';
import { isSequelizeTransaction, type AnyTransaction } from '../transactions/any-transaction.js';
import type { Joined } from '../transactions/join.js';
import { DatabaseError, faultOf } from './database-error.js';
import type { Driver } from './driver.js';
import { Mutex } from './mutex.js';
import { sqlOver } from './render-sql.js';
import { withSavepoint } from './savepoint.js';
import type { Channel, Sql } from './sql.js';
import { TransactionParts } from './transaction-parts.js';

export interface TransactionOptions {
  /** Whether `work` may be called again after a conflict or a lost connection. It may, unless this is false. */
  repeatable?: boolean | (() => boolean);
  /** Whether `work` is harmless after an earlier call whose commit got no reply, and so may have been applied. */
  idempotent?: boolean;
  /** Open a Sequelize transaction, for an application's code to use. */
  shared?: boolean;
  /** For how long to keep trying. */
  patienceMs?: number;
}

const PATIENCE_MS = { conflict: 60_000, connection: 5000 };

function isUnapplied(error: unknown): boolean {
  return faultOf(error) === 'conflict' || (error instanceof DatabaseError && error.refused);
}

export class Database {
  /** Runs each statement on its own. */
  readonly sql: Sql;
  readonly #callers = new WeakMap<object, Mutex>();
  readonly #idColumns = new Map<string, string | null>();
  #closed = false;

  constructor(
    private readonly sqlDialect: SqlDialect,
    readonly prefix: string,
    private readonly driver: Driver,
  ) {
    this.sql = this.patientSql(PATIENCE_MS.connection);
  }

  get sequelize(): Sequelize {
    return this.driver.sequelize;
  }

  get maxSharedTransactions(): number {
    return this.driver.maxShared;
  }

  /** Like `sql`, but waits this long for a server that is away. A write is repeated only if it was not applied. */
  patientSql(outageMs: number): Sql {
    const patience = { ...PATIENCE_MS, connection: outageMs };
    return this.#over({
      rows: (statement) =>
        this.#retry(
          () => this.driver.rows(statement),
          () => true,
          patience,
        ),
      write: (statement) => this.#retry(() => this.driver.write(statement), isUnapplied, patience),
    });
  }

  transaction<Result>(
    work: (sql: Sql, transaction?: Transaction) => Promise<Result>,
    { repeatable = true, idempotent = false, shared = false, patienceMs }: TransactionOptions = {},
  ): Promise<Result> {
    let step: 'begin' | 'work' | 'commit';
    const attempt = async (): Promise<Result> => {
      step = 'begin';
      const open = await (shared ? this.driver.beginShared() : this.driver.begin());
      try {
        step = 'work';
        const result = await work(this.#over(open), open.transaction);
        step = 'commit';
        await open.commit();
        return result;
      } catch (error) {
        await open.rollback();
        throw error;
      }
    };
    const mayRetry = (error: unknown): boolean => {
      if (step === 'begin') return true;
      if (!(typeof repeatable === 'function' ? repeatable() : repeatable)) return false;
      return step === 'work' || idempotent || isUnapplied(error);
    };
    const patience = patienceMs === undefined ? PATIENCE_MS : { conflict: patienceMs, connection: patienceMs };
    return this.#retry(attempt, mayRetry, patience);
  }

  within(transaction: AnyTransaction): Sql {
    if (this.#isOurs(transaction)) return this.#over(this.driver.within(transaction));
    let joining: Promise<Joined> | undefined;
    const channel = async (): Promise<Channel> => (await (joining ??= this.#join(transaction))).channel;
    return this.#over({
      rows: async (statement) => (await channel()).rows(statement),
      write: async (statement) => (await channel()).write(statement),
    });
  }

  /** `sql` is that of the transaction. */
  partsOf(sql: Sql, transaction: Transaction): TransactionParts {
    return new TransactionParts(this, this.sqlDialect.sessions, sql, transaction);
  }

  /** Works in a caller's transaction, and is never retried. A failure leaves nothing, even if the caller commits. */
  async nested<Result>(transaction: AnyTransaction, work: (sql: Sql) => Promise<Result>): Promise<Result> {
    const { channel, connection } = this.#isOurs(transaction)
      ? { channel: this.driver.within(transaction), connection: transaction }
      : await this.#join(transaction);
    const sql = this.#over(channel);
    // Savepoints of concurrent calls would interleave, and one call's rollback would undo the other's work.
    const turns = this.#callers.get(connection) ?? new Mutex();
    this.#callers.set(connection, turns);
    return turns.run(() => withSavepoint(sql, 'offpeak', () => work(sql)));
  }

  /** Ends when `signal` aborts, or at once if the database cannot tell of new jobs. */
  async listen(onWork: () => void, signal: AbortSignal): Promise<void> {
    await this.driver.listen?.(onWork, signal);
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await this.driver.close();
  }

  /** An open transaction of the Sequelize that the driver uses needs no checks. */
  #isOurs(given: AnyTransaction): given is Transaction {
    return isSequelizeTransaction(given) && given.sequelize === this.sequelize && !given.finished;
  }

  async #join(transaction: AnyTransaction): Promise<Joined> {
    const { join } = await import('../transactions/join.js');
    const { sql, driver } = this;
    return join(transaction, { sql, driver, ids: this.#idColumns, over: (channel) => this.#over(channel) });
  }

  #over(channel: Channel): Sql {
    return sqlOver(channel, this.sqlDialect, { prefix: this.prefix, schema: this.driver.schema });
  }

  async #retry<Result>(
    attempt: () => Promise<Result>,
    mayRetry: (error: unknown) => boolean,
    patience: typeof PATIENCE_MS,
  ): Promise<Result> {
    const began = performance.now();
    for (let tries = 0; ; tries++) {
      if (this.#closed) throw new OffpeakError('NOT_CONNECTED', 'This connection to Offpeak has been closed.');
      try {
        return await attempt();
      } catch (error) {
        const fault = faultOf(error);
        if ((fault !== 'conflict' && fault !== 'connection') || !mayRetry(error)) throw error;
        if (performance.now() - began > patience[fault]) throw error;
        await sleep(Math.random() * Math.min(2 ** (tries + 1), fault === 'conflict' ? 100 : 1000));
      }
    }
  }
}
