import { extendTable } from './extend-table.js';
import type { Migration } from './migration.js';

export const addSchedulePlans: Migration = {
  name: '002-schedule-plans',
  up: (sql) => extendTable(sql, { name: 'schedules', columns: { planned_ts: 'bigint' } }),
};
