import { extendTable } from './extend-table.js';
import type { Migration } from './migration.js';

export const addRemoteWorkers: Migration = {
  name: '004-remote-workers',
  tables: [
    {
      // What a process would keep in memory of its own claim. It outlives the claim, to recognise repeated results.
      name: 'offpeak_remote_claims',
      columns: { token: 'string', handout_json: 'text', finished: 'integer', expires_ts: 'bigint' },
      primaryKey: ['token'],
      indexes: { to_expire: ['expires_ts'] },
    },
  ],
  async up(sql) {
    await extendTable(sql, { name: 'jobs', columns: { required_tags: 'string' } });
    await extendTable(sql, { name: 'workers', columns: { tags_json: 'text?', slots: 'integer' } });
  },
};
