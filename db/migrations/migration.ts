import type { Sql } from '../connection/sql.js';

export type BaseType = 'integer' | 'bigint' | 'real' | 'string' | 'text' | 'blob';

/**
 * `id` is a 64-bit key that counts up. A `string` has up to 191 characters and can be indexed; `text` and `blob` hold
 * 16 MB. A `?` allows NULL, and other numbers default to 0. An array lists the allowed words, the default first.
 */
export type ColumnType = 'id' | BaseType | `${BaseType}?` | readonly string[];

export interface Table {
  name: string;
  columns: Record<string, ColumnType>;
  /** Required unless a column has the type `id`. */
  primaryKey?: readonly string[];
  indexes?: Record<string, readonly string[]>;
  uniqueIndexes?: Record<string, readonly string[]>;
  /** The table has an indexed `job_id` column, and its rows are removed with their job. */
  belongsToJob?: boolean;
}

/** One step of a schema. Once released it is never edited: a change is a new step. */
export interface Migration {
  name: string;
  tables?: readonly Table[];
  /** SELECT statements by view name. They are left out where the account may not create views. */
  views?: Record<string, string>;
  /** Any other change. MySQL cannot roll back a schema change, so after a crash this may run again. */
  up?: (sql: Sql) => Promise<void>;
}
