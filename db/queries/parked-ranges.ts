// A claim must not read past what a group's limit, pause or outage holds. So the claim that first meets such a range
// parks it: it is `held`, and its shelf is its group. When the group may start again, its first few come back.
import { chunks } from '../chunks.js';
import type { Sql } from '../connection/sql.js';
import { hasRequiredTags } from './required-tags.js';
import { RESERVE_SHELF, type ReadyFilter } from './task-ranges.js';
import { inOrderJoin } from './tasks.js';

export interface ParkedRange {
  id: number;
  group_key: string;
  urgency: number;
  job_deadline_ts: number;
}

export async function parkRanges(sql: Sql, ids: readonly number[]): Promise<void> {
  for (const part of chunks(ids)) {
    const text =
      "UPDATE {task_ranges} {index primary} SET state = 'held', shelf = group_key WHERE id IN (?) AND state = 'ready'";
    await sql.execute(text, [part]);
  }
}

const selectParked = (sql: Sql): string => `SELECT r.id, r.group_key, r.job_deadline_ts, j.urgency
  FROM {task_ranges} r {index task_ranges_by_group} ${inOrderJoin(sql)} {jobs} j {index primary} ON j.id = r.job_id
  WHERE r.task_type = ? AND r.state = 'held' AND r.shelf IN (?)`;
const PARKED_ORDER =
  'ORDER BY r.shelf, r.job_rank, r.group_key, r.job_deadline_ts, r.job_id, r.task_rank, r.task_deadline_ts, r.last_seq';

/** By group, and within it in the order of the line. */
export function readParked(sql: Sql, taskType: string, keys: readonly string[], limit: number): Promise<ParkedRange[]> {
  return sql.query(`${selectParked(sql)} ${PARKED_ORDER} LIMIT ?`, [taskType, keys, limit]);
}

/** The first of these groups' parked ranges that the filter would let a claim see. */
export async function readStartableParked(
  sql: Sql,
  { taskType, except, limit, shelf, tags }: ReadyFilter,
  keys: readonly string[],
): Promise<ParkedRange[]> {
  const tagged = hasRequiredTags(tags);
  for (const part of chunks(keys)) {
    const ranges = await sql.query<ParkedRange>(
      `${selectParked(sql)} AND (j.max_running IS NULL OR j.running < j.max_running) AND j.type NOT IN (?) ${tagged.text}
       ${shelf === RESERVE_SHELF ? 'AND j.urgency > 0' : ''} ${PARKED_ORDER} LIMIT ?`,
      [taskType, part, ['', ...except], ...tagged.values, limit],
    );
    if (ranges.length > 0) return ranges;
  }
  return [];
}

/** One job's parked ranges of one group. */
export interface ParkedJob {
  shelf: string;
  job_rank: number;
  job_deadline_ts: number;
  job_id: number;
}

/** It reads the index of all these groups' parked ranges. */
export async function readParkedJobs(sql: Sql, taskType: string, keys: readonly string[]): Promise<ParkedJob[]> {
  const text = `SELECT DISTINCT shelf, job_rank, job_deadline_ts, job_id FROM {task_ranges} {index task_ranges_by_group}
    WHERE task_type = ? AND state = 'held' AND shelf IN (?)`;
  const pages: ParkedJob[][] = [];
  for (const part of chunks(keys)) pages.push(await sql.query<ParkedJob>(text, [taskType, part]));
  return pages.flat();
}

export function readParkedOfJob(sql: Sql, taskType: string, job: ParkedJob, limit: number): Promise<ParkedRange[]> {
  return sql.query(
    `${selectParked(sql)} AND r.job_rank = ? AND r.group_key = ? AND r.job_deadline_ts = ? AND r.job_id = ?
     ORDER BY r.task_rank, r.task_deadline_ts, r.last_seq LIMIT ?`,
    [taskType, [job.shelf], job.job_rank, job.shelf, job.job_deadline_ts, job.job_id, limit],
  );
}

/** One whose job was steered since it was read is no longer parked, and stays as it is. */
export async function unparkRanges(sql: Sql, ranges: readonly Pick<ParkedRange, 'id' | 'urgency'>[]): Promise<void> {
  for (const shelf of ['', RESERVE_SHELF]) {
    const ids = ranges.flatMap(({ id, urgency }) => (urgency > 0 === (shelf !== '') ? id : []));
    for (const part of chunks(ids)) {
      const text =
        "UPDATE {task_ranges} {index primary} SET state = 'ready', shelf = ? WHERE id IN (?) AND shelf = group_key AND shelf <> ''";
      await sql.execute(text, [shelf, part]);
    }
  }
}

/** The first groups of the job's tasks that are due. */
export async function groupsOfJob(sql: Sql, jobId: number, taskType: string, ranges: number): Promise<string[]> {
  const rows = await sql.query<{ group_key: string }>(
    `SELECT group_key FROM {task_ranges} {index task_ranges_by_job}
     WHERE job_id = ? AND task_type = ? AND group_key <> '' AND (state = 'ready' OR shelf = group_key) LIMIT ?`,
    [jobId, taskType, ranges],
  );
  return [...new Set(rows.map(({ group_key }) => group_key))];
}
