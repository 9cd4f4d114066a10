import type { LedgerRow } from '../../../db/queries/ledger.js';
import { SECOND } from '../../model/time.js';

const BUCKET_MS = 10 * SECOND;

/**
 * Merges closed rows of neighbouring claims that had the same limits and ran in the same ten seconds, so that a busy
 * task type's hour stays a few hundred rows. The merged row has the later time, which can only delay allowance.
 * Returns the rows that replace those of the claims `replaced`.
 */
export function mergeLedger(rows: readonly LedgerRow[]): { replaced: number[]; merged: LedgerRow[] } {
  const groups: LedgerRow[][] = [];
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

function belongTogether(a: LedgerRow, b: LedgerRow): boolean {
  return (
    a.closed === 1 &&
    b.closed === 1 &&
    a.max_per_hour === b.max_per_hour &&
    a.max_per_day === b.max_per_day &&
    Math.floor(a.counted_ts / BUCKET_MS) === Math.floor(b.counted_ts / BUCKET_MS)
  );
}

// All of a claim's rows keep one time and one number, so that a later merge never separates them.
function sumByJobType(group: LedgerRow[]): LedgerRow[] {
  const last = group.at(-1) as LedgerRow;
  const counted_ts = group.reduce((latest, row) => Math.max(latest, row.counted_ts), 0);
  const sums = new Map<string, number>();
  for (const row of group) sums.set(row.job_type, (sums.get(row.job_type) ?? 0) + row.starts);
  return [...sums].map(([job_type, starts]) => ({ ...last, job_type, starts, counted_ts }));
}
