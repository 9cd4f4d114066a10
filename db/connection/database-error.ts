import { diagnoseMysql } from '../dialects/mysql/diagnose.js';
import { diagnosePostgres } from '../dialects/postgres/diagnose.js';
import { diagnoseSqlite } from '../dialects/sqlite/diagnose.js';
import { OffpeakError } from '../offpeak-error.js';
import type { Diagnosis, DriverError, Fault } from './fault.js';

/** Keeps the driver's message but not its error, which holds the statement and so users' data. */
export class DatabaseError extends OffpeakError {
  constructor(
    readonly fault: Fault,
    message: string,
    /** The statement has certainly not been applied. */
    readonly refused = false,
  ) {
    super('DATABASE_ERROR', message);
  }
}

const NETWORK = /^(ECONN|EPIPE|ETIMEDOUT|EHOST|ENETUNREACH|ENOENT|ENOTFOUND|EAI_AGAIN)/;

export function toDatabaseError(error: unknown, { unsent = false } = {}): OffpeakError {
  if (error instanceof OffpeakError) return error;
  const cause = (error as DriverError).parent ?? (error as DriverError);
  const { fault, refused, explanation } = diagnose(cause);
  return new DatabaseError(
    isPoolTimeout(error) ? 'connection' : fault,
    `Database error: ${explanation ?? (cause.message || cause.code)}`,
    unsent || refused,
  );
}

export function rethrow(error: unknown): never {
  throw toDatabaseError(error);
}

/** Only errors of the database count: a task's own lost HTTP connection is no reason to repeat a transaction. */
export function faultOf(error: unknown): Fault {
  if (error instanceof DatabaseError) return error.fault;
  if (error instanceof Error && error.name.startsWith('Sequelize')) {
    return diagnose((error as DriverError).parent ?? error).fault;
  }
  return 'other';
}

/** For housekeeping that a later cycle can do as well. */
export function ignoreConflict(error: unknown): void {
  if (faultOf(error) !== 'conflict') throw error;
}

function isPoolTimeout(error: unknown): boolean {
  return (error as Error).name === 'SequelizeConnectionAcquireTimeoutError';
}

// A task may throw the error of any database, so each dialect is asked.
function diagnose(error: DriverError): Diagnosis {
  return (
    diagnoseSqlite(error) ??
    diagnosePostgres(error) ??
    diagnoseMysql(error) ?? { fault: NETWORK.test(error.code ?? '') ? 'connection' : 'other' }
  );
}
