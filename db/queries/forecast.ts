import type { Sql } from '../connection/sql.js';
import type { JobRow } from './jobs.js';
import type { RangeRow } from './task-ranges.js';

// prettier-ignore
const COLUMNS = [
  'id', 'type', 'priority', 'status', 'reason', 'notify_json', 'start_ts', 'end_ts', 'deadline_ts', 'wake_ts', 'sealed',
  'stage', 'max_running', 'failed', 'cancelled', 'uncertain', 'urgency',
] as const;

export type UnfinishedJobRow = Pick<JobRow, (typeof COLUMNS)[number]> & { required_tags?: string };

export async function readUnfinishedJobs(sql: Sql): Promise<UnfinishedJobRow[]> {
  // Naming every state that such a job can have lets the index skip the ended ones.
  const rows = await sql.query<UnfinishedJobRow>(
    `SELECT ${COLUMNS.join(', ')}, required_tags FROM {jobs} {index jobs_by_status}
     WHERE status IN ('pending', 'running', 'paused', 'failed', 'cancelled') AND end_ts IS NULL`,
  );
  return rows.sort((a, b) => a.id - b.id);
}

/** Tasks of one job that wait alike. */
export interface WaitingTasks {
  job_id: number;
  task_type: string;
  stage: number;
  /** 0 if they are due. Rounded up to a second, so that a batch of retries is one row. */
  due_ts: number;
  tasks: number;
  /** Set if nothing that is running could run them. */
  whyUnattended?: string;
  /** Where their groups or costs matter, they are one range. */
  range?: RangeDetail;
  /** In a job that is only planned: what the data of each is like. */
  like?: unknown;
}

export type RangeDetail = Pick<
  RangeRow,
  'task_rank' | 'task_deadline_ts' | 'first_seq' | 'last_seq' | 'group_key' | 'rest_json'
>;

/** The tasks of the types `inDetail` come range by range. */
export async function countWaitingTasks(sql: Sql, now: number, inDetail: readonly string[]): Promise<WaitingTasks[]> {
  const [size, types] = ['last_seq - first_seq + 1 + rest_count', ['', ...inDetail]];
  const due = 'CASE WHEN run_ts > ? THEN run_ts + 999 - (run_ts + 999) % 1000 ELSE 0 END AS due_ts';
  const sums = await sql.query<WaitingTasks>(
    `SELECT job_id, task_type, stage, SUM(${size}) AS tasks, ${due}
     FROM {task_ranges} WHERE task_type NOT IN (?) GROUP BY job_id, task_type, stage, due_ts`,
    [now, types],
  );
  const text = `SELECT job_id, task_type, stage, ${size} AS tasks, ${due}, task_rank, task_deadline_ts, first_seq,
    last_seq, group_key, rest_json FROM {task_ranges} WHERE task_type IN (?)`;
  const ranges = inDetail.length > 0 ? await sql.query<WaitingTasks & RangeDetail>(text, [now, types]) : [];
  for (const row of ranges) row.range = row;
  return [...sums, ...ranges].map((row) =>
    Object.assign(row, { tasks: Number(row.tasks), due_ts: Number(row.due_ts) }),
  );
}

export interface DependencyRow {
  job_id: number;
  after_job_id: number;
  /** Null if that job has been removed since. */
  status: JobRow['status'] | null;
}

export function readDependencies(sql: Sql): Promise<DependencyRow[]> {
  return sql.query(
    'SELECT d.job_id, d.after_job_id, j.status FROM {job_dependencies} d LEFT JOIN {jobs} j ON j.id = d.after_job_id',
  );
}
