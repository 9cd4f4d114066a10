import type { Recurring } from './recurring-job.js';

/** The options of `connect` that the schedules and the doctor need. */
export interface OperationSettings {
  recurring: readonly Recurring[];
  digestTo: readonly string[];
  timeZone?: string;
}
