import type { Migration } from './migration.js';

/** The trace context in which a job was enqueued, for applications that use OpenTelemetry. */
export const addJobTraces: Migration = {
  name: '002-job-traces',
  tables: [
    {
      name: 'offpeak_job_traces',
      columns: { job_id: 'bigint', carrier_json: 'text' },
      primaryKey: ['job_id'],
      belongsToJob: true,
    },
  ],
};
