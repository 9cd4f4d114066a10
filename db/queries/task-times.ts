import type { Sql } from '../connection/sql.js';
import { spansOfRange } from './take-ranges.js';
import type { RangeRow } from './task-ranges.js';

/** The times for which those of a job's tasks still wait, by their places. `seqs` ascend. */
export async function readTaskTimes(
  sql: Sql,
  jobId: number,
  seqs: readonly number[],
  now: number,
): Promise<Map<number, number>> {
  if (seqs.length === 0) return new Map();
  const ranges = await sql.query<RangeRow>(
    `SELECT * FROM {task_ranges} {index task_ranges_by_job}
     WHERE job_id = ? AND last_seq + rest_span >= ? AND first_seq <= ? AND run_ts > ?`,
    [jobId, seqs[0], seqs.at(-1), now],
  );
  const [wanted, times] = [new Set(seqs), new Map<number, number>()];
  for (const range of ranges) {
    for (const [, first, last] of spansOfRange(range)) {
      if (first === last && !wanted.has(first)) continue;
      for (const seq of seqs) if (seq >= first && seq <= last) times.set(seq, range.run_ts);
    }
  }
  return times;
}
