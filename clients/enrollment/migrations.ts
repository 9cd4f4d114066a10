import type { Migration } from '../../core/index.js';
import { createLocks } from './enrolling/offering-lock.js';

export const migrations: Migration[] = [
  {
    name: '001-enrollment',
    tables: [
      {
        // The roster of a job. `next_line` and `next_offset` are how far a stored file has been read.
        name: 'enrollment_files',
        columns: {
          job_id: 'bigint',
          name: 'text',
          options_json: 'text',
          layout_json: 'text?',
          next_line: 'integer',
          next_offset: 'bigint',
        },
        primaryKey: ['job_id'],
        belongsToJob: true,
      },
      {
        // A stored file, in pieces by the offset of their first byte, so that a run fetches only those of its block.
        name: 'enrollment_file_parts',
        columns: { job_id: 'bigint', form: ['text', 'workbook'], first_byte: 'bigint', bytes: 'blob' },
        primaryKey: ['job_id', 'form', 'first_byte'],
        belongsToJob: true,
      },
      {
        // Each line as it was written. A failure rolls back, so it stays `queued` here and its task has the reason.
        name: 'queued_enrollments',
        columns: {
          job_id: 'bigint',
          line: 'integer',
          student: 'string?',
          offering: 'string?',
          section: 'string?',
          outcome: ['queued', 'enrolled', 'unchanged', 'skipped'],
          skip_reason: 'text?',
          cells_json: 'text',
        },
        primaryKey: ['job_id', 'line'],
        belongsToJob: true,
      },
      { name: 'enrollment_locks', columns: { slot: 'integer', turn: 'bigint' }, primaryKey: ['slot'] },
      { name: 'enrollment_reports', columns: { name: 'string', setting_json: 'text' }, primaryKey: ['name'] },
    ],
    up: createLocks,
    views: {
      enrollment_queue: `
        SELECT t.id AS task_id, t.job_id, j.title, t.status, t.attempts, q.line, q.student, q.offering, q.section
        FROM {jobs} j JOIN {tasks} t ON t.job_id = j.id
        LEFT JOIN {queued_enrollments} q ON q.job_id = t.job_id AND q.line = JSON_EXTRACT(t.data_json, '$.line') + 0
        WHERE j.end_ts IS NULL AND t.type = 'enrollment' AND t.status IN ('pending', 'running')`,
    },
  },
  {
    name: '002-drops',
    tables: [
      // The lines that unenrolled their student. They stay `queued` in `queued_enrollments`, which has no word for it.
      {
        name: 'offpeak_dropped_lines',
        columns: { job_id: 'bigint', line: 'integer' },
        primaryKey: ['job_id', 'line'],
        belongsToJob: true,
      },
    ],
  },
];
