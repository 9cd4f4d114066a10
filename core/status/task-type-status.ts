import type { BacklogRow } from '../../db/queries/backlog.js';
import type { FailureCount } from '../../db/queries/failures.js';
import { NEVER, readyInOrder } from '../../db/queries/task-ranges.js';
import { Groups } from '../cycle/claim/groups.js';
import { whyNoJob } from '../cycle/claim/no-work.js';
import type { TypeSituation } from '../cycle/claim/situation.js';
import type { StoredCycle } from '../cycle/cycle-record.js';
import { isRemote, lastCycleOf, tagsOf } from '../forecast/attendance.js';
import { describeSlow } from '../forecast/slow-tasks.js';
import { dateOrNull, DAY, SECOND } from '../model/time.js';
import { tasksAre } from '../model/wording.js';
import { nextStart, type Situation } from '../rules/pace.js';
import { describeTime } from '../rules/profiles/time-zone.js';
import { countGroups, RANGES_TO_LOOK_AT, whyGroupsWait } from './groups.js';
import { obstaclesOfType, toObstacle } from './obstacles.js';
import { liveWorkersOf, situationOf, type Snapshot } from './snapshot.js';
import type { Backlog, Obstacle, TaskTypeStatus } from './status.js';
import { readUsage } from './usage.js';

/** A type that no process has ever declared has a backlog but no settings, as when notices wait for a mail queue. */
export async function readTaskTypeStatus(
  snapshot: Snapshot,
  name: string,
  waiting: BacklogRow | undefined,
  failures: readonly FailureCount[],
): Promise<TaskTypeStatus> {
  const { now, types, claims } = snapshot;
  const type = types.get(name);
  const situation = type && (await situationOf(snapshot, type));
  const entry = situation?.timetable.activeAt(now, situation.signals);
  const weekEnds = now + 7 * DAY;
  const changesAt = situation?.timetable.nextChange(now, situation.signals, weekEnds) ?? weekEnds;
  const backlog = toBacklog(waiting, now);
  const running = claims.filter((claim) => claim.task_type === name).reduce((sum, { size }) => sum + size, 0);
  const obstacles = [
    ...(await obstaclesOfBacklog(snapshot, name, situation, waiting)),
    ...(await obstaclesOfType(snapshot, name, situation)),
  ];
  const nextRunAt = nextRun(obstacles, situation);
  const last = lastCycleOf(type);
  const slowTasks = snapshot.slowTasks.get(name) ?? [];
  const pausedUntil = type?.paused_until_ts ?? 0;
  const outage = type?.outage_reason ?? null;
  return {
    name,
    remote: isRemote(type),
    summary: summarise(snapshot, { remote: isRemote(type), running, slowTasks, backlog, obstacles, nextRunAt }),
    obstacles,
    nextRunAt,
    activeEntry: entry ?? null,
    entryChangesAt: changesAt < weekEnds ? new Date(changesAt) : null,
    ...(await readUsage(snapshot, name, situation, running)),
    groups: await countGroups(snapshot, type),
    backlog,
    running,
    slowTasks,
    failures: toFailures(failures),
    workers: liveWorkersOf(snapshot, name).map((worker) => worker.name),
    lastCycle: last ? toLastCycle(name, last) : null,
    paused: pausedUntil > now,
    pausedUntil: pausedUntil > now && pausedUntil < NEVER ? new Date(pausedUntil) : null,
    outage: outage === null ? null : { reason: outage, nextProbeAt: new Date(Math.max(now, type?.probe_ts ?? 0)) },
  };
}

function toLastCycle(taskType: string, stored: StoredCycle): TaskTypeStatus['lastCycle'] {
  const { started, succeeded, failed, uncertain, cancelled, retrying, stoppedBy, reason, worker } = stored;
  const tally = { started, succeeded, failed, uncertain, cancelled, retrying };
  const [nextRunAt, endedAt] = [dateOrNull(stored.nextRunAt), new Date(stored.endedAt)];
  return { taskType, ...tally, stoppedBy, reason, nextRunAt, endedAt, worker };
}

function toFailures(counts: readonly FailureCount[]): TaskTypeStatus['failures'] {
  const failures = { failed: 0, uncertain: 0 };
  for (const { state, tasks } of counts) failures[state] = tasks;
  return { ...failures, lastAt: dateOrNull(Math.max(0, ...counts.map(({ last_ts }) => last_ts))) };
}

function toBacklog(row: BacklogRow | undefined, now: number): Backlog {
  const { ready = 0, postponed: delayed = 0, held = 0, jobs = 0, ready_ts = null } = row ?? {};
  const ageSeconds = ready_ts === null ? null : Math.max(0, Math.floor((now - ready_ts) / SECOND));
  return { total: ready + delayed + held, ready, delayed, held, jobs, ageSeconds };
}

async function obstaclesOfBacklog(
  snapshot: Snapshot,
  taskType: string,
  situation: TypeSituation | undefined,
  waiting: BacklogRow | undefined,
): Promise<Obstacle[]> {
  if (!waiting) return [{ cause: 'empty', reason: 'No task is waiting.', taskType, until: null }];
  const { ready, unwoken, postponed, held, due_ts } = waiting;
  if (ready === 0 && postponed > 0) {
    return [{ cause: 'not-due', reason: `${tasksAre(postponed)} not due yet.`, taskType, until: dateOrNull(due_ts) }];
  }
  if (ready === 0) {
    const reason = `${tasksAre(held)} held, in jobs that are paused, wait for other jobs or are at an earlier stage.`;
    return [{ cause: 'held', reason, taskType, until: null }];
  }
  if (unwoken > 0) return [];
  const { runtime, now, jobTypeLimits, fullJobTypes: except } = snapshot;
  const { sql } = runtime.database;
  const groups = situation && new Groups(situation, snapshot.openClaims);
  const tags = tagsOf(taskType, snapshot.workers, runtime.tags);
  const ranges = await readyInOrder(sql, { taskType, tags, except, limit: groups?.matter ? RANGES_TO_LOOK_AT : 1 });
  if (ranges.length > 0 && !groups?.matter) return [];
  const ofGroups = groups?.matter ? await whyGroupsWait(snapshot, groups, ranges) : undefined;
  if (ofGroups === null) return [];
  return [ofGroups ?? toObstacle(taskType, await whyNoJob(sql, { taskType, tags }, jobTypeLimits, now))];
}

/** The profile may have closed by the time that the last obstacle has passed. */
function nextRun(obstacles: readonly Obstacle[], situation: Situation | undefined): Date | null {
  if (!situation || obstacles.some(({ until }) => until === null)) return null;
  return dateOrNull(nextStart(situation, Math.max(situation.now, ...obstacles.map(({ until }) => Number(until)))));
}

function summarise(
  { runtime, now, claims }: Snapshot,
  {
    remote,
    running,
    slowTasks,
    backlog,
    obstacles,
    nextRunAt,
  }: Pick<TaskTypeStatus, 'remote' | 'running' | 'slowTasks' | 'backlog' | 'obstacles' | 'nextRunAt'>,
): string {
  const isAbandoned = claims.every((claim) => claim.lease_ts <= now);
  const activity = `${tasksAre(running)} ${isAbandoned ? 'held by a process that died or froze' : 'running'}.`;
  return [
    running > 0 && activity,
    obstacles.every(({ cause }) => cause !== 'stuck') && describeSlow(slowTasks),
    obstacles.length === 0 && `${tasksAre(backlog.ready)} ready${running > 0 || remote ? '' : ' for the next cycle'}.`,
    ...obstacles.map(({ reason }) => (/[.!?]$/.test(reason) ? reason : `${reason}.`)),
    nextRunAt && Number(nextRunAt) > now && `The next can start on ${describeTime(runtime.zone, Number(nextRunAt))}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
