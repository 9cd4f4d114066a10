import type { Sql, SqlValue } from '../connection/sql.js';
import { dialectOf } from '../dialects/dialects.js';
import { deleteByIds, updateByIds } from './bulk.js';

/** Anyone may have written it, and SQLite keeps a value of any type in any column. */
export interface InboxRow {
  id: number;
  task_type: string | null;
  topic: string | null;
  data: string | Uint8Array | null;
  priority: unknown;
  run_ts: unknown;
  job_key: unknown;
  /** 0 while it waits. */
  refused_ts: number;
  reason: string | null;
}

const INDEXED = '{offpeak_inbox} {index offpeak_inbox_waiting}';
const WAITING = `FROM ${INDEXED} WHERE refused_ts = 0`;

/**
 * Follows SELECT's columns. It finds the rows that a process can deal with, given as one value the task types that it
 * has code for: theirs, those for topics, and those that no process could take.
 */
export const TAKEABLE = `${WAITING}
  AND (task_type IN (?) OR task_type IS NULL OR task_type NOT IN (SELECT name FROM {task_types}))`;

const columns = (dataLength: number): string =>
  `id, task_type, topic, SUBSTR(data, 1, ${dataLength}) AS data, priority, run_ts, job_key, refused_ts, reason`;

/** No position is remembered, because a lower id may commit later. The order is the index's, which needs no sort. */
export async function findTakeable(sql: Sql, taskTypes: string[], limit: number): Promise<number[]> {
  const text = `SELECT id ${TAKEABLE} ORDER BY task_type, id LIMIT ?`;
  return (await sql.query<{ id: number }>(text, [taskTypes, limit])).map(({ id }) => id);
}

/** Leaves out the rows that another transaction holds, or has dealt with. */
export function lockWaiting(sql: Sql, ids: number[], dataLength: number): Promise<InboxRow[]> {
  return sql.query(
    `SELECT ${columns(dataLength)} FROM {offpeak_inbox} {index primary} WHERE id IN (?) AND refused_ts = 0
     ORDER BY id {for update} ${dialectOf(sql).syntax.skipLocked}`,
    [ids],
  );
}

export async function refuseRows(sql: Sql, rows: { id: number; reason: string }[], now: number): Promise<void> {
  await updateByIds(sql, 'offpeak_inbox', rows, ({ id }) => id, { refused_ts: () => now, reason: (row) => row.reason });
}

export function readRefused(
  sql: Sql,
  before: number | undefined,
  limit: number,
  dataLength: number,
): Promise<InboxRow[]> {
  return sql.query(
    `SELECT ${columns(dataLength)} FROM {offpeak_inbox} WHERE refused_ts > 0 AND id < ? ORDER BY id DESC LIMIT ?`,
    [before ?? Number.MAX_SAFE_INTEGER, limit],
  );
}

/** Which refused rows are meant. With neither field, all are. */
interface RefusedChoice {
  ids?: readonly number[];
  taskType?: string;
}

export async function findRefused(sql: Sql, { ids, taskType }: RefusedChoice): Promise<number[]> {
  const text = `SELECT id FROM {offpeak_inbox} WHERE refused_ts > 0
    ${ids ? 'AND id IN (?)' : ''} ${taskType === undefined ? '' : 'AND task_type = ?'}`;
  const values: SqlValue[] = [ids, taskType].filter((value) => value !== undefined);
  return (await sql.query<{ id: number }>(text, values)).map(({ id }) => id);
}

export function offerAgain(sql: Sql, ids: readonly number[]): Promise<number> {
  return updateByIds(sql, 'offpeak_inbox', ids, (id) => id, { refused_ts: () => 0, reason: () => null });
}

export function deleteRows(sql: Sql, ids: readonly number[]): Promise<number> {
  return deleteByIds(sql, 'offpeak_inbox', ids);
}

export function countWaiting(sql: Sql): Promise<{ task_type: string | null; total: number }[]> {
  return sql.query(`SELECT task_type, COUNT(*) AS total ${WAITING} GROUP BY task_type`);
}

export async function countRefused(sql: Sql): Promise<number> {
  const [row] = await sql.query<{ total: number }>(`SELECT COUNT(*) AS total FROM ${INDEXED} WHERE refused_ts > 0`);
  return row?.total ?? 0;
}
