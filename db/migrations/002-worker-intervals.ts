import { extendTable } from './extend-table.js';
import type { Migration } from './migration.js';

// The two sightings before seen_ts, which show how often a host's cron comes.
export const keepWorkerIntervals: Migration = {
  name: '002-worker-intervals',
  up: (sql) => extendTable(sql, { name: 'workers', columns: { previous_ts: 'bigint?', earlier_ts: 'bigint?' } }),
};
