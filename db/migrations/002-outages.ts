import { extendTable } from './extend-table.js';
import type { Migration } from './migration.js';

export const rememberOutages: Migration = {
  name: '002-outages',
  async up(sql) {
    await extendTable(sql, { name: 'task_types', columns: { outage_ts: 'bigint', answered_ts: 'bigint' } });
    await extendTable(sql, { name: 'tasks', columns: { outages: 'integer', deferrals: 'integer' } });
    // Release 1.0.0 set failed probes aside until parked_ts, which nothing reads any more.
    const types = await sql.query<{ name: string; parked_ts: number }>(
      'SELECT name, parked_ts FROM {task_types} WHERE parked_ts > 0',
    );
    for (const { name, parked_ts } of types) {
      await sql.execute('UPDATE {task_ranges} SET run_ts = 1 WHERE task_type = ? AND run_ts = ?', [name, parked_ts]);
    }
  },
};
