export type Dialect = 'mysql' | 'sqlite' | 'postgres';

/** An array becomes a list, `1, 2`, and an array of arrays becomes rows, `(1, 2), (3, 4)`. */
export type SqlValue = string | number | boolean | null | undefined | Uint8Array | readonly SqlValue[];

export interface Written {
  /** MySQL counts only the rows whose values changed, unless the connection is another library's than Sequelize. */
  changes: number;
  /** The id of the row, after an insert of one row. */
  insertId: number;
}

/**
 * Runs SQL on any database. In the text, `?` takes the next value, `{name}` is the table of that name with the
 * installation's prefix, and `{time column}` shows a column of milliseconds as a UTC date and time. An insert may end
 * in `{on conflict a, b update c, d}` or `{on conflict a, b keep}`, for rows whose key (a, b) exists.
 */
export interface Sql {
  readonly dialect: Dialect;
  /** True if a transaction holds the whole database's write lock, so that locking a row adds nothing. */
  readonly singleWriter?: boolean;
  query<Row>(text: string, values?: readonly SqlValue[]): Promise<Row[]>;
  execute(text: string, values?: readonly SqlValue[]): Promise<Written>;
  /** @internal A write that may travel with the transaction's next statement, which then throws its error. */
  executeSoon?(text: string, values?: readonly SqlValue[]): Promise<unknown>;
}

/** Takes finished statements. */
export interface Channel {
  rows(statement: string): Promise<unknown[]>;
  /** With `mayWait`, the answer may come before the statement is sent, and means nothing. */
  write(statement: string, mayWait?: boolean): Promise<Written>;
}
