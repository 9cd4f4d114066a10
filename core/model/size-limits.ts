/** Characters of JSON in one task's data. */
export const MAX_TASK_DATA = 512 * 1024;
/** Characters of JSON in a job's `info`. */
export const MAX_JOB_INFO = 256 * 1024;
export const MAX_TASKS_PER_JOB = 10_000_000;
/** Tasks in one addition to an existing job. They are held in memory, so that the job is locked only briefly. */
export const MAX_TASKS_PER_ADD = 100_000;
/** Characters of JSON in a task's result. */
export const MAX_RESULT = 64 * 1024;
/** Characters kept of a task's message or error. */
export const MAX_MESSAGE = 4000;
/** Characters kept of an error's stack, with those of its causes. */
export const MAX_STACK = 8000;
export const MAX_PRIORITY = 1_000_000_000;
