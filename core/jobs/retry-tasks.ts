import * as z from 'zod';
import type { Sql } from '../../db/connection/sql.js';
import { OffpeakError } from '../../db/offpeak-error.js';
import { removeFailures } from '../../db/queries/failures.js';
import { addDependencies } from '../../db/queries/job-links.js';
import { readJobs, type LockedJob } from '../../db/queries/jobs.js';
import { takeTimes, takeUnmet } from '../../db/queries/retry-memory.js';
import { alignRanges, insertRanges } from '../../db/queries/task-ranges.js';
import { searchHeads, updateTasks, type TaskHead } from '../../db/queries/tasks.js';
import { parse } from '../model/arguments.js';
import { failuresOf, isStopping, type Job } from '../model/job.js';
import { byOption } from '../model/steering.js';
import { plural } from '../model/wording.js';
import type { Change } from '../runtime/change.js';
import type { Runtime } from '../runtime/runtime.js';
import { RangeBuilder } from './ranges.js';
import { reactivate, steerJob } from './steer-jobs.js';

type RetryableState = 'failed' | 'uncertain' | 'cancelled';

export interface RetryOptions {
  /** Default `['failed']`. An uncertain task may have had its effect, so it runs again only when asked for here. */
  states?: readonly RetryableState[];
  /** Only these tasks. */
  taskIds?: readonly number[];
  by?: string;
}

const retryOptions = byOption.extend({
  states: z
    .array(z.enum(['failed', 'uncertain', 'cancelled']))
    .min(1)
    .default(['failed']),
  taskIds: z.array(z.int()).optional(),
});

const PAGE = 5000;

/** Reads the tasks that are meant, once their job is locked. */
export type TaskPages = (sql: Sql, job: LockedJob) => AsyncIterable<TaskHead[]>;

export async function retryTasks(
  runtime: Runtime,
  id: number,
  options: RetryOptions,
): Promise<Job & { retried: number }> {
  const { states, taskIds, by } = parse(retryOptions, options, 'The options of retry are not valid');
  const chosen = taskIds && new Set(taskIds);
  const pages: TaskPages = async function* (sql) {
    for (let afterSeq: number | undefined = 0; afterSeq !== undefined;) {
      const page: TaskHead[] = await searchHeads(sql, { jobId: id, states, afterSeq, limit: PAGE });
      yield page.filter((task) => chosen?.has(task.id) ?? true);
      afterSeq = page[PAGE - 1]?.seq;
    }
  };
  return retryChosen(runtime, id, pages, by);
}

/** In one transaction, so that the job cannot end a second time while some of its tasks are yet to be put back. */
export async function retryChosen(
  runtime: Runtime,
  id: number,
  pages: TaskPages,
  by: string | undefined,
): Promise<Job & { retried: number }> {
  let retried = 0;
  const result = await steerJob(runtime, id, async (change, job) => {
    if (isStopping(job)) throw new OffpeakError('WRONG_STATE', `Job ${id} is stopping. Retry it when it has ended.`);
    retried = 0;
    for await (const tasks of pages(change.sql, job)) {
      await putBack(change, job, tasks);
      retried += tasks.length;
    }
    if (retried === 0) return;
    if (job.end_ts !== null) {
      await waitAgain(change, job);
      reactivate(job);
    }
    job.failure_base = Math.min(job.failure_base, failuresOf(job));
    await alignRanges(change.sql, job, change.now);
    change.log({
      type: 'job.retried',
      jobId: id,
      by,
      message: `${plural(retried, 'task')} of job ${id} will run again.`,
    });
  });
  return { ...result, retried };
}

/** A job that has been removed since holds nothing back: nobody could retry it. */
async function waitAgain({ sql }: Change, job: LockedJob): Promise<void> {
  const others = (await readJobs(sql, await takeUnmet(sql, job.id))).filter(({ status }) => status !== 'succeeded');
  const ended = others.find(({ status }) => status === 'failed' || status === 'cancelled');
  if (ended) {
    const cause = `Job ${job.id} runs after job ${ended.id}, which has ended as ${ended.status}.`;
    throw new OffpeakError('WRONG_STATE', `${cause} Retry job ${ended.id} first, or enqueue the work anew.`);
  }
  await addDependencies(
    sql,
    job.id,
    others.map(({ id }) => id),
  );
  job.waiting_for += others.length;
}

async function putBack({ sql, now }: Change, job: LockedJob, tasks: TaskHead[]): Promise<void> {
  const ranges = new RangeBuilder();
  const cancelled = tasks.filter(({ status }) => status === 'cancelled').map(({ seq }) => seq);
  const times = await takeTimes(sql, job.id, cancelled);
  for (const task of tasks) {
    job[task.status as RetryableState]--;
    // An ended job goes through its stages again.
    if (job.end_ts !== null) job.stage = Math.min(job.stage, task.stage);
    // The wait before a further attempt goes with the attempts.
    ranges.add(task, Math.max((task.attempts === 0 && times.get(task.seq)) || 0, job.run_ts ?? 0));
  }
  const zero = (): number => 0;
  await updateTasks(sql, tasks, (task) => task.id, {
    status: () => 'pending',
    attempts: zero,
    crashes: zero,
    end_ts: zero,
  });
  await removeFailures(
    sql,
    job.id,
    tasks.map((task) => task.seq),
  );
  await insertRanges(sql, ranges.finish(), () => job, now);
}
