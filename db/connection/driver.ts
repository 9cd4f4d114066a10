import type { Sequelize, Transaction } from 'sequelize';
import type { Channel } from './sql.js';

export interface PoolOptions {
  /** The most connections that a pool of our own may open. */
  poolSize: number;
}

export interface OpenOptions extends PoolOptions {
  prefix: string;
}

export interface OpenTransaction extends Channel {
  /** Set when the transaction was opened for an application's code. */
  readonly transaction?: Transaction;
  /** Frees the connection if it succeeds. */
  commit(): Promise<void>;
  /** Frees the connection, and never throws. */
  rollback(): Promise<void>;
}

/** A dialect's open connections. As a channel, it runs each in no transaction. */
export interface Driver extends Channel {
  readonly sequelize: Sequelize;
  /** Set if statements must name the schema that the tables are in. */
  readonly schema?: string;
  /** How many shared transactions can be open at once. */
  readonly maxShared: number;
  begin(): Promise<OpenTransaction>;
  /** Begins a Sequelize transaction, which costs more but works with an application's models. */
  beginShared(): Promise<OpenTransaction>;
  within(transaction: Transaction): Channel;
  /** Until `signal` aborts, calls `onWork` when the server says that there is a new job. It may miss some. */
  listen?(onWork: () => void, signal: AbortSignal): Promise<void>;
  /** Closes only what we opened. */
  close(): Promise<void>;
}
