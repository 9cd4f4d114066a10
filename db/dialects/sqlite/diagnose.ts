import type { Diagnosis, DriverError } from '../../connection/fault.js';

export function diagnoseSqlite({ code = '', message }: DriverError): Diagnosis | undefined {
  if (!code.startsWith('SQLITE_')) return undefined;
  // An in-memory database has one connection, which the application's transaction may be using.
  if (/^SQLITE_(BUSY|LOCKED)/.test(code) || message.includes('within a transaction')) return { fault: 'conflict' };
  return { fault: message.includes('UNIQUE constraint') ? 'duplicate' : 'other' };
}
