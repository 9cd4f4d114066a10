import * as z from 'zod';
import { countHeldGroups, dueGroups, heldGroups } from '../../db/queries/groups.js';
import { groupsOfJob } from '../../db/queries/parked-ranges.js';
import { NEVER, type ReadyRange } from '../../db/queries/task-ranges.js';
import type { TaskTypeRow } from '../../db/queries/task-types.js';
import { Groups, type Group } from '../cycle/claim/groups.js';
import { HELD_BY_GROUPS } from '../cycle/claim/empty-line.js';
import type { TypeSituation } from '../cycle/claim/situation.js';
import { parse } from '../model/arguments.js';
import { groupKey, groupName, type GroupStatus } from '../model/group.js';
import type { Runtime } from '../runtime/runtime.js';
import { situationOf, takeSnapshot, type Snapshot } from './snapshot.js';
import type { GroupUse, Obstacle, TaskTypeStatus } from './status.js';
import { limitUse, windowUses } from './usage.js';

const listOptions = z.strictObject({
  limit: z.int().min(1).max(1000).default(100),
  after: z.string().optional(),
  all: z.boolean().default(false),
});

export const RANGES_TO_LOOK_AT = 500;
const NAMED_GROUPS = 10;

export async function listGroups(runtime: Runtime, type: TaskTypeRow, options: unknown): Promise<GroupUse[]> {
  const { limit, after, all } = parse(listOptions, options, 'The options of groups are not valid');
  const snapshot = await takeSnapshot(runtime);
  const groups = new Groups(await situationOf(snapshot, type), snapshot.openClaims);
  const found: GroupUse[] = [];
  for (
    let key: string | undefined = after === undefined ? '' : groupKey(after);
    key !== undefined && found.length < limit;
  ) {
    const rows = await heldGroups(runtime.database.sql, type.name, snapshot.now, key, RANGES_TO_LOOK_AT, all);
    found.push(...rows.flatMap((row) => useOfGroup(groups, groups.add(row), all) ?? []));
    key = rows[RANGES_TO_LOOK_AT - 1]?.group_key;
  }
  return found.slice(0, limit);
}

function useOfGroup(groups: Groups, group: Group, evenIfFree: boolean): GroupUse | undefined {
  const { row, allowance } = group;
  const held = groups.describe(group);
  if (!held && !evenIfFree) return undefined;
  const limits = groups.rules.limitsOf(groups.entry, row.group_key);
  const { ledger, running } = allowance.use;
  return {
    ...(held ?? { name: groupName(row.group_key), cause: null, reason: null, until: null }),
    windows: windowUses(limits, ledger, allowance.now),
    running: limitUse(running, limits.maxRunning, Math.max(0, limits.maxRunning - running)),
  };
}

export async function countGroups(
  { runtime, now }: Snapshot,
  type: TaskTypeRow | undefined,
): Promise<TaskTypeStatus['groups']> {
  const counts = type?.group_edition ? await countHeldGroups(runtime.database.sql, type.name, now) : undefined;
  return { paused: counts?.paused ?? 0, inOutage: counts?.outage ?? 0, atLimit: counts?.parked ?? 0 };
}

export async function obstaclesOfJobsGroups(
  snapshot: Snapshot,
  situation: TypeSituation,
  jobId: number,
): Promise<Obstacle[]> {
  const groups = new Groups(situation, snapshot.openClaims);
  if (!groups.matter) return [];
  const keys = await groupsOfJob(snapshot.runtime.database.sql, jobId, situation.type.name, RANGES_TO_LOOK_AT);
  await groups.read(snapshot.runtime.database.sql, keys);
  const held = keys.flatMap((key) => groups.get(key) ?? []).filter(isHeld);
  return held.slice(0, NAMED_GROUPS).map((group) => toObstacle(groups, group));
}

/** Null if some task may start, and undefined if no group is held. `ranges` are the first that are ready. */
export async function whyGroupsWait(
  { runtime }: Snapshot,
  groups: Groups,
  ranges: readonly ReadyRange[],
): Promise<Obstacle | null | undefined> {
  const { sql } = runtime.database;
  const keys = [...new Set(ranges.map(({ group_key }) => group_key))];
  await groups.read(sql, keys);
  const parked = await dueGroups(sql, groups.situation.type.name, NEVER, RANGES_TO_LOOK_AT);
  const all = [
    ...keys.flatMap((key) => groups.get(key) ?? []),
    ...parked.flatMap((row) => (keys.includes(row.group_key) ? [] : groups.add(row))),
  ];
  if (keys.includes('') || ranges.length === RANGES_TO_LOOK_AT || !all.every(isHeld)) return null;
  const [soonest] = all
    .map((group) => ({ group, time: groups.opensAt(group) ?? NEVER }))
    .sort((a, b) => a.time - b.time);
  if (!soonest) return undefined;
  const obstacle = toObstacle(groups, soonest.group);
  // The causes `paused` and `outage` would be taken to be about the whole type.
  return {
    ...obstacle,
    cause: 'group-limit',
    reason: all.length > 1 ? `${HELD_BY_GROUPS} ${obstacle.reason}` : obstacle.reason,
  };
}

function isHeld({ allowance }: Group): boolean {
  return allowance.room() === 0;
}

function toObstacle(groups: Groups, group: Group): Obstacle {
  const { name, ...status } = groups.describe(group) as GroupStatus;
  return { ...status, taskType: groups.situation.type.name, group: name };
}
