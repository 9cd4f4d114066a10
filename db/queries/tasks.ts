import type { Sql, SqlValue } from '../connection/sql.js';
import { dialectOf } from '../dialects/dialects.js';
import { chunks, insertRows, updateByIds, type Assignments } from './bulk.js';

export type TaskState = 'pending' | 'running' | 'succeeded' | 'failed' | 'cancelled' | 'uncertain';

/** The tasks of one job from one place to another, both included. */
export type Span = [jobId: number, first: number, last: number];

/** What it takes to find a task and to put it back in line. */
export interface TaskPlace {
  id: number;
  job_id: number;
  seq: number;
  type: string;
  stage: number;
  priority: number;
  deadline_ts: number | null;
  bytes: number;
  group_key?: string | null;
}

export interface TaskHead extends TaskPlace {
  status: TaskState;
  attempts: number;
  crashes: number;
}

export interface TaskRow extends Omit<TaskHead, 'bytes'> {
  user_id: string | null;
  message: string | null;
  start_ts: number;
  end_ts: number;
  data_json: string;
}

export type NewTask = [
  jobId: number,
  seq: number,
  type: string,
  stage: number,
  userId: string | null,
  priority: number,
  deadline: number | null,
  data: string,
  /** Only for a queue that has groups. */
  groupKey?: string | null,
];

const HEAD =
  'id, job_id, seq, type, stage, priority, deadline_ts, LENGTH(data_json) AS bytes, status, attempts, crashes, group_key';

export async function insertTasks(sql: Sql, tasks: NewTask[]): Promise<void> {
  const columns = 'job_id, seq, type, stage, user_id, priority, deadline_ts, data_json';
  await insertRows(sql, 'tasks', tasks[0]?.[8] === undefined ? columns : `${columns}, group_key`, tasks);
}

export function readHeads(sql: Sql, spans: readonly Span[]): Promise<TaskHead[]> {
  return readSpans(sql, HEAD, spans);
}

export type TaskBody = Pick<TaskRow, 'id' | 'job_id' | 'seq' | 'attempts' | 'data_json'> & { setbacks: number };

// Three counts that are nearly always 0 come as one number: two more columns slow small tasks by a twentieth.
const SETBACKS = 'crashes + 16 * deferrals + 256 * outages AS setbacks';
export const MAX_DEFERRALS = 15;
export const crashesIn = (setbacks: number): number => setbacks % 16;
export const deferralsIn = (setbacks: number): number => Math.floor(setbacks / 16) % 16;
export const outagesIn = (setbacks: number): number => Math.floor(setbacks / 256);

export function readBodies(sql: Sql, spans: readonly Span[]): Promise<TaskBody[]> {
  return readSpans(sql, `id, job_id, seq, attempts, ${SETBACKS}, data_json`, spans);
}

const BESIDE_DATA = `id, job_id, seq, type, stage, priority, deadline_ts, status, attempts, crashes, user_id, message,
  start_ts, end_ts`;

/** In the order in which they were added, with at most `maxData` characters of each one's data. */
export async function readWholeTasks(sql: Sql, ids: readonly number[], maxData = Infinity): Promise<TaskRow[]> {
  const data = maxData === Infinity ? 'data_json' : `SUBSTR(data_json, 1, ${maxData}) AS data_json`;
  const parts: TaskRow[][] = [];
  for (const part of chunks(ids))
    parts.push(await sql.query(`SELECT ${BESIDE_DATA}, ${data} FROM {tasks} WHERE id IN (?)`, [part]));
  return parts.flat().sort((a, b) => a.job_id - b.job_id || a.seq - b.seq);
}

type StartedTask = Pick<TaskRow, 'id' | 'job_id' | 'status' | 'start_ts'>;

/** Those whose start is in their row, as it is once a task has run for about a second. */
export async function readStarted(sql: Sql, spans: readonly Span[]): Promise<StartedTask[]> {
  const tasks = await readSpans<StartedTask>(sql, 'id, job_id, status, start_ts', spans);
  return tasks.filter(({ status }) => status === 'running');
}

async function readSpans<Row>(sql: Sql, columns: string, spans: readonly Span[]): Promise<Row[]> {
  const parts: Row[][] = [];
  for (const where of conditionsFor(spans)) {
    parts.push(await sql.query(`SELECT ${columns} FROM {tasks} {index tasks_by_job} WHERE ${where}`));
  }
  return parts.flat();
}

/** One for each statement. Many small jobs are named in a list, which costs a fraction of an OR for each. */
function conditionsFor(spans: readonly Span[]): string[] {
  const byLength = new Map<number, number[]>();
  for (const [job, first, last] of spans) if (first === 1 && !byLength.get(last)?.push(job)) byLength.set(last, [job]);
  for (const [last, jobs] of byLength) if (jobs.length < 8) byLength.delete(last);
  const others = spans.filter((span) => span[1] !== 1 || !byLength.has(span[2]));
  const listed = [...byLength].flatMap(([last, jobs]) =>
    chunks(jobs).map((part) => `job_id IN (${part.join()}) AND seq <= ${last}`),
  );
  const terms = others.map(([job, first, last]) => `(job_id = ${job} AND seq BETWEEN ${first} AND ${last})`);
  return [...listed, ...chunks(terms, 200).map((part) => part.join(' OR '))];
}

export async function updateTasks<Item>(
  sql: Sql,
  items: readonly Item[],
  idOf: (item: Item) => number,
  assignments: Assignments<Item>,
): Promise<void> {
  await updateByIds(sql, 'tasks', items, idOf, assignments);
}

interface TaskSearch {
  jobId: number;
  states?: readonly TaskState[];
  afterSeq: number;
  limit: number;
}

export function searchHeads(sql: Sql, { jobId, states, afterSeq, limit }: TaskSearch): Promise<TaskHead[]> {
  const columns = HEAD.replace('job_id, seq', 't.job_id, t.seq');
  const failuresOnly = states?.every((state) => state === 'failed' || state === 'uncertain');
  const [from, by] = failuresOnly
    ? [`{task_failures} f ${inOrderJoin(sql)} {tasks} t ON t.job_id = f.job_id AND t.seq = f.seq`, 'f']
    : ['{tasks} t {index tasks_by_job}', 't'];
  const values: SqlValue[] = [jobId, afterSeq, ...(states ? [states] : []), limit];
  return sql.query(
    `SELECT ${columns} FROM ${from} WHERE ${by}.job_id = ? AND ${by}.seq > ? ${states ? 'AND t.status IN (?)' : ''}
     ORDER BY ${by}.seq LIMIT ?`,
    values,
  );
}

/** A join that the optimiser may not reorder. */
export function inOrderJoin(sql: Sql): string {
  return dialectOf(sql).syntax.inOrderJoin;
}
