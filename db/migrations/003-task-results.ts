import { extendTable } from './extend-table.js';
import type { Migration } from './migration.js';

// Neither touches `tasks`, which may be too large to rewrite. Progress is in the claim, and so ends with the try.
export const keepTaskResults: Migration = {
  name: '003-task-results',
  tables: [
    {
      name: 'offpeak_task_results',
      columns: { job_id: 'bigint', seq: 'bigint', result_json: 'text' },
      primaryKey: ['job_id', 'seq'],
      belongsToJob: true,
    },
  ],
  up: (sql) => extendTable(sql, { name: 'claims', columns: { progress_json: 'text?' } }),
};
