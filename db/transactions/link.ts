import { DatabaseError } from '../connection/database-error.js';
import type { Dialect } from '../connection/sql.js';
import { OffpeakError } from '../offpeak-error.js';

/** Values are as Offpeak's own connections give them, whatever the application has set. */
export interface Answer {
  rows: unknown[];
  changes: number;
  /** PostgreSQL has none. */
  insertId?: number;
}

/** A way to send statements into an application's transaction, whichever library began it. */
export interface Link {
  readonly dialect: Dialect;
  /** The same for all who are handed this transaction, so that they can take turns. */
  readonly connection: object;
  /** As far as the library or driver knows. */
  hasEnded?(): boolean;
  /** Takes one statement, and throws the driver's error. */
  send(statement: string, wantsRows: boolean): Promise<Answer>;
}

export function notOpen(): OffpeakError {
  return new DatabaseError('other', 'Database error: the transaction has ended, or was never begun.');
}

export function refused(reason: string): OffpeakError {
  return new OffpeakError('INVALID_ARGUMENT', `"transaction" ${reason}`);
}

export function notATransaction(what: string, advice: string): OffpeakError {
  return refused(`is ${what}, not a transaction. Pass ${advice}.`);
}

export function elsewhere(detail: string): OffpeakError {
  return refused(`is on another database than Offpeak: ${detail}.`);
}
