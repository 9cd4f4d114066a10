import type { Sql, SqlValue } from '../connection/sql.js';
import type { JobState, WholeJobRow } from './jobs.js';

interface JobSearch {
  states?: readonly JobState[];
  type?: string;
  /** Succeeded jobs of this priority are left out. */
  quietPriority?: number;
  userId?: string;
  key?: string;
  /** The time now, to find only late jobs. */
  lateAt?: number;
  text?: string;
  before?: number;
  limit: number;
}

/** Newest first. */
export function searchJobs(sql: Sql, search: JobSearch): Promise<WholeJobRow[]> {
  const conditions = ['1 = 1'];
  const values: SqlValue[] = [];
  const where = (condition: string, value: SqlValue): void => {
    if (value === undefined) return;
    conditions.push(condition);
    values.push(value);
  };
  where('status IN (?)', search.states);
  where('type = ?', search.type);
  where("(priority <> ? OR status <> 'succeeded')", search.quietPriority);
  where('user_id = ?', search.userId);
  where('job_key = ?', search.key);
  where('deadline_ts < COALESCE(end_ts, ?)', search.lateAt);
  where('id < ?', search.before);
  if (search.text) {
    const id = /^#?(\d{1,15})$/.exec(search.text)?.[1] ?? 0;
    conditions.push("(id = ? OR LOWER(title) LIKE LOWER(?) ESCAPE '!')");
    values.push(Number(id), `%${search.text.replace(/[!%_]/g, '!$&')}%`);
  }
  // Most jobs have succeeded, so those are found soonest by walking back through the ids.
  const rare = search.states && !search.states.includes('succeeded');
  const from = `{jobs} ${rare ? '{index jobs_by_status}' : ''}`;
  return sql.query(`SELECT * FROM ${from} WHERE ${conditions.join(' AND ')} ORDER BY id DESC LIMIT ?`, [
    ...values,
    search.limit,
  ]);
}
