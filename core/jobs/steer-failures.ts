// Each job is changed in a transaction of its own, so that a thousand jobs are never locked at once.
import { OffpeakError } from '../../db/offpeak-error.js';
import { removeFailures } from '../../db/queries/failures.js';
import type { LockedJob } from '../../db/queries/jobs.js';
import { dismissFailures, failuresOfJob, jobsWithFailures } from '../../db/queries/search-failures.js';
import { readHeads, updateTasks, type TaskHead } from '../../db/queries/tasks.js';
import { actor, parse } from '../model/arguments.js';
import { failureFilter, toSearch, type FailureFilter, type FailuresChanged } from '../model/failure.js';
import { failuresOf, type Job } from '../model/job.js';
import { plural } from '../model/wording.js';
import type { Change } from '../runtime/change.js';
import type { Runtime } from '../runtime/runtime.js';
import { retryChosen, type TaskPages } from './retry-tasks.js';
import { steerJob } from './steer-jobs.js';

const PAGE = 5000;
const options = failureFilter.extend({ by: actor });

export function retryFailures(runtime: Runtime, given: unknown): Promise<FailuresChanged> {
  const { by, states = ['failed' as const], ...filter } = parse(options, given, 'The options of retry are not valid');
  const isNamed = filter.jobId !== undefined || filter.taskIds !== undefined;
  return inEachJob(runtime, { ...filter, states }, async (id, pages) => {
    const job = await retryChosen(runtime, id, isNamed ? pages : unlessCancelled(pages), by);
    return [job, job.retried];
  });
}

/** A mailing that was called off must not go out because it shares an error with others. */
function unlessCancelled(pages: TaskPages): TaskPages {
  return (sql, job) => {
    if (job.status !== 'cancelled') return pages(sql, job);
    throw new OffpeakError('WRONG_STATE', `Job ${job.id} was cancelled. To run its tasks again, retry that job.`);
  };
}

export function cancelFailures(runtime: Runtime, given: unknown): Promise<FailuresChanged> {
  const { by, ...filter } = parse(options, given, 'The options of cancel are not valid');
  return inEachJob(runtime, filter, async (id, pages) => {
    let cancelled = 0;
    const job = await steerJob(runtime, id, async (change, locked) => {
      cancelled = 0;
      for await (const tasks of pages(change.sql, locked)) {
        await giveUp(change, locked, tasks);
        cancelled += tasks.length;
      }
      const message = `Gave up on ${plural(cancelled, 'task')} of job ${id}.`;
      if (cancelled > 0) change.log({ type: 'failures.cancelled', jobId: id, by, message });
    });
    return [job, cancelled];
  });
}

/**
 * An uncertain task keeps its state: as a cancelled one it could be run again by someone who thinks it never ran. So
 * does a task of an unfinished job, whose owner is yet to be told what failed, and not that the job was cancelled.
 */
async function giveUp({ sql }: Change, job: LockedJob, tasks: TaskHead[]): Promise<void> {
  const staysAsItIs = ({ status }: TaskHead): boolean => status === 'uncertain' || job.end_ts === null;
  const failed = tasks.filter((task) => !staysAsItIs(task));
  await updateTasks(sql, failed, ({ id }) => id, { status: () => 'cancelled' });
  await removeFailures(
    sql,
    job.id,
    failed.map(({ seq }) => seq),
  );
  await dismissFailures(
    sql,
    job.id,
    tasks.filter(staysAsItIs).map(({ seq }) => seq),
  );
  job.failed -= failed.length;
  job.cancelled += failed.length;
  job.failure_base = Math.min(job.failure_base, failuresOf(job));
}

async function inEachJob(
  runtime: Runtime,
  filter: FailureFilter,
  work: (jobId: number, pages: TaskPages) => Promise<[job: Job, tasks: number]>,
): Promise<FailuresChanged> {
  const search = toSearch(filter);
  const changed: FailuresChanged = { tasks: 0, jobs: 0, paused: [], refused: [] };
  for (const jobId of await jobsWithFailures(runtime.database.sql, search)) {
    const pages: TaskPages = async function* (sql) {
      for (let afterSeq: number | undefined = 0; afterSeq !== undefined;) {
        const spans = await failuresOfJob(sql, { ...search, jobId }, afterSeq, PAGE);
        yield (await readHeads(sql, spans)).sort((a, b) => a.seq - b.seq);
        afterSeq = spans[PAGE - 1]?.[1];
      }
    };
    try {
      const [job, tasks] = await work(jobId, pages);
      if (tasks === 0) continue;
      changed.tasks += tasks;
      changed.jobs++;
      if (job.state === 'paused') changed.paused.push(jobId);
    } catch (error) {
      if (!(error instanceof OffpeakError) || !['WRONG_STATE', 'NOT_FOUND'].includes(error.code)) throw error;
      changed.refused.push({ jobId, reason: error.message });
    }
  }
  return changed;
}
