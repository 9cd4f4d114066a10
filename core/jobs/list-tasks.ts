import * as z from 'zod';
import type { Sql } from '../../db/connection/sql.js';
import { readClaims, spansOf } from '../../db/queries/claims.js';
import { readJob } from '../../db/queries/jobs.js';
import { lowestOfJob } from '../../db/queries/task-ranges.js';
import { readWholeTasks, searchTasks, type Span, type TaskRow, type TaskState } from '../../db/queries/tasks.js';
import { parse } from '../model/arguments.js';
import { found, toJob } from '../model/job.js';
import { parseJobId } from '../model/steering.js';
import { decodeData } from '../model/task-data.js';
import { dateOrNull } from '../model/time.js';

export interface TaskRecord {
  id: number;
  jobId: number;
  /** Its place in the job, from 1. */
  position: number;
  type: string;
  stage: number;
  priority: number;
  state: TaskState;
  attempts: number;
  /** What it returned, or its last error. */
  message: string | null;
  startedAt: Date | null;
  endedAt: Date | null;
  data: unknown;
}

export interface TaskFilter {
  states?: readonly TaskState[];
  /** For paging: the `position` of the last task of the page before. */
  after?: number;
  /** Default 100, at most 1,000. */
  limit?: number;
}

const taskFilter = z.strictObject({
  states: z.array(z.enum(['pending', 'running', 'succeeded', 'failed', 'cancelled', 'uncertain'])).optional(),
  after: z.int().min(0).default(0),
  limit: z.int().min(1).max(1000).default(100),
});

export async function listTasks(sql: Sql, jobId: number, filter: TaskFilter): Promise<TaskRecord[]> {
  const { states, after, limit } = parse(taskFilter, filter, 'The task filter is not valid');
  const { counts } = toJob(found(await readJob(sql, parseJobId(jobId)), jobId), 0);
  // A claim does not write its tasks' rows, so what is running is known from the claims.
  const claimed = (await readClaims(sql)).flatMap(spansOf).filter(([job, , last]) => job === jobId && last > after);
  if (!states) return (await searchTasks(sql, { jobId, afterSeq: after, limit })).map((row) => toRecord(row, claimed));

  const search = async (state: TaskState): Promise<TaskRow[]> => {
    if (state === 'running') return readWholeTasks(sql, claimed);
    if (state !== 'pending') return searchTasks(sql, { jobId, states: [state], afterSeq: after, limit });
    const first = (await lowestOfJob(sql, jobId, 'first_seq')) ?? counts.total + 1;
    const afterSeq = Math.max(after, first - 1);
    return searchTasks(sql, { jobId, states: [state], afterSeq, limit: limit + counts.running });
  };
  const records = new Map<number, TaskRecord>();
  for (const state of new Set(states)) {
    for (const row of counts[state] > 0 ? await search(state) : []) records.set(row.id, toRecord(row, claimed));
  }
  return [...records.values()]
    .filter((task) => task.position > after && states.includes(task.state))
    .sort((a, b) => a.position - b.position)
    .slice(0, limit);
}

function toRecord(row: TaskRow, claimed: readonly Span[]): TaskRecord {
  const isClaimed = row.status === 'pending' && claimed.some(([, first, last]) => row.seq >= first && row.seq <= last);
  return {
    id: row.id,
    jobId: row.job_id,
    position: row.seq,
    type: row.type,
    stage: row.stage,
    priority: row.priority,
    state: isClaimed ? 'running' : row.status,
    attempts: row.attempts,
    message: row.message,
    startedAt: dateOrNull(row.start_ts),
    endedAt: dateOrNull(row.end_ts),
    data: decodeData(row.data_json),
  };
}

export async function* exportTasks(sql: Sql, jobId: number, states: TaskFilter['states']): AsyncGenerator<string> {
  const { stringify } = await import('csv-stringify/sync');
  const lines = (rows: unknown[][]): string =>
    stringify(rows, { escape_formulas: true, record_delimiter: 'windows', quoted_match: /[\r\n]/ });
  let page = await listTasks(sql, jobId, { states, limit: 1000 });
  // Without the byte-order mark Excel reads UTF-8 as the local code page.
  yield `\uFEFF${lines([['id', 'position', 'type', 'state', 'attempts', 'message', 'started', 'ended', 'data']])}`;
  while (page.length > 0) {
    yield lines(
      page.map(({ id, position, type, state, attempts, message, startedAt, endedAt, data }) => {
        const json = JSON.stringify(data, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
        return [id, position, type, state, attempts, message, startedAt?.toISOString(), endedAt?.toISOString(), json];
      }),
    );
    page = await listTasks(sql, jobId, { states, after: page.at(-1)?.position, limit: 1000 });
  }
}
