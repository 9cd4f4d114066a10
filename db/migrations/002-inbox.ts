import type { Migration } from './migration.js';

export const addInbox: Migration = {
  name: '002-inbox',
  tables: [
    {
      name: 'offpeak_inbox',
      // Every column may be left out, so that a mistake in a row does not fail the write that fired its trigger.
      columns: {
        id: 'id',
        task_type: 'string?',
        topic: 'string?',
        data: 'text?',
        priority: 'bigint?',
        run_ts: 'bigint?',
        job_key: 'text?',
        refused_ts: 'bigint',
        reason: 'text?',
      },
      indexes: { waiting: ['refused_ts', 'task_type', 'id'] },
    },
    {
      name: 'offpeak_subscriptions',
      columns: { topic: 'string', task_type: 'string' },
      primaryKey: ['topic', 'task_type'],
    },
  ],
};
