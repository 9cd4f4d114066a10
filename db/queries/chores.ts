import type { Sql } from '../connection/sql.js';
import { TAKEABLE } from './inbox.js';

export interface Chores {
  /** A lease has run out. */
  claims: boolean;
  /** A job waits for another, or its pause is over. */
  jobs: boolean;
  inbox: boolean;
}

/** One query, since most cycles find nothing of any kind. `taskTypes` are those that this process has code for. */
export async function readChores(sql: Sql, now: number, taskTypes: string[]): Promise<Chores> {
  const [row] = await sql.query<Record<'expired' | 'waits' | 'wakes' | 'inbox', number | null>>(
    `SELECT (SELECT 1 FROM {claims} WHERE lease_ts <= ? LIMIT 1) AS expired,
       (SELECT 1 FROM {job_dependencies} LIMIT 1) AS waits,
       (SELECT 1 FROM {jobs} {index jobs_to_wake} WHERE wake_ts <= ? LIMIT 1) AS wakes,
       (SELECT 1 ${TAKEABLE} LIMIT 1) AS inbox`,
    [now, now, taskTypes],
  );
  // Taking a claim back may leave a job with more to cancel.
  return {
    claims: Boolean(row?.expired),
    jobs: Boolean(row?.waits ?? row?.wakes ?? row?.expired),
    inbox: Boolean(row?.inbox),
  };
}
