import type { Sql } from '../../../db/connection/sql.js';
import { deleteHistory, insertHistory, readHistory, type HistoryRow } from '../../../db/queries/start-history.js';
import type { TaskTypeRow } from '../../../db/queries/task-types.js';
import { HOUR, SECOND } from '../../model/time.js';
import { sinceEdit } from './situation.js';

const BUCKET_MS = 10 * SECOND;

export async function compactHistory(sql: Sql, type: TaskTypeRow, now: number): Promise<void> {
  const rows = (await readHistory(sql, 'task_type', type.name, now - HOUR)).map((row) => sinceEdit(row, type));
  const { replaced, merged } = mergeHistory(rows.sort((a, b) => a.claim_number - b.claim_number));
  await deleteHistory(sql, type.name, replaced);
  await insertHistory(sql, merged);
}

/**
 * Merges closed rows of neighbouring claims that had the same limits and ran in the same ten seconds, so that a busy
 * task type's hour stays a few hundred rows. The merged row has the later time, which can only delay allowance.
 * Returns the rows that replace those of the claims `replaced`.
 */
export function mergeHistory(rows: readonly HistoryRow[]): { replaced: number[]; merged: HistoryRow[] } {
  const groups: HistoryRow[][] = [];
  for (const row of rows) {
    const group = groups.at(-1);
    if (group?.[0] && belongTogether(group[0], row)) group.push(row);
    else groups.push([row]);
  }
  const mergeable = groups.filter((group) => group[0]?.claim_number !== group.at(-1)?.claim_number);
  return {
    replaced: [...new Set(mergeable.flat().map((row) => row.claim_number))],
    merged: mergeable.flatMap(sumByJobType),
  };
}

function belongTogether(a: HistoryRow, b: HistoryRow): boolean {
  return (
    a.closed === 1 &&
    b.closed === 1 &&
    a.max_per_hour === b.max_per_hour &&
    a.max_per_day === b.max_per_day &&
    Math.floor(a.counted_ts / BUCKET_MS) === Math.floor(b.counted_ts / BUCKET_MS)
  );
}

// All of a claim's rows keep one time and one number, so that a later merge never separates them.
function sumByJobType(group: HistoryRow[]): HistoryRow[] {
  const last = group.at(-1) as HistoryRow;
  const counted_ts = group.reduce((latest, row) => Math.max(latest, row.counted_ts), 0);
  const sums = new Map<string, number>();
  for (const row of group) sums.set(row.job_type, (sums.get(row.job_type) ?? 0) + row.starts);
  return [...sums].map(([job_type, starts]) => ({ ...last, job_type, starts, counted_ts }));
}
