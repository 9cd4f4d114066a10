import { hostname } from 'node:os';
import type { Transaction } from 'sequelize';
import type { Database, TransactionOptions } from '../../db/connection/database.js';
import { Mutex } from '../../db/connection/mutex.js';
import { isSequelizeTransaction, type AnyTransaction } from '../../db/transactions/any-transaction.js';
import type { Client } from '../model/client.js';
import { TimeZone } from '../rules/profiles/time-zone.js';
import { Announcer, type Logger } from './announcer.js';
import { Change } from './change.js';
import type { Clock } from './clock.js';
import type { SignalReaders } from './signals.js';

export interface RunningCycle {
  /** Something was paused, cancelled or edited: hand back what has not started, and look again. */
  reconsider(): void;
  /** Lets running tasks finish, and resolves when the cycle has ended. */
  stop(): Promise<void>;
}

/** What the parts of one connection share. */
export class Runtime {
  readonly workerName = `${hostname()}:${process.pid}`.slice(-191);
  readonly clients = new Map<string, Client>();
  readonly cycles = new Set<RunningCycle>();
  readonly heldTokens = new Set<string>();
  /** Tasks suspected of killing their process take turns, so that a crash points at one. */
  readonly suspects = new Mutex();
  readonly announcer: Announcer;
  tags: readonly string[] = [];
  zone = new TimeZone('UTC');
  /** `work` is under way. */
  isWorking = false;

  constructor(
    readonly database: Database,
    readonly clock: Clock,
    readonly signals: SignalReaders,
    readonly logger?: Logger,
  ) {
    this.announcer = new Announcer(logger);
  }

  /** Runs `work` in a transaction of our own. */
  async change<Result>(
    work: (change: Change, transaction?: Transaction) => Promise<Result>,
    options?: TransactionOptions,
  ): Promise<Result> {
    const { change, result } = await this.database.transaction(async (sql, transaction) => {
      await this.clock.sync(sql);
      const change = new Change(this, sql);
      const result = await work(change, transaction);
      await change.writeLog();
      return { change, result };
    }, options);
    await change.committed(this.database.sql);
    return result;
  }

  /** Runs `work` in the caller's transaction. */
  changeWithin<Result>(transaction: AnyTransaction, work: (change: Change) => Promise<Result>): Promise<Result> {
    return this.database.nested(transaction, async (sql) => {
      await this.clock.sync(sql);
      const change = new Change(this, sql);
      const result = await work(change);
      await change.writeLog();
      // Not awaited: Sequelize also calls this when a savepoint is released, while the outer transaction has its locks.
      if (isSequelizeTransaction(transaction)) transaction.afterCommit(() => void change.committed(this.database.sql));
      else void change.handedOver(this.database.sql);
      return result;
    });
  }

  reconsider(): void {
    for (const cycle of this.cycles) cycle.reconsider();
  }
}
