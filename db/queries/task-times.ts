import type { Sql } from '../connection/sql.js';

/** The times for which those of a job's tasks still wait, by their places. `seqs` ascend. */
export async function readTaskTimes(
  sql: Sql,
  jobId: number,
  seqs: readonly number[],
  now: number,
): Promise<Map<number, number>> {
  if (seqs.length === 0) return new Map();
  const ranges = await sql.query<{ first_seq: number; last_seq: number; run_ts: number }>(
    `SELECT first_seq, last_seq, run_ts FROM {task_ranges} {index task_ranges_by_job}
     WHERE job_id = ? AND last_seq >= ? AND first_seq <= ? AND run_ts > ?`,
    [jobId, seqs[0], seqs.at(-1), now],
  );
  return new Map(
    ranges.flatMap(({ first_seq, last_seq, run_ts }) =>
      seqs.filter((seq) => seq >= first_seq && seq <= last_seq).map((seq) => [seq, run_ts] as const),
    ),
  );
}
