import type { TypeSituation } from '../cycle/claim/situation.js';
import { describeNoRemoteWorker, isAttended, isRemote, lastCycleOf } from '../forecast/attendance.js';
import { describeBlock, isBlocked } from '../forecast/slow-tasks.js';
import type { Stop } from '../model/cycle-result.js';
import { noticeTaskType } from '../model/notice.js';
import { describeDuration } from '../model/wording.js';
import { whatMayStart } from '../rules/pace.js';
import { obstaclesOfQuotas } from './quotas.js';
import type { Snapshot } from './snapshot.js';
import type { Obstacle, ObstacleCause } from './status.js';

export const START_CRON = 'Install the lines that "offpeak crontab" prints, or run "offpeak work".';

export function toObstacle(taskType: string, { stoppedBy, reason, nextRunAt }: Stop): Obstacle {
  return { cause: stoppedBy as ObstacleCause, reason, taskType, until: nextRunAt };
}

/** What keeps any task of the type from starting, whichever job it is from. */
export async function obstaclesOfType(
  snapshot: Snapshot,
  taskType: string,
  situation: TypeSituation | undefined,
  mayUseReserve = false,
): Promise<Obstacle[]> {
  const unattended = whyUnattended(snapshot, taskType);
  const lastCycle = lastCycleOf(situation?.type);
  // This process may have other settings than those that run the cycles, so their word counts while they run.
  const notReady = unattended
    ? await snapshot.runtime.clients.get(taskType)?.hooks.whyNotReady?.()
    : lastCycle?.stoppedBy === 'not-ready' && lastCycle.reason;
  const permit = situation && whatMayStart(situation, mayUseReserve);
  const obstacles: Obstacle[] = [];
  const slow = snapshot.slowTasks.get(taskType) ?? [];
  const entry = situation?.timetable.activeAt(snapshot.now, situation.signals);
  if (situation && isBlocked(situation.type, entry, slow, snapshot)) {
    obstacles.push({ cause: 'stuck', reason: describeBlock(taskType, slow), taskType, until: null });
  }
  if (permit && 'stoppedBy' in permit) obstacles.push(toObstacle(taskType, permit));
  if (situation) obstacles.push(...(await obstaclesOfQuotas(snapshot, situation.type, mayUseReserve)));
  if (notReady) obstacles.push({ cause: 'not-ready', reason: notReady, taskType, until: null });
  if (unattended) obstacles.push(unattended);
  return obstacles;
}

/** An obstacle if no process runs cycles of the type. */
function whyUnattended(snapshot: Snapshot, taskType: string): Obstacle | undefined {
  if (isAttended(taskType, snapshot.types.get(taskType), snapshot)) return undefined;
  const { now, types } = snapshot;
  const obstacle = (cause: ObstacleCause, reason: string): Obstacle => ({ cause, reason, taskType, until: null });
  if (isRemote(types.get(taskType))) return obstacle('no-worker', describeNoRemoteWorker(taskType));
  if (!types.has(taskType) || isAnyAttended(snapshot)) {
    const queue = taskType === noticeTaskType([...types.values()]) ? 'a MessageQueue' : 'its queue';
    return obstacle(
      'no-worker',
      `No running process has code for "${taskType}". Give ${queue} to one that runs cycles.`,
    );
  }
  const last = lastCycleOf(types.get(taskType));
  const finding = last
    ? `No cycle has run for ${describeDuration(now - last.endedAt)}: cron or the worker has stopped.`
    : 'No cycle has run yet.';
  return obstacle('cron-stopped', `${finding} ${START_CRON}`);
}

function isAnyAttended(snapshot: Snapshot): boolean {
  const { workers, types } = snapshot;
  return (
    workers.some(({ alive, kind }) => alive && kind !== 'remote') ||
    [...types].some(([name, type]) => !isRemote(type) && isAttended(name, type, snapshot))
  );
}
