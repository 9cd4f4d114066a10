import type { Sql } from '../connection/sql.js';
import { dialectOf } from '../dialects/dialects.js';

/** Where the database can, it tells workers of new work when this transaction commits. */
export async function wakeWorkers(sql: Sql): Promise<void> {
  const text = dialectOf(sql).wakeWorkers;
  if (text) await sql.execute(text);
}
