import type { Sql } from '../connection/sql.js';
import { dialectOf } from '../dialects/dialects.js';

export function hasServerClock(sql: Sql): boolean {
  return dialectOf(sql).timeQuery !== undefined;
}

/** Milliseconds since 1970 on the database server. For SQLite that is this host. */
export async function serverTime(sql: Sql): Promise<number> {
  const { timeQuery } = dialectOf(sql);
  if (!timeQuery) return Date.now();
  const [row] = await sql.query<{ now: number }>(timeQuery);
  return Number(row?.now);
}
