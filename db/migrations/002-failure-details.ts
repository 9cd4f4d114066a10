import { extendTable } from './extend-table.js';
import type { Migration } from './migration.js';

// These columns stand beside `tasks`, which may be too large to rewrite and whose rows should not grow with a result.
export const keepFailureDetails: Migration = {
  name: '002-failure-details',
  async up(sql) {
    await extendTable(sql, {
      name: 'task_failures',
      columns: { task_type: 'string?', state: 'string?', failed_ts: 'bigint?', stack: 'text?' },
      indexes: { by_time: ['failed_ts', 'task_type', 'state'] },
    });
    const ofTask = (column: string): string =>
      `(SELECT t.${column} FROM {tasks} t WHERE t.job_id = {task_failures}.job_id AND t.seq = {task_failures}.seq)`;
    await sql.execute(
      `UPDATE {task_failures} SET task_type = ${ofTask('type')}, state = ${ofTask('status')},
         failed_ts = ${ofTask('end_ts')} WHERE failed_ts IS NULL`,
    );
  },
};
