import { chunks, STATEMENT_TEXT, withinPacket } from '../chunks.js';
import type { Sql, SqlValue } from '../connection/sql.js';
import { dialectOf } from '../dialects/dialects.js';

export { chunks, LIST_SIZE, STATEMENT_TEXT } from '../chunks.js';

/** By transaction, the rows that are held back for each statement. */
const gathered = new WeakMap<Sql, Map<string, SqlValue[][]>>();

export async function insertRows(sql: Sql, table: string, columns: string, rows: SqlValue[][]): Promise<void> {
  const [text, held] = [`INSERT INTO {${table}} (${columns}) VALUES ?`, gathered.get(sql)];
  if (!held) return insertInParts(sql, text, rows);
  if (!held.get(text)?.push(...rows)) held.set(text, [...rows]);
}

/** Holds back what `work` gives to `insertRows` until it has ended, so that rows of one table share statements. */
export async function gatherInserts(sql: Sql, work: () => Promise<void>): Promise<void> {
  const held = new Map<string, SqlValue[][]>();
  gathered.set(sql, held);
  await work().finally(() => gathered.delete(sql));
  for (const [text, rows] of held) await insertInParts(sql, text, rows, true);
}

/** For a write that another statement of the transaction follows. */
export function executeSoon(sql: Sql, text: string, values: readonly SqlValue[]): Promise<unknown> {
  return sql.executeSoon?.(text, values) ?? sql.execute(text, values);
}

/** The same for rows. */
export function insertRowsSoon(sql: Sql, table: string, columns: string, rows: SqlValue[][]): Promise<void> {
  return insertInParts(sql, `INSERT INTO {${table}} (${columns}) VALUES ?`, rows, true);
}

async function insertInParts(sql: Sql, text: string, rows: SqlValue[][], soon = false): Promise<void> {
  for (const part of withinPacket(rows, (row) => row)) {
    await (soon ? executeSoon(sql, text, [part]) : sql.execute(text, [part]));
  }
}

export async function canReturnIds(sql: Sql): Promise<boolean> {
  return (await dialectOf(sql).canReturnIds?.(sql)) ?? false;
}

/** Inserts one row unless its key exists. */
export function insertIfAbsent(sql: Sql, table: string, row: Record<string, SqlValue>): Promise<boolean> {
  return dialectOf(sql).insertIfAbsent(sql, table, row);
}

export async function deleteByIds(sql: Sql, table: string, ids: readonly number[]): Promise<number> {
  const keys = ids.map((id) => [id]);
  return deleteByKeys(sql, table, ['id'], keys);
}

/** `columns` are those of the table's primary key. */
export function deleteByKeys(sql: Sql, table: string, columns: string[], keys: SqlValue[][]): Promise<number> {
  return dialectOf(sql).deleteByKeys(sql, table, columns, keys);
}

/** How to get each column's new value from an item. `undefined` leaves the column as it is. */
export type Assignments<Item> = Record<string, (item: Item) => string | number | null | undefined>;

/** Gives many rows values of their own in one statement. Rows that get the same value share a branch. */
export async function updateByIds<Item>(
  sql: Sql,
  table: string,
  items: readonly Item[],
  idOf: (item: Item) => number,
  assignments: Assignments<Item>,
): Promise<number> {
  let changed = 0;
  for (const parts = chunks(items); parts.length > 0;) {
    const part = parts.shift() as Item[];
    const ids = part.map(idOf);
    const values: SqlValue[] = [];
    const sets = Object.entries(assignments).flatMap(([column, get]) => assign(column, ids, part.map(get), values));
    const text = values.reduce<number>((sum, value) => sum + (typeof value === 'string' ? value.length : 0), 0);
    if (text > STATEMENT_TEXT && part.length > 1) parts.unshift(...chunks(part, Math.ceil(part.length / 2)));
    else if (sets.length > 0) {
      const update = `UPDATE {${table}} {index primary} SET ${sets.join(', ')} WHERE ${amongIds(ids)}`;
      changed += (await sql.execute(update, values)).changes;
    }
  }
  return changed;
}

/** The assignment, unless the column stays as it is. It adds to `values`. */
function assign(column: string, ids: number[], given: SqlValue[], values: SqlValue[]): string[] {
  const term = (value: SqlValue): string => (value === undefined ? column : (values.push(value), '?'));
  const [first] = given;
  if (given.every((value) => value === first)) return first === undefined ? [] : [`${column} = ${term(first)}`];
  const groups = new Map<SqlValue, number[]>();
  given.forEach((value, at) => groups.get(value)?.push(ids[at] as number) ?? groups.set(value, [ids[at] as number]));
  const [common, ...others] = [...groups].sort(([, a], [, b]) => b.length - a.length);
  const branches = others.map(([value, some]) => `WHEN ${amongIds(some)} THEN ${term(value)}`);
  return [`${column} = CASE ${branches.join(' ')} ELSE ${term(common?.[0])} END`];
}

/** A condition for these rows. Neighbours are named as a range, which is quicker to parse and to walk. */
export function amongIds(ids: readonly number[]): string {
  const sorted = new Float64Array(ids).sort();
  const first = sorted[0] ?? 0;
  let neighbours = 0;
  while (sorted[neighbours] === first + neighbours) neighbours++;
  if (ids.length < 8 || neighbours < ids.length) return `id IN (${ids.join()})`;
  // InnoDB reads one row past a range, and would wait if that were of an open enqueue.
  const last = first + ids.length - 1;
  return `(id BETWEEN ${first} AND ${last - 1} OR id = ${last})`;
}
