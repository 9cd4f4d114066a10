import { readGroups, saveGroups, type GroupRow } from '../../db/queries/groups.js';
import { updateTaskType, type TaskTypeRow } from '../../db/queries/task-types.js';
import { groupKey } from '../model/group.js';
import { checkHasGroups } from '../model/task-type.js';
import type { Change } from '../runtime/change.js';

/** The task type must be locked. */
export async function pauseGroup(
  change: Change,
  type: TaskTypeRow,
  group: string,
  { until, by, span }: { until: number; by: string | undefined; span: string },
): Promise<void> {
  checkHasGroups(type, 'INVALID_ARGUMENT');
  await steer(change, type, group, { paused_until_ts: until });
  change.log({
    type: 'group.paused',
    taskType: type.name,
    by,
    message: `Group ${JSON.stringify(group)} paused${span}.`,
  });
}

/** During an outage, it also lets the next claim test it at once. */
export async function resumeGroup(
  change: Change,
  type: TaskTypeRow,
  group: string,
  by: string | undefined,
): Promise<void> {
  if (type.group_edition === 0) checkHasGroups(type, 'INVALID_ARGUMENT');
  await steer(change, type, group, { paused_until_ts: 0, probe_ts: 0 });
  change.log({ type: 'group.resumed', taskType: type.name, by, message: `Group ${JSON.stringify(group)} resumed.` });
}

async function steer({ sql }: Change, type: TaskTypeRow, group: string, changes: Partial<GroupRow>): Promise<void> {
  const rows = await readGroups(sql, type.name, [groupKey(group)]);
  const steered = rows.map((row) => ({ ...row, ...changes, wake_ts: row.wake_ts === null ? null : 0 }));
  await saveGroups(sql, type.name, ['paused_until_ts', 'probe_ts', 'wake_ts'], steered);
  await updateTaskType(sql, type.name, { group_edition: type.group_edition + 1 });
}
