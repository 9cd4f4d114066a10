// A lone job is sealed, has one task, and nobody asked to be told of its end. What a claim or a success makes of its row
// is known beforehand, so one statement checks and changes many such rows without reading them.
import type { Sql } from '../connection/sql.js';
import { amongIds, chunks } from './bulk.js';
import { SPARE } from './jobs.js';

export const IS_LONE = "total = 1 AND sealed = 1 AND notify_json = '[]'";

// Said so that no database looks the jobs up by their status.
const GOES_ON = "waiting_for = 0 AND status NOT IN ('paused', 'succeeded', 'failed', 'cancelled')";

/** False if any of them may not start after all. */
export async function startLoneJobs(sql: Sql, ids: readonly number[], now: number): Promise<boolean> {
  const sets = `status = 'running', running = 1, start_ts = COALESCE(start_ts, ${now}), spare = '${SPARE.slice(8)}'`;
  let started = 0;
  for (const part of chunks(ids)) started += await update(sql, sets, part, 0);
  return started === ids.length;
}

/** For jobs whose task has succeeded. Returns those that it has ended: the others have been steered meanwhile. */
export async function endLoneJobs(sql: Sql, ids: readonly number[], now: number): Promise<number[]> {
  const sets = `status = 'succeeded', running = 0, succeeded = 1, reason = NULL, end_ts = ${now}, spare = ''`;
  const ended: number[] = [];
  for (const part of chunks(ids)) {
    if ((await update(sql, sets, part, 1)) === part.length) ended.push(...part);
    else {
      const text = 'SELECT id FROM {jobs} {index primary} WHERE id IN (?) AND end_ts IS NOT NULL';
      ended.push(...(await sql.query<{ id: number }>(text, [part])).map(({ id }) => id));
    }
  }
  return ended;
}

async function update(sql: Sql, sets: string, ids: number[], running: number): Promise<number> {
  const where = `${amongIds(ids)} AND running = ${running} AND ${IS_LONE} AND ${GOES_ON}`;
  return (await sql.execute(`UPDATE {jobs} {index primary} SET ${sets} WHERE ${where}`)).changes;
}
