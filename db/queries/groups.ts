// A group's row is written only under its task type's lock.
import { chunks, withinPacket } from '../chunks.js';
import type { Sql } from '../connection/sql.js';
import { deleteByKeys } from './bulk.js';

export interface GroupRow {
  group_key: string;
  ledger_json: string | null;
  expires_ts: number;
  paused_until_ts: number;
  outage_reason: string | null;
  outage_count: number;
  probe_ts: number;
  wake_ts: number | null;
}

// prettier-ignore
const BLANK = {
  ledger_json: null, expires_ts: 0, paused_until_ts: 0, outage_reason: null, outage_count: 0, probe_ts: 0, wake_ts: null,
};
const SELECT = `SELECT group_key, ${Object.keys(BLANK).join(', ')} FROM {offpeak_groups}`;

export function blankGroup(group_key: string): GroupRow {
  return { group_key, ...BLANK };
}

/** Those that have no row get a blank one. */
export async function readGroups(sql: Sql, taskType: string, keys: readonly string[]): Promise<GroupRow[]> {
  const rows = new Map<string, GroupRow>();
  for (const part of chunks(keys)) {
    const text = `${SELECT} {index primary} WHERE task_type = ? AND group_key IN (?)`;
    for (const row of await sql.query<GroupRow>(text, [taskType, part])) rows.set(row.group_key, row);
  }
  return keys.map((key) => rows.get(key) ?? blankGroup(key));
}

export function readAllGroups(sql: Sql, taskType: string): Promise<GroupRow[]> {
  return sql.query(`${SELECT} WHERE task_type = ?`, [taskType]);
}

/** Writes these columns, and leaves the others as they are. */
export async function saveGroups<Column extends keyof typeof BLANK>(
  sql: Sql,
  taskType: string,
  columns: readonly Column[],
  rows: readonly Pick<GroupRow, Column | 'group_key'>[],
): Promise<void> {
  const values = rows.map((row) => [taskType, row.group_key, ...columns.map((column) => row[column])]);
  for (const part of withinPacket(values, (row) => row)) {
    await sql.execute(
      `INSERT INTO {offpeak_groups} (task_type, group_key, ${columns.join(', ')}) VALUES ?
       {on conflict task_type, group_key update ${columns.join(', ')}}`,
      [part],
    );
  }
}

/** Those with parked ranges whose time has come, the longest due first. */
export function dueGroups(sql: Sql, taskType: string, now: number, limit: number): Promise<GroupRow[]> {
  const text = `${SELECT} {index offpeak_groups_to_wake} WHERE task_type = ? AND wake_ts <= ? ORDER BY wake_ts LIMIT ?`;
  return sql.query(text, [taskType, now, limit]);
}

export async function nextGroupWake(sql: Sql, taskType: string, after: number): Promise<number | undefined> {
  const text = `SELECT wake_ts FROM {offpeak_groups} {index offpeak_groups_to_wake}
    WHERE task_type = ? AND wake_ts > ? ORDER BY wake_ts LIMIT 1`;
  return (await sql.query<{ wake_ts: number }>(text, [taskType, after]))[0]?.wake_ts;
}

export async function wakeGroupsAfter(sql: Sql, taskType: string, time: number): Promise<void> {
  await sql.execute('UPDATE {offpeak_groups} SET wake_ts = 0 WHERE task_type = ? AND wake_ts > ?', [taskType, time]);
}

const IS_HELD = '(paused_until_ts > ? OR outage_reason IS NOT NULL OR wake_ts IS NOT NULL)';

/** Those that are paused or in an outage, or have parked ranges. With `orInUse`, also those whose starts still count. */
export function heldGroups(
  sql: Sql,
  taskType: string,
  now: number,
  after: string,
  limit: number,
  orInUse = false,
): Promise<GroupRow[]> {
  const text = `${SELECT} WHERE task_type = ? AND group_key > ? AND (${IS_HELD} OR expires_ts > ?) ORDER BY group_key LIMIT ?`;
  return sql.query(text, [taskType, after, now, orInUse ? now : Number.MAX_SAFE_INTEGER, limit]);
}

export async function countHeldGroups(
  sql: Sql,
  taskType: string,
  now: number,
): Promise<Record<'paused' | 'outage' | 'parked', number>> {
  const rows = await sql.query<{ cause: 'paused' | 'outage' | 'parked'; amount: number }>(
    `SELECT cause, COUNT(*) AS amount FROM (
       SELECT CASE WHEN paused_until_ts > ? THEN 'paused' WHEN outage_reason IS NULL THEN 'parked' ELSE 'outage' END AS cause
       FROM {offpeak_groups} WHERE task_type = ? AND ${IS_HELD}
     ) g GROUP BY cause`,
    [now, taskType, now],
  );
  return { paused: 0, outage: 0, parked: 0, ...Object.fromEntries(rows.map((row) => [row.cause, Number(row.amount)])) };
}

/** Removes rows that say nothing any more, and returns how many. An outage that nothing has probed since `staleBy` is over. */
export async function deleteIdleGroups(
  sql: Sql,
  taskType: string,
  { now, staleBy, limit }: Record<'now' | 'staleBy' | 'limit', number>,
): Promise<number> {
  const rows = await sql.query<{ group_key: string }>(
    `SELECT group_key FROM {offpeak_groups}
     WHERE task_type = ? AND expires_ts <= ? AND paused_until_ts <= ? AND probe_ts <= ? AND wake_ts IS NULL LIMIT ?`,
    [taskType, now, now, staleBy, limit],
  );
  const keys = rows.map(({ group_key }) => [taskType, group_key]);
  return deleteByKeys(sql, 'offpeak_groups', ['task_type', 'group_key'], keys);
}
