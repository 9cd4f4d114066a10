import type { Job } from './job.js';

/** The core enqueues notices for this task type, so a process needs no mail code to end a job. */
export const NOTICE_TASK_TYPE = 'message';
export const NOTICE_JOB_TYPE = 'notice';

/** What the core has to tell someone. `job` is the job as it was at that moment. */
export type Notice = { kind: 'ended' | 'paused'; job: Job } | { kind: 'digest'; subject: string; text: string };

/** The data of a `message` task that the core has enqueued. */
export interface NoticeData {
  to: string;
  notice: Notice;
}
