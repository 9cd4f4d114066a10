import { extendTable } from './extend-table.js';
import type { Migration } from './migration.js';

// InnoDB rearranges or splits a page for a row that grows, which doubles the cost of starting or ending a small job. So
// a job begins with filler, and gives it up as its two times are set.
export const addSpareRoom: Migration = {
  name: '003-spare-room',
  up: (sql) => extendTable(sql, { name: 'jobs', columns: { spare: 'string?' } }),
};
