import type { Diagnosis, DriverError } from '../../connection/fault.js';

// Serialization failure, deadlock, lock_timeout.
const CONFLICTS = new Set(['40001', '40P01', '55P03']);
// Too many connections, starting up or shutting down, read-only as a standby is.
const REFUSALS = new Set(['53300', '57P03', '25006']);
// Any connection exception (PgBouncer's too), shutdown, crash, idle for too long (two kinds), transaction_timeout.
const DISCONNECTS = /^(08...|57P0[125]|25P0[34])$/;
/** `pg` gives its own errors no code. */
const LOST = /^(Connection (terminated|timed out)|Client .* is not queryable|timeout expired|Query read timeout)/;

const DUPLICATE = '23505';
const IN_FAILED_TRANSACTION = '25P02';

export const ABORTED =
  'an earlier statement failed in this transaction, and PostgreSQL then refuses the rest of it. ' +
  'Roll it back, or run what may fail in a savepoint.';

export function diagnosePostgres({ code = '', severity, message }: DriverError): Diagnosis | undefined {
  if (!severity) return LOST.test(message) ? { fault: 'connection' } : undefined;
  if (CONFLICTS.has(code)) return { fault: 'conflict' };
  if (code === DUPLICATE) return { fault: 'duplicate' };
  if (REFUSALS.has(code)) return { fault: 'connection', refused: true };
  if (DISCONNECTS.test(code)) return { fault: 'connection' };
  return { fault: 'other', explanation: code === IN_FAILED_TRANSACTION ? ABORTED : undefined };
}
