import type { SchedulePeriod } from '../model/client.js';

/** When `work` runs each schedule, in the installation's time zone. */
export const SCHEDULES: Record<SchedulePeriod, string> = {
  hourly: '17 * * * *',
  daily: '25 6 * * *',
  weekly: '47 6 * * 0',
};
