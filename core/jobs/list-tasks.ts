import * as z from 'zod';
import type { Sql } from '../../db/connection/sql.js';
import { readClaims, spansOf } from '../../db/queries/claims.js';
import { readStacks } from '../../db/queries/failures.js';
import { readJob } from '../../db/queries/jobs.js';
import { readResults } from '../../db/queries/task-results.js';
import { readTaskTimes } from '../../db/queries/task-times.js';
import { lowestOfJob } from '../../db/queries/task-ranges.js';
import { readHeads, readWholeTasks, searchHeads, type TaskHead, type TaskState } from '../../db/queries/tasks.js';
import { parse } from '../model/arguments.js';
import { found, toJob } from '../model/job.js';
import { progressIn, type TaskProgress } from '../model/progress.js';
import { MAX_RESULT } from '../model/size-limits.js';
import { parseJobId } from '../model/steering.js';
import { decodeData, toJson } from '../model/task-data.js';
import { dateOrNull } from '../model/time.js';
import type { Runtime } from '../runtime/runtime.js';

export interface TaskRecord<Data = unknown, Result = unknown> {
  id: number;
  jobId: number;
  /** Its place in the job, from 1. */
  position: number;
  type: string;
  stage: number;
  priority: number;
  state: TaskState;
  attempts: number;
  /** The string that it returned, or its last error. */
  message: string | null;
  /** Any other data that it returned. */
  result: Result | null;
  /** What a running task has last reported. */
  progress: TaskProgress | null;
  /** For a failed or uncertain task that threw an `Error`: its stack, followed by those of its causes. */
  stack: string | null;
  startedAt: Date | null;
  endedAt: Date | null;
  /** For a pending task that waits for a time: when it is tried next, at the earliest. */
  runAt: Date | null;
  data: Data;
  /** Only if `maxDataLength` has left `data` null: the start of its JSON. */
  dataStart?: string;
  /** The same for `result`. */
  resultStart?: string;
}

export interface TaskFilter {
  states?: readonly TaskState[];
  /** For paging: the `position` of the last task of the page before. */
  after?: number;
  /** Default 100, at most 1,000. */
  limit?: number;
  /** Data or a result whose JSON is longer is not read. See `dataStart`. */
  maxDataLength?: number;
  /** Only the tasks of this queue, with the types of its data and results. */
  queue?: { name: string };
}

export const maxDataLength = z
  .int()
  .min(0)
  .max(2 ** 30)
  .optional();

const taskFilter = z.strictObject({
  states: z.array(z.enum(['pending', 'running', 'succeeded', 'failed', 'cancelled', 'uncertain'])).optional(),
  after: z.int().min(0).default(0),
  limit: z.int().min(1).max(1000).default(100),
  maxDataLength,
  queue: z.object({ name: z.string() }).optional(),
});

/** About this much of tasks' data is in memory during an export. */
const EXPORT_BYTES = 1_000_000;

export async function listTasks(runtime: Runtime, jobId: number, filter: TaskFilter): Promise<TaskRecord[]> {
  const { queue, limit } = parse(taskFilter, filter, 'The task filter is not valid');
  const tasks: TaskHead[] = [];
  for (let { after } = filter; tasks.length < limit;) {
    const size = queue ? 1000 : limit;
    const page = await findTasks(runtime.database.sql, jobId, { ...filter, after, limit: size });
    tasks.push(...page.filter(({ type }) => !queue || type === queue.name));
    after = page[size - 1]?.seq;
    if (after === undefined) break;
  }
  return describeTasks(runtime, tasks.slice(0, limit), filter.maxDataLength);
}

/** By job, and then in the order in which they were added. */
export async function describeTasks(
  { database: { sql }, clock }: Runtime,
  tasks: readonly TaskHead[],
  maxData?: number,
): Promise<TaskRecord[]> {
  const records = await readRecords(sql, tasks, maxData);
  for (const jobId of new Set(records.map((task) => task.jobId))) {
    const those = (...states: TaskState[]): TaskRecord[] =>
      records.filter((task) => task.jobId === jobId && states.includes(task.state));
    const [failures, waiting] = [those('failed', 'uncertain'), those('pending')];
    const stacks = await readStacks(sql, jobId, failures.map(positionOf));
    for (const task of failures) task.stack = stacks.get(task.position) ?? null;
    const times = await readTaskTimes(sql, jobId, waiting.map(positionOf), clock.now());
    for (const task of waiting) task.runAt = dateOrNull(times.get(task.position) ?? null);
    const [succeeded, most] = [those('succeeded'), maxData ?? MAX_RESULT];
    const results = await readResults(sql, jobId, succeeded.map(positionOf), most + 1);
    for (const task of succeeded) {
      const json = results.get(task.position) ?? '';
      if (json.length > most) task.resultStart = json.slice(0, most);
      else if (json) task.result = decodeData(json);
    }
  }
  const running = records.filter(({ state }) => state === 'running');
  for (const claim of running.length > 0 ? await readClaims(sql) : []) {
    const [progress, spans] = [progressIn(claim), spansOf(claim)];
    const isHeld = ({ jobId, position }: TaskRecord): boolean =>
      spans.some(([job, first, last]) => job === jobId && position >= first && position <= last);
    for (const task of running) if (task.id in progress && isHeld(task)) task.progress = progress[task.id] ?? null;
  }
  return records;
}

const positionOf = (task: TaskRecord): number => task.position;

/** Without their data, so that looking costs the same memory however large the tasks are. */
async function findTasks(sql: Sql, jobId: number, filter: TaskFilter): Promise<TaskHead[]> {
  const { states, after, limit } = parse(taskFilter, filter, 'The task filter is not valid');
  const { counts } = toJob(found(await readJob(sql, parseJobId(jobId)), jobId), 0);
  // A claim does not write its tasks' rows, so what is running is known from the claims.
  const claimed = (await readClaims(sql)).flatMap(spansOf).filter(([job, , last]) => job === jobId && last > after);
  const withClaims = (task: TaskHead): TaskHead =>
    task.status === 'pending' && claimed.some(([, first, last]) => task.seq >= first && task.seq <= last)
      ? { ...task, status: 'running' }
      : task;
  if (!states) return (await searchHeads(sql, { jobId, afterSeq: after, limit })).map(withClaims);

  const search = async (state: TaskState): Promise<TaskHead[]> => {
    if (state === 'running') return readHeads(sql, claimed);
    if (state !== 'pending') return searchHeads(sql, { jobId, states: [state], afterSeq: after, limit });
    const first = (await lowestOfJob(sql, jobId, 'first_seq')) ?? counts.total + 1;
    const afterSeq = Math.max(after, first - 1);
    return searchHeads(sql, { jobId, states: [state], afterSeq, limit: limit + counts.running });
  };
  const tasks = new Map<number, TaskHead>();
  for (const state of new Set(states)) {
    for (const task of counts[state] > 0 ? await search(state) : []) tasks.set(task.id, withClaims(task));
  }
  return [...tasks.values()]
    .filter((task) => task.seq > after && states.includes(task.status))
    .sort((a, b) => a.seq - b.seq)
    .slice(0, limit);
}

async function readRecords(sql: Sql, tasks: readonly TaskHead[], maxData = Infinity): Promise<TaskRecord[]> {
  const states = new Map(tasks.map(({ id, status }) => [id, status]));
  return (await readWholeTasks(sql, [...states.keys()], maxData + 1)).map((row) => ({
    id: row.id,
    jobId: row.job_id,
    position: row.seq,
    type: row.type,
    stage: row.stage,
    priority: row.priority,
    state: states.get(row.id) ?? row.status,
    attempts: row.attempts,
    message: row.message,
    result: null,
    progress: null,
    stack: null,
    startedAt: dateOrNull(row.start_ts),
    endedAt: dateOrNull(row.end_ts),
    runAt: null,
    ...(row.data_json.length > maxData
      ? { data: null, dataStart: row.data_json.slice(0, maxData) }
      : { data: decodeData(row.data_json) }),
  }));
}

export async function* exportTasks(sql: Sql, jobId: number, states: TaskFilter['states']): AsyncGenerator<string> {
  const { stringify } = await import('csv-stringify/sync');
  const lines = (rows: unknown[][]): string =>
    stringify(rows, { escape_formulas: true, record_delimiter: 'windows', quoted_match: /[\r\n]/ });
  let page = await findTasks(sql, jobId, { states, limit: 1000 });
  // Without the byte-order mark Excel reads UTF-8 as the local code page.
  yield `\uFEFF${lines([['id', 'position', 'type', 'state', 'attempts', 'message', 'started', 'ended', 'data']])}`;
  while (page.length > 0) {
    for (const part of withinBytes(page)) yield lines((await readRecords(sql, part)).map(cellsOf));
    page = await findTasks(sql, jobId, { states, after: page.at(-1)?.seq, limit: 1000 });
  }
}

function* withinBytes(tasks: readonly TaskHead[]): Generator<TaskHead[]> {
  let [start, bytes] = [0, 0];
  for (const [at, task] of tasks.entries()) {
    bytes += task.bytes;
    if (bytes < EXPORT_BYTES && at + 1 < tasks.length) continue;
    yield tasks.slice(start, at + 1);
    [start, bytes] = [at + 1, 0];
  }
}

function cellsOf({ id, position, type, state, attempts, message, startedAt, endedAt, data }: TaskRecord): unknown[] {
  return [id, position, type, state, attempts, message, startedAt?.toISOString(), endedAt?.toISOString(), toJson(data)];
}
