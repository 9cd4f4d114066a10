import type { Diagnosis, DriverError } from '../../connection/fault.js';

// Record changed since read, lock wait timeout, deadlock (also a lost cluster certification), error during commit,
// rolled back by group replication.
const CONFLICTS = new Set([1020, 1205, 1213, 1180, 3101]);
// Too many connections (three kinds), cluster node not ready, offline mode, and read-only: the session, the storage
// engine, the database.
const REFUSALS = new Set([1040, 1203, 1226, 1047, 3032, 1792, 1836, 3989]);
// Shutdown, interrupted, connection killed (two kinds), a replication hook failed, idle for too long.
const DISCONNECTS = new Set([1053, 1317, 1927, 3169, 3100, 4031]);

const DUPLICATE = 1062;
const NOT_GRANTED = 1142;
const PREVENTED_BY_OPTION = 1290;
const NEEDS_ROW_LOGGING = 1665;

export function diagnoseMysql({ errno = 0, code = '', fatal, message }: DriverError): Diagnosis | undefined {
  if (CONFLICTS.has(errno)) return { fault: 'conflict' };
  if (errno === DUPLICATE) return { fault: 'duplicate' };
  if (REFUSALS.has(errno) || (errno === PREVENTED_BY_OPTION && /read.only/i.test(message))) {
    return { fault: 'connection', refused: true };
  }
  if (DISCONNECTS.has(errno) || code.startsWith('PROTOCOL_') || (fatal && !code.startsWith('ER_'))) {
    return { fault: 'connection' };
  }
  const right = errno === NOT_GRANTED && /^([A-Z ]+) command denied/.exec(message)?.[1];
  if (right) return { fault: 'other', explanation: `${message}. GRANT ${right} on the database to that account.` };
  if (errno !== NEEDS_ROW_LOGGING) return undefined;
  const explanation =
    "the server's binlog_format is STATEMENT, which cannot log Offpeak's READ COMMITTED transactions. " +
    'Set binlog_format to ROW or MIXED.';
  return { fault: 'other', explanation };
}
