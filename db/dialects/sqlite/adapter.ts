import type BetterSqlite from 'better-sqlite3';
import { loadLibrary } from '../../load-library.js';
import { OffpeakError } from '../../offpeak-error.js';

type Parameters = unknown[] | Record<string, unknown>;
type Callback = (this: { lastID?: number; changes?: number }, error: Error | null, rows?: unknown[]) => void;

/** The part of the `sqlite3` package's connection that Sequelize and the queue use. */
export interface SqliteConnection {
  all(statement: string, parameters: Parameters, callback: Callback): void;
  run(statement: string, parameters: Parameters, callback: Callback): void;
  configure(option: 'busyTimeout', milliseconds: number): void;
}

const SPARE_HANDLES = 2;

/** Makes better-sqlite3 look like `sqlite3`, for Sequelize's `dialectModule` option. */
export function createSqliteAdapter(): { dialectModule: object; closeSpares: () => void } {
  const Handle = loadDriver();
  // Sequelize opens a connection for each transaction. Reusing handles saves reading the schema each time.
  const spares: BetterSqlite.Database[] = [];

  class Database implements SqliteConnection {
    #handle: BetterSqlite.Database | undefined;
    #busyTimeout = 6000;

    constructor(
      readonly filename: string,
      _mode: number,
      opened: (error: unknown) => void,
    ) {
      try {
        // No timeout: the driver would wait for a lock with the event loop blocked.
        this.#handle = spares.pop() ?? new Handle(filename, { timeout: 0 });
        queueMicrotask(() => opened(null));
      } catch (error) {
        queueMicrotask(() => opened(error));
      }
    }

    configure(_option: 'busyTimeout', milliseconds: number): void {
      this.#busyTimeout = milliseconds;
    }

    serialize(work: () => void): void {
      work();
    }

    run(statement: string, parameters?: Parameters | Callback, callback?: Callback): void {
      this.all(statement, parameters, callback);
    }

    all(statement: string, parameters: Parameters | Callback = [], callback: Callback = () => undefined): void {
      if (typeof parameters === 'function') return this.all(statement, [], parameters);
      const giveUpAt = performance.now() + this.#busyTimeout;
      const attempt = (): void => {
        let result;
        try {
          result = execute(this.#handle, statement, parameters);
        } catch (error) {
          const failure = inSqlite3Form(error as Error & { code?: string });
          if (!isWorthWaiting(error) || performance.now() > giveUpAt) callback.call({}, failure);
          else setTimeout(attempt, 1 + Math.random() * 8);
          return;
        }
        callback.call(result, null, result.rows);
      };
      attempt();
    }

    close(closed?: (error: null) => void): void {
      const handle = this.#handle;
      this.#handle = undefined;
      if (handle && !handle.inTransaction && spares.length < SPARE_HANDLES) spares.push(handle);
      else handle?.close();
      closed?.(null);
    }
  }

  return {
    dialectModule: { Database, OPEN_READWRITE: 2, OPEN_CREATE: 4 },
    closeSpares: () => spares.splice(0).forEach((handle) => handle.close()),
  };
}

const prepared = new WeakSet<BetterSqlite.Database>();

function execute(
  handle: BetterSqlite.Database | undefined,
  text: string,
  parameters: Parameters,
): { rows: unknown[]; lastID?: number; changes?: number } {
  if (!handle) throw new Error('the connection is closed.');
  if (!prepared.has(handle)) {
    handle.pragma('journal_mode = WAL');
    // A commit lost in a power cut could send a mail twice.
    handle.pragma('synchronous = FULL');
    handle.pragma('cache_size = -4000');
    handle.pragma('journal_size_limit = 16777216');
    prepared.add(handle);
  }
  let statement: BetterSqlite.Statement;
  try {
    statement = handle.prepare(text);
  } catch (error) {
    const isScript = error instanceof Error && error.message.includes('more than one statement');
    if (!isScript || Object.keys(parameters).length > 0) throw error;
    // Sequelize sends two to truncate a table. All or none apply, so that they can be tried again.
    handle.transaction(() => handle.exec(text)).immediate();
    return { rows: [] };
  }
  const values = Array.isArray(parameters)
    ? parameters.map(bindable)
    : [Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name.slice(1), bindable(value)]))];
  if (statement.reader) return { rows: statement.all(...values) };
  const { changes, lastInsertRowid } = statement.run(...values);
  return { rows: [], changes, lastID: Number(lastInsertRowid) };
}

// The driver binds every number as a float, which a text column would keep as "42.0".
function bindable(value: unknown): unknown {
  if (value instanceof Date) return BigInt(value.getTime());
  return typeof value === 'boolean' || Number.isSafeInteger(value) ? BigInt(value as number) : (value ?? null);
}

// A transaction whose snapshot is stale can never get the lock.
function isWorthWaiting(error: unknown): boolean {
  const { code = '' } = error as { code?: string };
  return code.startsWith('SQLITE_BUSY') && code !== 'SQLITE_BUSY_SNAPSHOT';
}

// Sequelize recognises errors by their primary code, and by that code at the start of the message.
function inSqlite3Form(error: Error & { code?: string }): Error {
  const code = /^SQLITE_[A-Z]+/.exec(error.code ?? '')?.[0];
  return code ? Object.assign(new Error(`${code}: ${error.message}`), { code }) : error;
}

function loadDriver(): typeof BetterSqlite {
  try {
    const Handle = loadLibrary('better-sqlite3') as typeof BetterSqlite;
    new Handle(':memory:').close(); // The compiled part loads on first use.
    return Handle;
  } catch (cause) {
    throw new OffpeakError(
      'DRIVER_MISSING',
      'SQLite needs its driver, which is missing or not compiled. Install it: npm install better-sqlite3@12\n' +
        'A bundler must leave it external.',
      { cause },
    );
  }
}
