import { deleteIdleGroups, wakeGroupsAfter } from '../../../db/queries/groups.js';
import { lockTaskType, type TaskTypeRow } from '../../../db/queries/task-types.js';
import { LONGEST_PARKING_MS } from '../../cycle/claim/parking.js';
import type { DeclaredSettings } from '../../model/task-type.js';
import { DAY } from '../../model/time.js';
import type { Batches } from './batches.js';

const GROUPS_AT_ONCE = 1000;

/** Removes the rows of groups that have nothing to remember. */
export async function tidyGroups(batches: Batches, type: TaskTypeRow, now: number): Promise<void> {
  const { name, group_edition, defaults_json } = type;
  let isMore = group_edition > 0 || (JSON.parse(defaults_json) as DeclaredSettings).hasGroups === true;
  while (isMore && !batches.isOver()) {
    const { result: deleted } = await batches.run(async (sql) => {
      await lockTaskType(sql, name);
      await wakeGroupsAfter(sql, name, now + 2 * LONGEST_PARKING_MS);
      return deleteIdleGroups(sql, name, { now, staleBy: now - DAY, limit: GROUPS_AT_ONCE });
    });
    isMore = deleted === GROUPS_AT_ONCE;
  }
}
