import type { Sequelize } from 'sequelize';
import type { Driver, OpenOptions } from '../connection/driver.js';
import type { Dialect, Sql, SqlValue } from '../connection/sql.js';
import type { ColumnType, Table } from '../migrations/migration.js';

/** Something about the server that will cause trouble. */
export interface Concern {
  message: string;
  remedy: string;
}

export interface ServerFacts {
  product: string;
  version: string;
  /** The oldest version of this product that is supported. */
  oldest: readonly [major: number, minor: number];
  /** The most bytes in one statement. */
  maxPacket: number;
  concerns?: Concern[];
}

/** Some rows of a table. */
export interface Rows {
  table: string;
  where: string;
  values: SqlValue[];
}

/** The pieces of a statement that each database spells in its own way. */
export interface Syntax {
  /** Respells a statement, before its placeholders are filled. */
  translate?(text: string): string;
  name(identifier: string): string;
  text(value: string): string;
  /** Unless it is 1 or 0. */
  boolean?(value: boolean): string;
  bytes(hex: string): string;
  /** A column of milliseconds as a UTC date and time, and 0 as NULL. */
  time(column: string): string;
  columnType(type: ColumnType): string;
  /** An index's name as CREATE INDEX takes it. */
  indexName(index: string): string;
  /** Follows a table's name, and makes the query use this index, or the `primary` key. */
  useIndex(index: string, prefix: string): string;
  /** A query that fails if the index is missing, unless one that uses the index does. */
  touchIndex?(index: string): string;
  /** Follows an insert. A row whose key exists gets the new values of `update`, or with none stays as it is. */
  onConflict(key: readonly string[], update: readonly string[]): string;
  readonly forUpdate: string;
  /** Follows `forUpdate`. */
  readonly skipLocked: string;
  /** Makes a query see the newest committed row, even if the transaction's snapshot is older. */
  readonly pastSnapshot: string;
  /** A join that the optimiser may not reorder. */
  readonly inOrderJoin: string;
  /** Divides whole numbers, and drops the rest. */
  readonly divide: string;
  /** Creates a view that gives nobody a right that was not granted. */
  readonly createView: string;
}

/** All that differs between databases, but for their error codes, which `connection/database-error.ts` looks up. */
export interface SqlDialect {
  readonly name: Dialect;
  /** The schemes of its URLs, and its names in Sequelize. */
  readonly aliases: readonly string[];
  /** A transaction holds the whole database's write lock from its start. */
  readonly singleWriter: boolean;
  /** A transaction can hold changes of the schema, and keeps other processes from making them meanwhile. */
  readonly migratesInTransaction: boolean;
  /** After a statement has failed, its transaction can only be rolled back, wholly or to a savepoint. */
  readonly errorAborts?: boolean;
  /** An update may end in `RETURNING`. */
  readonly updateReturns?: boolean;
  readonly syntax: Syntax;
  /** Undoes what `syntax.text` did to characters that the database cannot store. */
  readonly readText?: (stored: string) => string;

  open(url: string, options: OpenOptions): Promise<Driver>;
  /** Works through an application's Sequelize, and leaves it open and unchanged. */
  borrow(sequelize: Sequelize, options: OpenOptions): Promise<Driver>;

  /** Selects the server's milliseconds since 1970 as `now`. A database that runs in this process has none. */
  readonly timeQuery?: string;
  /** Tells the workers that listen of a new job, when its transaction commits. */
  readonly wakeWorkers?: string;
  /** An expression for the name of a connection's database, or the path of its file. */
  readonly databaseName: string;
  /** `identify` selects the session's `id` and its `server`. `interrupt` takes such an id, and ends its statement. */
  readonly sessions?: { identify: string; interrupt: string };
  readServerFacts(sql: Sql): Promise<ServerFacts>;

  /** Creates the table and its indexes unless they are there, with `mark` in its definition to show who made it. */
  createTable(sql: Sql, table: Table, mark: string): Promise<void>;
  /** Selects the `name` and `definition` of every table and view. */
  readonly tablesQuery: string;

  /** Whether an insert may end in `RETURNING id`. */
  canReturnIds?(sql: Sql): Promise<boolean>;
  /** Whether the row was inserted. A key that exists is no error, and leaves the transaction usable. */
  insertIfAbsent(sql: Sql, table: string, row: Record<string, SqlValue>): Promise<boolean>;
  /** `columns` are those of the primary key. Neither way to delete waits for rows that it does not delete. */
  deleteByKeys(sql: Sql, table: string, columns: readonly string[], keys: readonly SqlValue[][]): Promise<number>;
  /** Returns how many rows there were, up to the limit. */
  deleteSome(sql: Sql, rows: Rows, limit: number): Promise<number>;
}
