import type { Sql } from '../connection/sql.js';
import { TAKEABLE } from './inbox.js';

/** Among the due types, it stands for rows of the inbox that this process can take. No task type has this name. */
export const INBOX = '@inbox';

/** The task types that have a task due, whatever their limits are. Each comes with a text that changes when it is steered. */
export async function readDueTypes(sql: Sql, now: number, ownTypes: string[]): Promise<Map<string, string>> {
  const ranges = 'SELECT 1 FROM {task_ranges} r {index task_ranges_to_wake} WHERE r.task_type = t.name';
  // Not EXISTS, which MariaDB may answer by reading every range.
  const rows = await sql.query<{ name: string }>(
    `SELECT name, profile_version, paused_until_ts, probe_ts FROM {task_types} t
     WHERE (${ranges} AND r.state = 'ready' LIMIT 1) = 1
       OR (${ranges} AND r.state = 'delayed' AND r.run_ts <= ? LIMIT 1) = 1
       OR (SELECT 1 FROM {offpeak_groups} g {index offpeak_groups_to_wake}
           WHERE g.task_type = t.name AND g.wake_ts <= ? LIMIT 1) = 1
     UNION ALL SELECT ?, 0, 0, 0 FROM (SELECT 1 AS found ${TAKEABLE} LIMIT 1) i`,
    [now, now, INBOX, ownTypes],
  );
  return new Map(rows.map((row) => [row.name, Object.values(row).join()]));
}
