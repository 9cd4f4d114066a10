import type { TaskTypeRow } from '../../db/queries/task-types.js';
import type { StoredCycle } from '../cycle/cycle-record.js';
import { anyHas, describeTags } from '../model/tags.js';
import { settingsOfTaskType } from '../model/task-type.js';
import { cronSilenceMs, type WorkerStatus } from '../model/worker.js';
import type { Activity } from './slow-tasks.js';

export function lastCycleOf(type: TaskTypeRow | undefined): StoredCycle | undefined {
  return type?.last_cycle_json ? (JSON.parse(type.last_cycle_json) as StoredCycle) : undefined;
}

/** Whether some process runs cycles of the type. An application may call runCycle itself, which no worker's row shows. */
export function isAttended(name: string, type: TaskTypeRow | undefined, { now, workers, claims }: Activity): boolean {
  const last = lastCycleOf(type);
  return (
    workers.some(({ alive, taskTypes }) => alive && taskTypes.includes(name)) ||
    (last !== undefined && now - last.endedAt <= cronSilenceMs(last.startTimes)) ||
    claims.some((claim) => claim.task_type === name && claim.lease_ts > now)
  );
}

export function isRemote(type: TaskTypeRow | undefined): boolean {
  return type !== undefined && settingsOfTaskType(type).remote;
}

export function describeNoRemoteWorker(taskType: string): string {
  return `No remote worker has asked for tasks of "${taskType}" in the last minute. Start one.`;
}

/** The tags of the type's live workers. Where none shows, cycles are taken to have the tags of this process. */
export function tagsOf(
  taskType: string,
  workers: readonly WorkerStatus[],
  own: readonly string[],
): (readonly string[])[] {
  const live = workers.filter(({ alive, taskTypes }) => alive && taskTypes.includes(taskType));
  return live.length > 0 ? [...new Map(live.map(({ tags }) => [tags.join(), tags])).values()] : [own];
}

export function whyUntagged(
  taskType: string,
  required: string,
  tags: readonly (readonly string[])[],
): string | undefined {
  if (anyHas(tags, required)) return undefined;
  return `The job requires ${describeTags(required)}, and no live worker of "${taskType}" has that.`;
}
