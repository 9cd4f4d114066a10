import { insertIfAbsent } from '../queries/bulk.js';
import { extendTable } from './extend-table.js';
import type { Migration } from './migration.js';

/** What a job or task that ended without running was waiting for, so that a retry waits for it again. */
export const addRetryMemory: Migration = {
  name: '002-retry-memory',
  tables: [
    {
      name: 'offpeak_cancelled_times',
      columns: { job_id: 'bigint', seq: 'integer', run_ts: 'bigint' },
      primaryKey: ['job_id', 'seq'],
      belongsToJob: true,
    },
    {
      name: 'offpeak_unmet_dependencies',
      columns: { job_id: 'bigint', after_job_id: 'bigint' },
      primaryKey: ['job_id', 'after_job_id'],
      belongsToJob: true,
    },
  ],
  up: async (sql) => {
    await extendTable(sql, { name: 'job_dependencies', columns: {}, indexes: { by_after: ['after_job_id'] } });
    const stopped = await sql.query<{ id: number; reason: string }>(
      "SELECT id, reason FROM {jobs} WHERE status = 'failed' AND reason LIKE 'It waited for job %'",
    );
    for (const { id, reason } of stopped) {
      await insertIfAbsent(sql, 'offpeak_unmet_dependencies', { job_id: id, after_job_id: Number(/\d+/.exec(reason)) });
    }
  },
};
