import { chunks } from '../chunks.js';
import type { Sql } from '../connection/sql.js';
import { errorKey } from '../error-key.js';
import { extendTable } from './extend-table.js';
import type { Migration } from './migration.js';

// These columns stand beside `tasks`, which may be too large to rewrite and whose rows should not grow with a result.
export const keepFailureDetails: Migration = {
  name: '002-failure-details',
  async up(sql) {
    await extendTable(sql, {
      name: 'task_failures',
      columns: { task_type: 'string?', state: 'string?', failed_ts: 'bigint?', stack: 'text?', error_key: 'string?' },
      indexes: {
        by_time: ['failed_ts', 'task_type', 'state'],
        by_error: ['error_key', 'job_id', 'seq', 'failed_ts', 'state', 'task_type'],
      },
    });
    const ofTask = (column: string): string =>
      `(SELECT t.${column} FROM {tasks} t WHERE t.job_id = {task_failures}.job_id AND t.seq = {task_failures}.seq)`;
    await sql.execute(
      `UPDATE {task_failures} SET task_type = ${ofTask('type')}, state = ${ofTask('status')},
         failed_ts = ${ofTask('end_ts')} WHERE failed_ts IS NULL`,
    );
    await fillErrorKeys(sql);
  },
};

interface Unkeyed {
  job_id: number;
  seq: number;
  task_type: string | null;
  state: string | null;
  message: string | null;
}

async function fillErrorKeys(sql: Sql): Promise<void> {
  for (;;) {
    const rows = await sql.query<Unkeyed>(
      `SELECT f.job_id, f.seq, f.task_type, f.state, t.message FROM {task_failures} f {index task_failures_by_error}
       LEFT JOIN {tasks} t ON t.job_id = f.job_id AND t.seq = f.seq WHERE f.error_key IS NULL LIMIT 5000`,
    );
    if (rows.length === 0) return;
    const places = new Map<string, string[]>();
    for (const { job_id, seq, task_type, state, message } of rows) {
      const [key, place] = [errorKey(task_type ?? '', state ?? '', message), `(job_id = ${job_id} AND seq = ${seq})`];
      if (!places.get(key)?.push(place)) places.set(key, [place]);
    }
    for (const [key, alike] of places) {
      for (const part of chunks(alike, 200)) {
        await sql.execute(`UPDATE {task_failures} SET error_key = ? WHERE ${part.join(' OR ')}`, [key]);
      }
    }
  }
}
