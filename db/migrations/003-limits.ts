import { extendTable } from './extend-table.js';
import type { Migration } from './migration.js';

// A ledger that is NULL is filled from queue_stats when it is first needed, which carries over what release 1.0.0 spent.
export const addLimits: Migration = {
  name: '003-limits',
  async up(sql) {
    await extendTable(sql, { name: 'profiles', columns: { limits_json: 'text?' } });
    await extendTable(sql, { name: 'task_types', columns: { ledger_json: 'text?' } });
    await extendTable(sql, { name: 'job_types', columns: { limits_json: 'text?', ledger_json: 'text?' } });
    await extendTable(sql, { name: 'claims', columns: { charges_json: 'text?' } });
    await extendTable(sql, { name: 'jobs', columns: { task_ms: 'bigint' } });
  },
};
