import { withinPacket } from '../chunks.js';
import type { Sql } from '../connection/sql.js';
import { amongIds, chunks, updateByIds, type Assignments } from './bulk.js';

export type JobState = 'pending' | 'running' | 'paused' | 'succeeded' | 'failed' | 'cancelled';

export const URGENCY = { none: 0, mayUseReserve: 1, urgent: 2 } as const;
export type Urgency = (typeof URGENCY)[keyof typeof URGENCY];

/** The columns that steer a job. Claims and results read only these: the others may be large. */
export interface JobRow {
  id: number;
  type: string;
  user_id: string | null;
  priority: number;
  status: JobState;
  reason: string | null;
  notify_json: string;
  run_ts: number | null;
  start_ts: number | null;
  end_ts: number | null;
  deadline_ts: number | null;
  wake_ts: number | null;
  sealed: number;
  stage: number;
  last_stage: number;
  waiting_for: number;
  max_running: number | null;
  failure_limit: number | null;
  failure_base: number;
  total: number;
  running: number;
  succeeded: number;
  failed: number;
  cancelled: number;
  uncertain: number;
  /** How long its last task took. Kept only while allowance may have to be kept for it. */
  task_ms: number;
  urgency: Urgency;
}

export interface WholeJobRow extends JobRow {
  title: string;
  description: string | null;
  job_key: string | null;
  required_tags: string;
  info_json: string;
  created_ts: number;
}

// prettier-ignore
const CHANGING = [
  'priority', 'status', 'reason', 'start_ts', 'end_ts', 'deadline_ts', 'wake_ts', 'sealed', 'stage', 'last_stage',
  'waiting_for', 'failure_base', 'total', 'running', 'succeeded', 'failed', 'cancelled', 'uncertain', 'task_ms',
] as const;
const STEERING = `id, type, user_id, notify_json, run_ts, max_running, failure_limit, urgency, ${CHANGING.join(', ')}`;

/** A job whose row this transaction holds. Change it freely: `saveJobs` writes what differs from `stored`. */
export type LockedJob<Row extends JobRow = JobRow> = Row & { stored: JobRow };

export async function lockJobs(sql: Sql, ids: Iterable<number>): Promise<Map<number, LockedJob>> {
  const jobs = new Map<number, LockedJob>();
  // Every transaction locks jobs in the order of their ids.
  for (const part of chunks([...new Set(ids)].sort((a, b) => a - b))) {
    const text = `SELECT ${STEERING} FROM {jobs} {index primary} WHERE id IN (?) ORDER BY id {for update}`;
    for (const row of await sql.query<JobRow>(text, [part])) jobs.set(row.id, { ...row, stored: row });
  }
  return jobs;
}

export async function readSteering(sql: Sql, ids: readonly number[]): Promise<JobRow[]> {
  const rows: JobRow[] = [];
  for (const part of chunks([...new Set(ids)])) {
    rows.push(...(await sql.query<JobRow>(`SELECT ${STEERING} FROM {jobs} {index primary} WHERE id IN (?)`, [part])));
  }
  return rows;
}

const DIFFERENCES: Assignments<LockedJob> = Object.fromEntries(
  CHANGING.map((column) => [
    column,
    (job: LockedJob) => (job[column] === job.stored[column] ? undefined : job[column]),
  ]),
);

export async function saveJobs(sql: Sql, jobs: readonly LockedJob[]): Promise<void> {
  await updateByIds(sql, 'jobs', jobs, (job) => job.id, DIFFERENCES);
}

export type NewJob = Pick<WholeJobRow, 'type' | 'title' | 'created_ts'> & Partial<Omit<WholeJobRow, 'id'>>;

/** As long as a start and an end time together. */
export const SPARE = '.'.repeat(16);

// prettier-ignore
const BLANK = {
  spare: SPARE,
  description: null, user_id: null, job_key: null, priority: 0, status: 'pending', reason: null, notify_json: '[]',
  required_tags: '',
  info_json: '{}', run_ts: null, start_ts: null, end_ts: null, deadline_ts: null, wake_ts: null, sealed: 1, stage: 1,
  last_stage: 1, waiting_for: 0, max_running: null, failure_limit: null, failure_base: 0,
  total: 0, running: 0, succeeded: 0, failed: 0, cancelled: 0, uncertain: 0, task_ms: 0, urgency: 0,
} as const;

export async function insertJob(sql: Sql, job: NewJob): Promise<LockedJob<WholeJobRow>> {
  return (await insertJobs(sql, [job], false))[0] as LockedJob<WholeJobRow>;
}

/** The ids of one insert rise, but need not be consecutive. So unless it `returnsIds`, each job takes a statement. */
export async function insertJobs(
  sql: Sql,
  jobs: readonly NewJob[],
  returnsIds: boolean,
): Promise<LockedJob<WholeJobRow>[]> {
  const rows = jobs.map((job) => ({ ...BLANK, ...job, id: 0 }));
  const columns = Object.keys(rows[0] ?? {}).filter((name) => name !== 'id') as (keyof NewJob)[];
  const text = `INSERT INTO {jobs} (${columns.join(', ')}) VALUES ?`;
  const values = rows.map((row) => columns.map((column) => row[column]));
  const ids: number[] = [];
  for (const part of returnsIds ? withinPacket(values, (row) => row) : chunks(values, 1)) {
    if (part.length === 1) ids.push((await sql.execute(text, [part])).insertId);
    else
      ids.push(...(await sql.query<JobRow>(`${text} RETURNING id`, [part])).map(({ id }) => id).sort((a, b) => a - b));
  }
  return rows.map((stored, at) => {
    stored.id = ids[at] as number;
    return { ...stored, stored };
  });
}

export async function readJob(sql: Sql, id: number): Promise<WholeJobRow | undefined> {
  return (await readJobs(sql, [id]))[0];
}

export async function readJobs(sql: Sql, ids: readonly number[]): Promise<WholeJobRow[]> {
  const rows: WholeJobRow[] = [];
  for (const part of chunks(ids)) {
    rows.push(...(await sql.query<WholeJobRow>('SELECT * FROM {jobs} WHERE id IN (?)', [part])));
  }
  return rows;
}

export async function writeJobInfo(sql: Sql, id: number, json: string): Promise<void> {
  await sql.execute('UPDATE {jobs} SET info_json = ? WHERE id = ?', [json, id]);
}

export async function newestJobId(sql: Sql): Promise<number> {
  const [row] = await sql.query<{ id: number | null }>('SELECT MAX(id) AS id FROM {jobs}');
  return row?.id ?? 0;
}

export async function jobsToWake(sql: Sql, now: number, limit: number): Promise<number[]> {
  const text = 'SELECT id FROM {jobs} {index jobs_to_wake} WHERE wake_ts <= ? LIMIT ?';
  return (await sql.query<{ id: number }>(text, [now, limit])).map(({ id }) => id);
}

/** Those of these jobs whose tasks may not start. */
export async function stoppedAmong(sql: Sql, ids: readonly number[]): Promise<Pick<JobRow, 'id' | 'status'>[]> {
  const rows: Pick<JobRow, 'id' | 'status'>[] = [];
  for (const part of chunks(ids)) {
    const where = `${amongIds(part)} AND status NOT IN ('pending', 'running')`;
    rows.push(...(await sql.query<JobRow>(`SELECT id, status FROM {jobs} {index primary} WHERE ${where}`)));
  }
  return rows;
}
