import type { Transaction } from 'sequelize';
import type { SqlDialect } from '../dialects/dialect.js';
import type { Sql } from './sql.js';

/** A rollback that takes longer is taken to wait behind a statement of the part. */
const INTERRUPT_AFTER_MS = 50;

interface Insides {
  finished?: string;
  savepoints: Insides[];
  _afterCommitHooks: Parameters<Transaction['afterCommit']>[0][];
}

interface Session {
  id: number;
  server: string;
}

interface Transactions {
  within(transaction: Transaction): Sql;
  transaction(work: (sql: Sql) => Promise<void>, options: { patienceMs: number }): Promise<void>;
}

/** What one user of a shared transaction works through. */
export interface Part {
  readonly sql: Sql;
  readonly transaction: Transaction;
  keep(): void;
  /** Undoes what the part wrote and refuses all that it sends later, so that the rest can commit while its user runs on. */
  undo(): Promise<void>;
}

/** Lends a Sequelize transaction to one user after another. */
export class TransactionParts {
  #session: Session | undefined;

  constructor(
    private readonly database: Transactions,
    private readonly sessions: SqlDialect['sessions'],
    private readonly sql: Sql,
    private readonly whole: Transaction,
  ) {}

  /** Without a savepoint, which saves a round trip, `undo` throws, and the whole must be rolled back. */
  async begin({ savepoint }: { savepoint: boolean }): Promise<Part> {
    const { database, sessions, sql, whole } = this;
    if (sessions && !this.#session) [this.#session] = await sql.query<Session>(sessions.identify);
    if (savepoint) await sql.execute('SAVEPOINT offpeak_part');
    const view = new View(whole);
    const { transaction } = view;
    return {
      transaction,
      sql: database.within(transaction),
      keep: () => view.keep(),
      undo: async () => {
        view.close();
        let interrupting: Promise<void> | undefined;
        const timer = setTimeout(
          () => void (interrupting = this.#interrupt().catch(() => undefined)),
          INTERRUPT_AFTER_MS,
        );
        try {
          if (savepoint) return void (await sql.execute('ROLLBACK TO SAVEPOINT offpeak_part'));
          // It waits for the part's last statement, as the rollback of the whole would have to.
          await sql.query('SELECT 1');
          throw new Error('A part without a savepoint cannot be undone.');
        } finally {
          clearTimeout(timer);
          // The connection must not have passed to another user when the interruption arrives.
          await interrupting;
        }
      },
    };
  }

  async #interrupt(): Promise<void> {
    const [sessions, session] = [this.sessions, this.#session];
    if (!sessions || !session) return;
    await this.database.transaction(
      async (sql) => {
        // A balancer may lead to another server, where the same id is somebody else's.
        const [other] = await sql.query<Session>(sessions.identify);
        if (other?.server === session.server) await sql.query(sessions.interrupt, [Number(session.id)]);
      },
      { patienceMs: 0 },
    );
  }
}

/** The transaction as one part sees it. Its savepoints and hooks are its own, and it can end before the whole does. */
class View {
  readonly transaction: Transaction & Insides;
  #closed = false;

  constructor(private readonly whole: Transaction) {
    const inside = whole as unknown as Insides;
    // Sequelize itself rolls back, and sets `finished`, when a deadlock has ended the whole.
    const passOn = (method: 'commit' | 'rollback'): PropertyDescriptor => ({
      value: () => (this.#closed ? Promise.reject(new Error('The transaction has ended.')) : whole[method]()),
    });
    this.transaction = Object.create(whole, {
      savepoints: { value: [] },
      _afterCommitHooks: { value: [] },
      commit: passOn('commit'),
      rollback: passOn('rollback'),
      finished: {
        get: () => (this.#closed ? 'rollback' : inside.finished),
        set: (how: string) => void (this.#closed || (inside.finished = how)),
      },
    }) as Transaction & Insides;
  }

  keep(): void {
    for (const hook of this.transaction._afterCommitHooks) this.whole.afterCommit(hook);
  }

  close(): void {
    this.#closed = true;
    const end = (inner: Insides): void => {
      inner.finished ??= 'rollback';
      inner.savepoints.forEach(end);
    };
    this.transaction.savepoints.forEach(end);
  }
}
