import type { Sql } from '../../../db/connection/sql.js';
import { readDueTimes } from '../../../db/queries/task-ranges.js';
import type { Stop } from '../../model/cycle-result.js';
import { dateOrNull, MINUTE } from '../../model/time.js';

export const HELD_BY_GROUPS = 'The waiting tasks are of groups that are at a limit, paused or in an outage.';

/** A stop if no task of the type is due, whatever its limits are, and no group opens soon. It takes no lock. */
export async function stopIfEmpty(sql: Sql, taskType: string, now: number): Promise<Stop | undefined> {
  const { due, wake, parked } = await readDueTimes(sql, taskType);
  if ((due ?? Infinity) <= now || (wake ?? Infinity) <= (parked ? now + MINUTE : now)) return undefined;
  if (parked && wake !== null) {
    return { stoppedBy: 'group-limit', reason: HELD_BY_GROUPS, nextRunAt: new Date(Math.min(wake, due ?? wake)) };
  }
  const reason = due === null ? 'No task is ready to run.' : 'The waiting tasks are not due yet.';
  return { stoppedBy: 'empty', reason, nextRunAt: dateOrNull(due) };
}
