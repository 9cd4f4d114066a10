// The history of starts has a row for each claim and job type, whether or not they have limits. It serves the status
// and the chart, and fills a ledger's window when that first gets a limit. An open row is counted from the last moment
// at which its tasks could begin. Closing it moves it to when they really ran.
import { chunks } from '../chunks.js';
import type { Sql } from '../connection/sql.js';
import { executeSoon, insertRowsSoon } from './bulk.js';

/** How long it is kept, whatever the retention is. */
export const HISTORY_MS = 2 * 24 * 3_600_000;

export interface HistoryRow {
  task_type: string;
  claim_number: number;
  job_type: string;
  starts: number;
  counted_ts: number;
  closed: number;
  max_per_hour: number | null;
  max_per_day: number | null;
}

// prettier-ignore
const COLUMNS = [
  'task_type', 'claim_number', 'job_type', 'starts', 'counted_ts', 'closed', 'max_per_hour', 'max_per_day',
] as const;

/** That of a task type or of a job type, oldest first. */
export function readHistory(
  sql: Sql,
  of: 'task_type' | 'job_type',
  name: string,
  after: number,
): Promise<HistoryRow[]> {
  return sql.query(
    `SELECT ${COLUMNS.join(', ')} FROM {queue_stats} {index queue_stats_by_${of === 'task_type' ? 'time' : of}}
     WHERE ${of} = ? AND counted_ts > ? ORDER BY counted_ts`,
    [name, after],
  );
}

export async function insertHistory(sql: Sql, rows: readonly HistoryRow[]): Promise<void> {
  const values = rows.map((row) => COLUMNS.map((column) => row[column]));
  await insertRowsSoon(sql, 'queue_stats', COLUMNS.join(', '), values);
}

interface ClaimKey {
  task_type: string;
  claim_number: number;
}

export async function refundStarts(sql: Sql, claim: ClaimKey, jobType: string, starts: number): Promise<void> {
  await sql.execute(
    'UPDATE {queue_stats} SET starts = starts - ? WHERE task_type = ? AND claim_number = ? AND job_type = ?',
    [starts, claim.task_type, claim.claim_number, jobType],
  );
}

/** With no time given, the reserved one stays. */
export async function closeHistory(sql: Sql, claim: ClaimKey, countedAt: number | undefined): Promise<void> {
  await executeSoon(
    sql,
    `UPDATE {queue_stats} {index primary} SET closed = 1, counted_ts = COALESCE(?, counted_ts)
     WHERE task_type = ? AND claim_number = ?`,
    [countedAt, claim.task_type, claim.claim_number],
  );
}

export async function deleteHistory(sql: Sql, taskType: string, claimNumbers: readonly number[]): Promise<void> {
  for (const part of chunks(claimNumbers)) {
    await sql.execute('DELETE FROM {queue_stats} WHERE task_type = ? AND claim_number IN (?)', [taskType, part]);
  }
}
