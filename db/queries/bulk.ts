import { withinPacket } from '../chunks.js';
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
  for (const [text, rows] of held) await insertInParts(sql, text, rows);
}

async function insertInParts(sql: Sql, text: string, rows: SqlValue[][]): Promise<void> {
  for (const part of withinPacket(rows, (row) => row)) await sql.execute(text, [part]);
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
  const getters = Object.values(assignments);
  for (const part of withinPacket(items, (item) => getters.map((valueOf) => valueOf(item)))) {
    const sets: string[] = [];
    const values: SqlValue[] = [];
    for (const [column, valueOf] of Object.entries(assignments)) {
      const groups = new Map<SqlValue, number[]>();
      for (const item of part) {
        const value = valueOf(item);
        const ids = groups.get(value);
        if (ids) ids.push(idOf(item));
        else groups.set(value, [idOf(item)]);
      }
      const [common, ...others] = [...groups].sort(([, a], [, b]) => b.length - a.length);
      if (!common || (common[0] === undefined && others.length === 0)) continue;
      const term = (value: SqlValue): string => (value === undefined ? column : (values.push(value), '?'));
      const branches = others.map(([value, ids]) => `WHEN id IN (${ids.join()}) THEN ${term(value)}`).join(' ');
      sets.push(`${column} = ${branches ? `CASE ${branches} ELSE ${term(common[0])} END` : term(common[0])}`);
    }
    if (sets.length === 0) continue;
    const text = `UPDATE {${table}} {index primary} SET ${sets.join(', ')} WHERE id IN (${part.map(idOf).join()})`;
    changed += (await sql.execute(text, values)).changes;
  }
  return changed;
}
