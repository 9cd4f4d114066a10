import { awaitedJobIds, readBacklog, refusedTask, type BacklogRow } from '../../db/queries/backlog.js';
import { spansOf } from '../../db/queries/claims.js';
import { readJob, URGENCY, type JobRow, type WholeJobRow } from '../../db/queries/jobs.js';
import { openStage, readyInOrder } from '../../db/queries/task-ranges.js';
import { refusalOfJobType } from '../cycle/claim/job-type-limits.js';
import { tagsOf, whyUntagged } from '../forecast/attendance.js';
import { describeSlow } from '../forecast/slow-tasks.js';
import { found, isStopping } from '../model/job.js';
import { parseJobId } from '../model/steering.js';
import { decodeTags } from '../model/tags.js';
import { settingsOfTaskType } from '../model/task-type.js';
import { dateOrNull } from '../model/time.js';
import { plural, tasksAre } from '../model/wording.js';
import { describeTime } from '../rules/profiles/time-zone.js';
import { isLate } from '../rules/order/waiting.js';
import type { Runtime } from '../runtime/runtime.js';
import { obstaclesOfJobsGroups } from './groups.js';
import { obstaclesOfType } from './obstacles.js';
import { situationOf, takeSnapshot, type Snapshot } from './snapshot.js';
import type { Obstacle, ObstacleCause } from './status.js';

const NAMED_JOBS = 10;

export async function whyWaiting(runtime: Runtime, id: number): Promise<Obstacle[]> {
  const { sql } = runtime.database;
  const job = found(await readJob(sql, parseJobId(id)), id);
  if (job.end_ts !== null) return [];
  const snapshot = await takeSnapshot(runtime);
  const obstacles = await obstaclesOfJob(snapshot, job);
  const backlog = await readBacklog(sql, snapshot.now, id);
  for (const waiting of backlog) {
    obstacles.push(...(await refusals(snapshot, job, waiting)), ...(await obstaclesOfTasks(snapshot, job, waiting)));
  }

  for (const [taskType, slow] of snapshot.slowTasks) {
    const own = slow.filter(({ jobId, stuck }) => stuck && jobId === id);
    const isSaid = obstacles.some((obstacle) => obstacle.cause === 'stuck' && obstacle.taskType === taskType);
    if (own.length > 0 && !isSaid) obstacles.push({ cause: 'stuck', reason: describeSlow(own), taskType, until: null });
  }
  const abandoned = snapshot.claims.find(
    (claim) => claim.lease_ts <= snapshot.now && spansOf(claim).some(([jobId]) => jobId === id),
  );
  if (abandoned) {
    const reason = `${abandoned.worker} died or froze with some of its tasks. The next cycle takes them back.`;
    obstacles.push({ cause: 'cron-stopped', reason, taskType: abandoned.task_type, until: null });
  }
  return obstacles;
}

async function obstaclesOfJob(
  { runtime, now, jobTypeLimits, fullJobTypes }: Snapshot,
  job: JobRow,
): Promise<Obstacle[]> {
  const obstacles: Obstacle[] = [];
  const add = (cause: ObstacleCause, reason: string, until: number | null = null): void =>
    void obstacles.push({ cause, reason, taskType: null, until: dateOrNull(until) });
  if (isStopping(job)) {
    add('stopping', `The job is stopping. It ends when its ${plural(job.running, 'running task')} can end.`);
    return obstacles;
  }
  if (job.status === 'paused') {
    const end = job.wake_ts === null ? 'it is resumed' : describeTime(runtime.zone, job.wake_ts);
    add('job-paused', `The job is paused until ${end}. ${job.reason ?? ''}`.trim(), job.wake_ts);
  }
  if (job.waiting_for > 0) {
    const ids = await awaitedJobIds(runtime.database.sql, job.id);
    const more = ids.length > NAMED_JOBS ? ` and ${ids.length - NAMED_JOBS} more` : '';
    add(
      'other-jobs',
      `The job waits for ${ids.length === 1 ? 'job' : 'jobs'} ${ids.slice(0, NAMED_JOBS).join(', ')}${more}.`,
    );
  }
  if (!job.sealed) {
    const cannot = job.stage < job.last_stage ? 'start its next stage or end' : 'end';
    add('not-sealed', `The job is not sealed, so it cannot ${cannot}. Seal it when all its tasks are added.`);
  }
  const limit = jobTypeLimits.get(job.type);
  if (limit && fullJobTypes.includes(job.type)) {
    const { reason, nextRunAt } = refusalOfJobType(job.type, limit, now);
    add('job-type-limit', reason, nextRunAt?.getTime());
  }
  if (job.running >= (job.max_running ?? Infinity)) {
    add('running-limit', `The job runs its limit of ${plural(job.running, 'task')} at once.`);
  }
  return obstacles;
}

async function refusals({ runtime, types }: Snapshot, job: JobRow, waiting: BacklogRow): Promise<Obstacle[]> {
  const { task_type: taskType, postponed } = waiting;
  const type = types.get(taskType);
  const hasHadOutage = type !== undefined && type.outage_ts + type.answered_ts > 0;
  const task = postponed > 0 && hasHadOutage && (await refusedTask(runtime.database.sql, job.id, taskType));
  if (!task) return [];
  const reason = `Task ${task.id} meets an outage though others succeed, so it waits by itself, and fails if that lasts: ${task.message}`;
  return [{ cause: 'not-due', reason, taskType, until: dateOrNull(task.run_ts) }];
}

async function obstaclesOfTasks(snapshot: Snapshot, job: WholeJobRow, waiting: BacklogRow): Promise<Obstacle[]> {
  const { task_type: taskType, ready, postponed, held, due_ts } = waiting;
  if (isStopping(job)) return [];
  const type = snapshot.types.get(taskType);
  const situation = type && (await situationOf(snapshot, type));
  const obstacles = await obstaclesOfType(snapshot, taskType, situation, job.urgency !== URGENCY.none);
  if (situation && ready > 0) obstacles.push(...(await obstaclesOfJobsGroups(snapshot, situation, job.id)));
  const untagged = whyUntagged(taskType, job.required_tags, tagsOf(taskType, snapshot.workers, snapshot.runtime.tags));
  if (untagged) obstacles.push({ cause: 'missing-tags', reason: untagged, taskType, until: null });
  const first = (cause: ObstacleCause, reason: string, until: number | null = null): Obstacle[] => [
    { cause, reason, taskType, until: dateOrNull(until) },
    ...obstacles,
  ];
  if (ready > 0) {
    const ahead = untagged ? undefined : await jobAhead(snapshot, job, taskType);
    return ahead ? [...obstacles, ahead] : obstacles;
  }
  if (due_ts !== null) {
    const [when, why] = [describeTime(snapshot.runtime.zone, due_ts), due_ts === job.run_ts ? '' : ' or a retry'];
    return first(
      'not-due',
      `${tasksAre(postponed)} waiting for a set time${why}. The first is due on ${when}.`,
      due_ts,
    );
  }
  if (openStage(job) === 0) return obstacles;
  return first('earlier-stage', `${tasksAre(held)} held until stage ${job.stage} has ended.`);
}

/** Only where the usual order decides: a late first job and fair groups share their turns, and a client may have an order of its own. */
async function jobAhead(snapshot: Snapshot, job: WholeJobRow, taskType: string): Promise<Obstacle | undefined> {
  const { runtime, now, fullJobTypes: except } = snapshot;
  const type = snapshot.types.get(taskType);
  if (type && settingsOfTaskType(type).fair) return undefined;
  if (job.running > 0 || runtime.clients.get(taskType)?.hooks.compareJobs) return undefined;
  const tags = [decodeTags(job.required_tags)];
  const [first] = await readyInOrder(runtime.database.sql, { taskType, tags, except, limit: 1 });
  if (!first || first.job_id === job.id || except.includes(job.type)) return undefined;
  if (isLate({ deadline: first.job_deadline_ts }, now)) return undefined;
  const reason = `Job ${first.job_id} is first in line. Jobs go by priority, then deadline, then age.`;
  return { cause: 'in-line', reason, taskType, until: null };
}
