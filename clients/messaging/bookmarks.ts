import type { Sql } from '../../core/index.js';

/** How far some hourly work has got. */
export async function readBookmark(sql: Sql, name: string): Promise<number> {
  const text = 'SELECT reached FROM {offpeak_mail_bookmarks} WHERE name = ?';
  return (await sql.query<{ reached: number }>(text, [name]))[0]?.reached ?? 0;
}

export async function saveBookmark(sql: Sql, name: string, reached: number): Promise<void> {
  const text = 'INSERT INTO {offpeak_mail_bookmarks} (name, reached) VALUES (?) {on conflict name update reached}';
  await sql.execute(text, [[name, reached]]);
}
