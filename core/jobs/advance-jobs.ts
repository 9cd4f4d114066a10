// A job is pending, then running, and may be paused on the way. It ends once, here, under the lock of its row: when it
// is sealed, waits for no other job, and has no task left in a range or a claim.
//
// A job that is cancelled, or failed by one that it waited for, gets that state at once. It is then "stopping": its
// waiting tasks are cancelled a few thousand in a transaction, and it ends when its running ones have.
import { saveJobs, type LockedJob } from '../../db/queries/jobs.js';
import { keepTimes } from '../../db/queries/retry-memory.js';
import { shrinkRanges, sizeOfRange, spansOfTakes, type Take } from '../../db/queries/take-ranges.js';
import { alignRanges, lowestOfJob, rangesOfJob, type RangeRow } from '../../db/queries/task-ranges.js';
import { readHeads, updateTasks } from '../../db/queries/tasks.js';
import { failuresLeft, failuresOf, isActive, isStopping, pendingOf } from '../model/job.js';
import { plural } from '../model/wording.js';
import type { Change } from '../runtime/change.js';
import { tellOwners } from './notices.js';

const CANCELS_PER_TRANSACTION = 5000;

/** Draws the consequences of whatever has changed in these locked jobs, and saves them. Returns how many ended. */
export async function advanceJobs(change: Change, jobs: readonly LockedJob[]): Promise<number> {
  const ended: LockedJob[] = [];
  const halted: LockedJob[] = [];
  for (const job of jobs) {
    if (job.end_ts !== null) continue;
    if (isStopping(job)) await cancelWaitingTasks(change, job);
    if (isComplete(job)) {
      end(job, change.now);
      ended.push(job);
    } else if (isActive(job) && failuresLeft(job) <= 0) {
      job.status = 'paused';
      job.reason = `Paused after ${plural(failuresOf(job), 'failed task')}.`;
      await alignRanges(change.sql, job, change.now);
      halted.push(job);
    } else if (job.stage < job.last_stage && job.sealed && job.running === 0) {
      await openNextStage(change, job);
    }
  }
  await saveJobs(change.sql, jobs);
  await tellOwners(change, 'ended', ended);
  await tellOwners(change, 'paused', halted);
  return ended.length;
}

function isComplete(job: LockedJob): boolean {
  return job.sealed === 1 && job.running === 0 && pendingOf(job) === 0 && (job.waiting_for === 0 || isStopping(job));
}

function end(job: LockedJob, now: number): void {
  if (!isStopping(job)) {
    job.status = failuresOf(job) > 0 ? 'failed' : job.cancelled > 0 ? 'cancelled' : 'succeeded';
    job.reason = null;
  }
  job.end_ts = now;
  job.wake_ts = null;
}

async function openNextStage({ sql, now }: Change, job: LockedJob): Promise<void> {
  const stage = await lowestOfJob(sql, job.id, 'stage');
  if (stage === null || stage <= job.stage) return;
  job.stage = stage;
  await alignRanges(sql, job, now, stage);
}

async function cancelWaitingTasks({ sql, now }: Change, job: LockedJob): Promise<void> {
  const takes: Take<RangeRow>[] = [];
  let room = CANCELS_PER_TRANSACTION;
  for (const range of await rangesOfJob(sql, job.id, room)) {
    const count = Math.min(room, sizeOfRange(range));
    if (count > 0) takes.push({ range, count });
    room -= count;
  }
  const tasks = await readHeads(sql, spansOfTakes(takes));
  await shrinkRanges(sql, takes);
  const timed = takes.filter(({ range }) => range.run_ts > Math.max(now, job.run_ts ?? 0));
  await keepTimes(
    sql,
    timed.flatMap((take) =>
      spansOfTakes([take]).flatMap(([, first, last]) =>
        Array.from({ length: last - first + 1 }, (_, at) => [job.id, first + at, take.range.run_ts] as const),
      ),
    ),
  );
  await updateTasks(sql, tasks, ({ id }) => id, { status: () => 'cancelled', end_ts: () => now });
  // Counted from the ranges, so that a job ends even if someone has deleted rows of its tasks.
  job.cancelled += CANCELS_PER_TRANSACTION - room;
  // Should this process die before the rest is cancelled, the next cycle goes on.
  job.wake_ts = pendingOf(job) > 0 ? now : null;
}
