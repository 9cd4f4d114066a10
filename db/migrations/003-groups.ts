import { extendTable } from './extend-table.js';
import type { Migration } from './migration.js';

export const addGroups: Migration = {
  name: '003-groups',
  tables: [
    {
      // A group has a row only while it has something to remember. Enqueueing never writes one.
      name: 'offpeak_groups',
      columns: {
        task_type: 'string',
        group_key: 'string',
        ledger_json: 'text?',
        // When nothing in the ledger counts any more.
        expires_ts: 'bigint',
        paused_until_ts: 'bigint',
        outage_reason: 'text?',
        outage_count: 'integer',
        probe_ts: 'bigint',
        // While some of its ranges are parked: when a claim is to look at it again.
        wake_ts: 'bigint?',
      },
      primaryKey: ['task_type', 'group_key'],
      indexes: { to_wake: ['task_type', 'wake_ts'] },
    },
  ],
  async up(sql) {
    await extendTable(sql, { name: 'task_types', columns: { group_edition: 'bigint', group_turns_json: 'text?' } });
    await extendTable(sql, { name: 'jobs', columns: { urgency: 'integer' } });
    await extendTable(sql, { name: 'tasks', columns: { group_key: 'string?' } });
    const order = ['job_deadline_ts', 'job_id', 'task_rank', 'task_deadline_ts', 'last_seq'];
    await extendTable(sql, {
      name: 'task_ranges',
      columns: {
        group_key: 'string',
        shelf: 'string',
        rest_json: 'text?',
        rest_count: 'integer',
        rest_span: 'integer',
      },
      indexes: { by_group: ['task_type', 'state', 'shelf', 'job_rank', 'group_key', ...order] },
    });
    // The views are for people. An account that may not drop one keeps the old, and nothing else depends on it.
    for (const view of ['jobs_ordered', 'tasks_ordered'])
      await sql.execute(`DROP VIEW {${view}}`).catch(() => undefined);
  },
  views: {
    jobs_ordered: `
      SELECT id, type, title, user_id, priority, status, {time created_ts} AS created_at,
        {time deadline_ts} AS deadline, total, running, succeeded, failed, cancelled, uncertain
      FROM {jobs} WHERE end_ts IS NULL
      ORDER BY priority > 1000000000 DESC, urgency = 2 DESC, priority DESC, deadline_ts IS NULL, deadline_ts, id`,
    tasks_ordered: `
      SELECT t.id, t.type, t.job_id, t.user_id, t.priority, t.attempts, r.state, {time r.run_ts} AS run_at,
        {time t.deadline_ts} AS deadline, t.data_json
      FROM {task_ranges} r JOIN {tasks} t ON t.job_id = r.job_id
        AND t.seq BETWEEN r.first_seq AND r.last_seq + r.rest_span AND COALESCE(t.group_key, '') = r.group_key
      ORDER BY r.task_type, r.job_rank, r.job_deadline_ts, r.job_id, r.task_rank, r.task_deadline_ts, t.seq`,
  },
};
