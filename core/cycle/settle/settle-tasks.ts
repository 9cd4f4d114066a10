import { lockClaim, saveClaim, spansOf, type ClaimRow } from '../../../db/queries/claims.js';
import { lockJobs, type LockedJob } from '../../../db/queries/jobs.js';
import { closeHistory, refundStarts } from '../../../db/queries/start-history.js';
import { insertRanges } from '../../../db/queries/task-ranges.js';
import { addResults, saveProgress } from '../../../db/queries/task-results.js';
import { lockTaskType } from '../../../db/queries/task-types.js';
import { updateTasks, type TaskPlace } from '../../../db/queries/tasks.js';
import { advanceJobs } from '../../jobs/advance-jobs.js';
import { mergeInfo } from '../../jobs/job-info.js';
import { RangeBuilder } from '../../jobs/ranges.js';
import { insertAddition } from '../../jobs/task-inserter.js';
import { found, isActive } from '../../model/job.js';
import { progressIn, type TaskProgress } from '../../model/progress.js';
import { noteStarts, type Charges, type Start } from '../../rules/limits/charges.js';
import type { Change } from '../../runtime/change.js';
import type { Outcome } from '../outcome.js';
import { countStarts } from './count-starts.js';
import { endQuietly } from './end-lone-jobs.js';
import { noteGroupOutages } from './group-outages.js';
import { HeldTasks } from './held-tasks.js';
import { noteOutage } from './outages.js';
import { eventOf, recordFailures } from './record-failures.js';

/** What a process has to say about one of its claims. */
export interface ClaimReport {
  token: string;
  /** Tasks to mark as running. */
  begun: readonly TaskPlace[];
  /** Tasks that have started, and have no outcome yet. */
  running?: readonly Start[];
  outcomes: readonly Outcome[];
  /** By task id. */
  progress?: Record<number, TaskProgress>;
  leaseUntil: number;
  countedAt?: number;
  probe?: boolean;
}

export interface Settlement {
  /** Claims that are no longer in the database. */
  lost: string[];
  /** Claims that have no task left. */
  finished: string[];
  /** The outcomes that were written. */
  applied: Outcome[];
  /** Jobs that are paused or cancelled. */
  halted: number[];
  endedJobs: number;
}

/**
 * Writes results, renews leases and ends jobs. Only a task that its claim still holds is written. That is the check of
 * the token, and it makes a second call harmless when the first one's commit got no reply.
 */
export async function settleTasks(change: Change, reports: readonly ClaimReport[]): Promise<Settlement> {
  const { sql } = change;
  const [lost, finished]: [string[], string[]] = [[], []];
  const parts: (ClaimReport & { claim: ClaimRow; held: HeldTasks; charges?: Charges })[] = [];
  for (const report of reports.toSorted((a, b) => (a.token < b.token ? -1 : 1))) {
    const claim = await lockClaim(sql, report.token);
    if (!claim) {
      lost.push(report.token);
      continue;
    }
    const held = new HeldTasks(spansOf(claim));
    const outcomes = report.outcomes.filter(({ task }) => held.remove(task));
    const charges = claim.charges_json === null ? undefined : (JSON.parse(claim.charges_json) as Charges);
    parts.push({ ...report, claim, held, charges, outcomes, begun: report.begun.filter((task) => held.has(task)) });
  }
  await noteOutage(change, parts);
  await noteGroupOutages(change, parts);
  const toCount: Charges[] = [];
  const steppers = new Set<number>();
  for (const { claim, held, charges, running = [], outcomes, progress, leaseUntil, countedAt } of parts) {
    const { spans } = held;
    if (charges)
      noteStarts(
        charges,
        running.filter(({ task }) => held.has(task)),
        outcomes,
        change.now,
      );
    for (const id of charges?.steppers ?? []) steppers.add(id);
    await saveClaim(sql, claim.token, spans, leaseUntil, charges && spans.length > 0 ? JSON.stringify(charges) : null);
    if (progress) await saveProgress(sql, claim.token, JSON.stringify({ ...progressIn(claim), ...progress }));
    if (spans.length > 0) continue;
    await closeHistory(sql, claim, countedAt);
    if (charges) toCount.push(charges);
    finished.push(claim.token);
  }
  const applied = parts.flatMap((part) => part.outcomes);
  await writeTasks(
    change,
    applied,
    parts.flatMap((part) => part.begun),
  );

  const ended = await endQuietly(change, applied, steppers);
  const uncounted = applied.filter(({ task }) => !ended.has(task.job_id));

  // Last, because claims need these rows too. One that saw a step end halfway would keep nothing for the next step.
  if (steppers.size > 0) await lockTaskType(sql, parts[0]?.claim.task_type ?? '');
  await countStarts(change, toCount);
  const jobs = await lockJobs(
    sql,
    uncounted.map(({ task }) => task.job_id),
  );
  const jobOf = (id: number): LockedJob => found(jobs.get(id), id);
  for (const { claim, outcomes } of parts) await refund(change, claim, outcomes, jobOf);
  await countOutcomes(change, uncounted, jobOf);
  for (const { task, startedAt, endedAt } of steppers.size > 0 ? applied : []) {
    if (steppers.has(task.job_id) && startedAt && endedAt)
      jobOf(task.job_id).task_ms = Math.max(0, endedAt - startedAt);
  }
  const endedJobs = ended.size + (await advanceJobs(change, [...jobs.values()]));
  const halted = [...jobs.values()].filter((job) => !isActive(job) && job.end_ts === null).map(({ id }) => id);
  return { lost, finished, applied, halted, endedJobs };
}

async function writeTasks(change: Change, outcomes: Outcome[], begun: TaskPlace[]): Promise<void> {
  type Write = Omit<Outcome, 'state'> & { state: string };
  const starts = begun.map((task): Write => ({ task, state: 'running', startedAt: change.now }));
  await updateTasks<Write>(change.sql, [...outcomes, ...starts], ({ task }) => task.id, {
    status: ({ state }) => state,
    success: ({ state }) => (state === 'succeeded' ? 1 : undefined),
    attempts: ({ attempts }) => attempts,
    crashes: ({ crashes }) => crashes,
    ...(outcomes.some(({ outages }) => outages !== undefined) && {
      outages: ({ outages }) => outages,
      deferrals: ({ deferrals }) => deferrals,
    }),
    message: ({ message }) => message,
    start_ts: ({ startedAt }) => startedAt,
    end_ts: ({ endedAt }) => endedAt,
  });
  await addResults(change.sql, outcomes);
  await recordFailures(change, outcomes);
}

async function refund(
  { sql }: Change,
  claim: ClaimRow,
  outcomes: readonly Outcome[],
  jobOf: (id: number) => LockedJob,
): Promise<void> {
  const byJobType = new Map<string, number>();
  for (const { task, unstarted } of outcomes) {
    if (!unstarted) continue;
    const { type } = jobOf(task.job_id);
    byJobType.set(type, (byJobType.get(type) ?? 0) + 1);
  }
  for (const [jobType, starts] of byJobType) await refundStarts(sql, claim, jobType, starts);
}

async function countOutcomes(change: Change, outcomes: Outcome[], jobOf: (id: number) => LockedJob): Promise<void> {
  for (const { task, state, effects } of outcomes) {
    const job = jobOf(task.job_id);
    job.running--;
    if (state !== 'pending') job[state]++;
    if (!effects) continue;
    if (effects.info) await mergeInfo(change.sql, job.id, effects.info);
    for (const addition of effects.additions) await insertAddition(change, job, addition);
  }
  const returning = outcomes.filter(({ state }) => state === 'pending');
  returning.sort((a, b) => a.task.job_id - b.task.job_id || a.task.seq - b.task.seq);
  const ranges = new RangeBuilder();
  for (const outcome of returning) {
    const { task, runAt, outage } = outcome;
    ranges.add(task, runAt ?? 0);
    if (runAt === undefined || outage) continue;
    change.announce('task.retrying', { ...eventOf(outcome), runAt: new Date(runAt) });
  }
  await insertRanges(change.sql, ranges.finish(), jobOf, change.now);
}
