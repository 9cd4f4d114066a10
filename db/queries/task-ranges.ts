// The line of waiting tasks. A range stands for neighbouring tasks of one job that wait alike, so a million tasks
// enqueued together are one row here, and claiming a batch of them writes none of theirs.
//
// A task that has not ended is in exactly one range or one claim. A range is `ready`, `delayed` until its run_ts, or
// `held` while its job is paused, waits for others or is at an earlier stage, or while it is parked.
//
// A range is of one group. Where groups alternate it also lists a few later tasks, so its place is that of the first.
import type { Sql, SqlValue } from '../connection/sql.js';
import { chunks, insertRows } from './bulk.js';
import { URGENCY, type JobRow, type Urgency } from './jobs.js';
import { IS_LONE } from './lone-jobs.js';
import { hasRequiredTags, type TagSets } from './required-tags.js';
import { inOrderJoin } from './tasks.js';

/** The latest time that a Date can hold. */
export const NEVER = 8_640_000_000_000_000;

/** The shelf of the ranges that may use a reserve. No group has this key. */
export const RESERVE_SHELF = '%reserve';

export type RangeState = 'ready' | 'delayed' | 'held';

export interface TaskRange {
  task_type: string;
  job_id: number;
  stage: number;
  run_ts: number;
  task_rank: number;
  task_deadline_ts: number;
  first_seq: number;
  last_seq: number;
  /** The size of the largest task's data. */
  task_bytes: number;
  /** '' is no group. */
  group_key: string;
  /** The gaps from `last_seq` to each later task, how many they are, and their sum. */
  rest_json: string | null;
  rest_count: number;
  rest_span: number;
}

export interface RangeRow extends TaskRange {
  id: number;
  state: RangeState;
  job_rank: number;
  job_deadline_ts: number;
}

export interface ReadyRange extends Omit<RangeRow, 'task_type' | 'state'> {
  job_type: string;
  last_stage: number;
  urgency: Urgency;
  /** How many more of the job's tasks may run at once, or null for any number. */
  room: number | null;
  /** 1 for a job that `lone-jobs.ts` can start and end. */
  lone: number;
  user_id: string | null;
}

/** The last stage whose tasks may run now, or 0 if none may. */
export function openStage(job: JobRow): number {
  return (job.status === 'pending' || job.status === 'running') && job.waiting_for === 0 ? job.stage : 0;
}

/** Lower goes first: notices, then urgent jobs, then the rest, each by priority. It has to fit 32 bits. */
export function jobRank({ priority, urgency }: Pick<JobRow, 'priority' | 'urgency'>): number {
  if (priority > 1e9) return -2.1e9;
  return urgency === URGENCY.urgent ? -1.55e9 - Math.max(-5e8, Math.min(5e8, priority)) : -priority;
}

const shelfOf = ({ urgency }: JobRow): string => (urgency === URGENCY.none ? '' : RESERVE_SHELF);

/** The rows are wide, and more at once would linger in memory as garbage. */
const RANGES_AT_ONCE = 200;

export async function insertRanges(
  sql: Sql,
  ranges: Iterable<TaskRange>,
  jobOf: (id: number) => JobRow,
  now: number,
): Promise<void> {
  const rowOf = (range: TaskRange): SqlValue[] => {
    const job = jobOf(range.job_id);
    const state = range.stage > openStage(job) ? 'held' : range.run_ts > now ? 'delayed' : 'ready';
    const { task_type, stage, run_ts, task_rank, task_deadline_ts, first_seq, last_seq, task_bytes } = range;
    const order = [jobRank(job), job.deadline_ts ?? NEVER, task_rank, task_deadline_ts];
    const rest = [shelfOf(job), range.group_key, range.rest_json, range.rest_count, range.rest_span];
    return [task_type, job.id, stage, state, run_ts, ...order, first_seq, last_seq, task_bytes, ...rest];
  };
  const columns = `task_type, job_id, stage, state, run_ts, job_rank, job_deadline_ts, task_rank, task_deadline_ts,
    first_seq, last_seq, task_bytes, shelf, group_key, rest_json, rest_count, rest_span`;
  const rows: SqlValue[][] = [];
  const write = (): Promise<void> => insertRows(sql, 'task_ranges', columns, rows.splice(0));
  for (const range of ranges) if (rows.push(rowOf(range)) === RANGES_AT_ONCE) await write();
  if (rows.length > 0) await write();
}

/** Brings a job's ranges, up to a stage, in line with its state, stage, priority and deadline. */
export async function alignRanges(sql: Sql, job: JobRow, now: number, lastStage = job.last_stage): Promise<void> {
  const rows = await sql.query<{ id: number }>(
    'SELECT id FROM {task_ranges} {index task_ranges_by_job} WHERE job_id = ? AND stage <= ?',
    [job.id, lastStage],
  );
  for (const part of chunks(rows)) {
    await sql.execute(
      `UPDATE {task_ranges} {index primary} SET job_rank = ?, job_deadline_ts = ?, shelf = ?,
         state = CASE WHEN stage > ? THEN 'held' WHEN run_ts > ? THEN 'delayed' ELSE 'ready' END
       WHERE id IN (?)`,
      [jobRank(job), job.deadline_ts ?? NEVER, shelfOf(job), openStage(job), now, part.map(({ id }) => id)],
    );
  }
}

const WAKES_PER_TRANSACTION = 5000;

/** Makes due ranges ready. False if there may be more. */
export async function wakeRanges(sql: Sql, taskType: string, now: number): Promise<boolean> {
  const due = await sql.query<{ id: number }>(
    `SELECT id FROM {task_ranges} {index task_ranges_to_wake}
     WHERE task_type = ? AND state = 'delayed' AND run_ts <= ? ORDER BY run_ts LIMIT ?`,
    [taskType, now, WAKES_PER_TRANSACTION],
  );
  for (const part of chunks(due)) {
    const text = "UPDATE {task_ranges} {index primary} SET state = 'ready' WHERE id IN (?) AND state = 'delayed'";
    await sql.execute(text, [part.map(({ id }) => id)]);
  }
  return due.length < WAKES_PER_TRANSACTION;
}

interface DueTimes {
  /** When a waiting task is first due: 0 if one is ready, and null if none will be. */
  due: number | null;
  /** When a group first has to be looked at. */
  wake: number | null;
  /** Null if no range is parked. */
  parked: number | null;
}

export async function readDueTimes(sql: Sql, taskType: string): Promise<DueTimes> {
  const first = (state: string): string =>
    `(SELECT run_ts FROM {task_ranges} {index task_ranges_to_wake}
      WHERE task_type = ? AND state = '${state}' ORDER BY run_ts LIMIT 1)`;
  const [row] = await sql.query<DueTimes>(
    `SELECT COALESCE(0 * ${first('ready')}, ${first('delayed')}) AS due,
       (SELECT wake_ts FROM {offpeak_groups} {index offpeak_groups_to_wake}
        WHERE task_type = ? AND wake_ts IS NOT NULL ORDER BY wake_ts LIMIT 1) AS wake,
       (SELECT 1 FROM {task_ranges} {index task_ranges_by_group}
        WHERE task_type = ? AND state = 'held' AND shelf > '' AND shelf <> ? LIMIT 1) AS parked`,
    [taskType, taskType, taskType, taskType, RESERVE_SHELF],
  );
  return row as DueTimes;
}

export interface ReadyFilter {
  taskType: string;
  /** Job types that are at their limit. */
  except: readonly string[];
  limit: number;
  /** Only these ranges, and not those of every shelf. */
  shelf?: string;
  /** Only the jobs that one of these workers may run. */
  tags?: TagSets;
}

const TASK_ORDER = 'r.job_id, r.task_rank, r.task_deadline_ts, r.last_seq';

export function readyInOrder(sql: Sql, filter: ReadyFilter): Promise<ReadyRange[]> {
  return selectReady(sql, filter, 'in_order', `ORDER BY r.job_rank, r.job_deadline_ts, ${TASK_ORDER}`, []);
}

/** By job id, from after one job up to another. */
export function readyInTurn(sql: Sql, filter: ReadyFilter, after: number, until: number): Promise<ReadyRange[]> {
  const rest = `AND r.job_id > ? AND r.job_id <= ? ORDER BY ${TASK_ORDER}`;
  return selectReady(sql, filter, 'in_turn', rest, [after, until]);
}

/** Those of one shelf and rank by group, from after one group, or from the first. */
export function readyByGroup(
  sql: Sql,
  filter: ReadyFilter & { shelf: string },
  rank: number,
  after: string | undefined,
): Promise<ReadyRange[]> {
  const rest = `AND r.job_rank = ? AND r.group_key ${after === undefined ? '>=' : '>'} ?
    ORDER BY r.group_key, r.job_deadline_ts, ${TASK_ORDER}`;
  return selectReady(sql, filter, 'by_group', rest, [rank, after ?? '']);
}

export function readyOfGroup(
  sql: Sql,
  filter: ReadyFilter & { shelf: string },
  rank: number,
  key: string,
): Promise<ReadyRange[]> {
  const rest = `AND r.job_rank = ? AND r.group_key = ? ORDER BY r.job_deadline_ts, ${TASK_ORDER}`;
  return selectReady(sql, filter, 'by_group', rest, [rank, key]);
}

function selectReady(
  sql: Sql,
  { taskType, except, limit, shelf, tags }: ReadyFilter,
  index: string,
  rest: string,
  values: SqlValue[],
): Promise<ReadyRange[]> {
  const tagged = hasRequiredTags(tags);
  // With few jobs MariaDB would rather scan them than look each up, and then has to sort every range.
  return sql.query(
    `SELECT r.id, r.job_id, r.stage, r.job_rank, r.job_deadline_ts, r.task_rank, r.task_deadline_ts, r.first_seq,
       r.last_seq, r.task_bytes, r.run_ts, r.group_key, r.rest_json, r.rest_count, r.rest_span,
       j.type AS job_type, j.last_stage, j.urgency, j.max_running - j.running AS room,
       CASE WHEN ${IS_LONE} THEN 1 ELSE 0 END AS lone, j.user_id
     FROM {task_ranges} r {index task_ranges_${shelf === undefined ? index : 'by_group'}}
     ${inOrderJoin(sql)} {jobs} j {index primary} ON j.id = r.job_id
     WHERE r.task_type = ? AND r.state = 'ready' AND (j.max_running IS NULL OR j.running < j.max_running)
       AND j.type NOT IN (?) ${tagged.text} ${shelf === undefined ? '' : 'AND r.shelf = ?'} ${rest} LIMIT ?`,
    [taskType, ['', ...except], ...tagged.values, ...(shelf === undefined ? [] : [shelf]), ...values, limit],
  );
}

export function rangesOfJob(sql: Sql, jobId: number, limit: number): Promise<RangeRow[]> {
  return sql.query('SELECT * FROM {task_ranges} {index task_ranges_by_job} WHERE job_id = ? LIMIT ?', [jobId, limit]);
}

export async function lowestOfJob(sql: Sql, jobId: number, column: 'stage' | 'first_seq'): Promise<number | null> {
  const text = `SELECT MIN(${column}) AS lowest FROM {task_ranges} {index task_ranges_by_job} WHERE job_id = ?`;
  return (await sql.query<{ lowest: number | null }>(text, [jobId]))[0]?.lowest ?? null;
}
