import type { Sql } from '../connection/sql.js';
import { dialectOf } from '../dialects/dialects.js';

const FROM = 'FROM {queue_stats} {index queue_stats_by_time} WHERE task_type = ?';

/** An open claim is counted less than this ahead of its time. What is later was counted by a clock that was ahead. */
const AHEAD_MS = 60_000;

export async function countStarts(sql: Sql, taskType: string, after: number, now: number): Promise<number> {
  const text = `SELECT SUM(starts) AS starts ${FROM} AND counted_ts > ? AND counted_ts < ?`;
  return Number((await sql.query<{ starts: number | null }>(text, [taskType, after, now + AHEAD_MS]))[0]?.starts ?? 0);
}

interface StartsInStep {
  step: number;
  starts: number;
  /** The highest hourly limit that they were spent under. No limit is Infinity. */
  highest: number;
}

/** The starts in each step of time from `from` on. Steps without any are left out. */
export async function countStartsByStep(
  sql: Sql,
  taskType: string,
  from: number,
  stepMs: number,
  now: number,
): Promise<StartsInStep[]> {
  const rows = await sql.query<StartsInStep & { unlimited: number }>(
    `SELECT (counted_ts - ?) ${dialectOf(sql).syntax.divide} ? AS step, SUM(starts) AS starts,
       MAX(max_per_hour) AS highest, COUNT(*) - COUNT(max_per_hour) AS unlimited
     ${FROM} AND counted_ts >= ? AND counted_ts < ? AND starts > 0 GROUP BY step`,
    [from, stepMs, taskType, from, now + AHEAD_MS],
  );
  return rows.map((row) => ({
    step: Number(row.step),
    starts: Number(row.starts),
    highest: row.unlimited > 0 ? Infinity : row.highest,
  }));
}
