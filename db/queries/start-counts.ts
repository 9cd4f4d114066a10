import type { Sql } from '../connection/sql.js';
import { dialectOf } from '../dialects/dialects.js';

const FROM = 'FROM {queue_stats} {index queue_stats_by_time} WHERE task_type = ?';

export async function countStarts(sql: Sql, taskType: string, after: number): Promise<number> {
  const text = `SELECT SUM(starts) AS starts ${FROM} AND counted_ts > ?`;
  return Number((await sql.query<{ starts: number | null }>(text, [taskType, after]))[0]?.starts ?? 0);
}

export interface StartsInStep {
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
): Promise<StartsInStep[]> {
  const rows = await sql.query<StartsInStep & { unlimited: number }>(
    `SELECT (counted_ts - ?) ${dialectOf(sql).syntax.divide} ? AS step, SUM(starts) AS starts,
       MAX(max_per_hour) AS highest, COUNT(*) - COUNT(max_per_hour) AS unlimited
     ${FROM} AND counted_ts >= ? AND starts > 0 GROUP BY step`,
    [from, stepMs, taskType, from],
  );
  return rows.map((row) => ({
    step: Number(row.step),
    starts: Number(row.starts),
    highest: row.unlimited > 0 ? Infinity : row.highest,
  }));
}
