import type { Migration } from '../../core/index.js';

export const migrations: Migration[] = [
  {
    name: '001-messages',
    tables: [
      {
        // What several tasks share, or is too large for a task. A short mail to one person is in its task's data.
        name: 'messages',
        columns: { job_id: 'bigint', message_key: 'string', subject: 'text', details_json: 'text' },
        primaryKey: ['job_id', 'message_key'],
        belongsToJob: true,
      },
      {
        // Bodies and attachments, each once in a job, in pieces that fit a small max_allowed_packet.
        name: 'message_parts',
        columns: { job_id: 'bigint', digest: 'string', seq: 'integer', bytes: 'blob' },
        primaryKey: ['job_id', 'digest', 'seq'],
        belongsToJob: true,
      },
      {
        name: 'skipped_recipients',
        columns: { id: 'id', job_id: 'bigint', line: 'integer?', address: 'text', reason: 'text' },
        indexes: { by_job: ['job_id', 'id'] },
        belongsToJob: true,
      },
    ],
    views: {
      // MySQL's JSON_EXTRACT keeps the quotes that SQLite's drops. A notice's data is wrapped because it holds dates.
      message_queue: `
        SELECT t.id AS task_id, t.job_id, j.title, t.status, t.attempts, t.message,
          REPLACE(COALESCE(JSON_EXTRACT(t.data_json, '$.to'), JSON_EXTRACT(t.data_json, '$."$typed".to')), '"', '')
            AS recipient
        FROM {jobs} j JOIN {tasks} t ON t.job_id = j.id
        WHERE j.end_ts IS NULL AND t.type = 'message' AND t.status IN ('pending', 'running')`,
    },
  },
  {
    name: '002-refusals',
    tables: [
      {
        // Each mail's latest refusal that may have been about the sender. See refusals/weigh-refusal.ts.
        name: 'offpeak_refusals',
        columns: {
          id: 'id',
          task_type: 'string',
          task_id: 'bigint',
          job_id: 'bigint',
          recipient: 'text',
          gist: 'string',
          reason: 'text',
          state: ['open', 'passed', 'lifted'],
          since_ts: 'bigint',
          ended: 'integer',
        },
        uniqueIndexes: { by_task: ['task_id'] },
        indexes: { alike: ['task_type', 'gist', 'id'], by_state: ['task_type', 'state', 'ended'], by_job: ['job_id'] },
        belongsToJob: true,
      },
    ],
  },
  {
    name: '002-suppressions',
    tables: [
      {
        name: 'offpeak_suppressions',
        columns: {
          id: 'id',
          address_key: 'string',
          list_name: 'string',
          address: 'text',
          reason: 'text?',
          by_link: 'integer',
          created_ts: 'bigint',
        },
        uniqueIndexes: { by_address: ['address_key', 'list_name'] },
      },
      {
        // The mails that a suppression stopped, so that counting them does not read their whole job.
        name: 'offpeak_suppressed_mails',
        columns: { job_id: 'bigint', task_id: 'bigint', address: 'text', reason: 'text' },
        primaryKey: ['job_id', 'task_id'],
        belongsToJob: true,
      },
      {
        // The key that seals unsubscribe links. Without it, those in mails already sent stop working.
        name: 'offpeak_mail_secrets',
        columns: { name: 'string', secret: 'string' },
        primaryKey: ['name'],
      },
    ],
  },
  {
    name: '002-bounces',
    tables: [
      {
        name: 'offpeak_bounces',
        columns: {
          id: 'id',
          job_id: 'bigint',
          task_id: 'bigint',
          digest: 'string',
          kind: ['soft', 'hard', 'complaint'],
          status: 'string?',
          reason: 'text',
          read_ts: 'bigint',
        },
        uniqueIndexes: { by_task: ['job_id', 'task_id', 'digest'] },
        belongsToJob: true,
      },
      {
        // See finding/recipient-index.ts.
        name: 'offpeak_recipients',
        columns: { job_id: 'bigint', seq: 'integer', task_id: 'bigint', address_hash: 'bigint' },
        primaryKey: ['job_id', 'seq'],
        indexes: { by_address: ['address_hash', 'task_id'] },
        belongsToJob: true,
      },
      { name: 'offpeak_mail_bookmarks', columns: { name: 'string', reached: 'bigint' }, primaryKey: ['name'] },
    ],
  },
];
