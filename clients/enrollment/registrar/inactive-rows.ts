// A student or section that a later load leaves out keeps its row and its enrollments, and is marked.
import type { Sql } from '../../../core/index.js';
import { upsert } from '../upsert.js';

const MARKS = { table: 'offpeak_inactive', key: ['kind', 'id'], columns: ['kind', 'id', 'reason'], update: ['reason'] };

/** `reasons` are by id. */
export async function markInactive(sql: Sql, kind: string, reasons: Map<string, string>): Promise<void> {
  const rows = [...reasons].map(([id, reason]) => [kind, id, reason]);
  if (rows.length > 0) await upsert(sql, MARKS, rows);
}

export async function markActive(sql: Sql, kind: string, ids: string[]): Promise<void> {
  if (ids.length > 0) await sql.execute('DELETE FROM {offpeak_inactive} WHERE kind = ? AND id IN (?)', [kind, ids]);
}
