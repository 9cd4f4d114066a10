import * as z from 'zod';
import { markWorkerSeen } from '../../db/queries/workers.js';
import { runCycle } from '../cycle/run-cycle.js';
import { parse } from '../model/arguments.js';
import type { SchedulePeriod } from '../model/client.js';
import type { CycleResult } from '../model/cycle-result.js';
import type { StepFailure } from '../model/events.js';
import type { Job } from '../model/job.js';
import type { OperationSettings } from '../model/operation-settings.js';
import { SECOND } from '../model/time.js';
import type { Runtime } from '../runtime/runtime.js';
import { within } from '../runtime/within.js';
import type { ScheduledContext } from './scheduled-context.js';
import { identityOf } from './worker-identity.js';

export interface ScheduledOptions {
  /** After this long no more tasks start, and maintenance leaves the rest for its next run. Default 50. */
  maxSeconds?: number;
  /** Ends the run in the same way. */
  signal?: AbortSignal;
}

export interface ScheduledRun {
  cycles: CycleResult[];
  /** The recurring jobs that this run enqueued. */
  recurring: Job[];
  removedJobs: number;
  /** A step that fails stops no other, and is reported here instead of thrown. */
  failures: StepFailure[];
}

const periodName = z.enum(['minutely', 'hourly', 'daily', 'weekly']);
const scheduledOptions = z.strictObject({
  maxSeconds: z.union([z.number().positive(), z.literal(Infinity)]).default(50),
  signal: z.instanceof(AbortSignal).optional(),
});

/** A recurring job that is enqueued within this time starts in the same minute. A slower one holds no cycle back. */
const RECURRING_HEAD_START_MS = 3 * SECOND;

export async function runScheduled(
  runtime: Runtime,
  settings: OperationSettings,
  period: 'minutely' | SchedulePeriod,
  options: ScheduledOptions,
  closing: AbortSignal,
): Promise<ScheduledRun> {
  parse(periodName, period, 'The schedule is not valid');
  const { maxSeconds, signal } = parse(scheduledOptions, options, 'The options of runScheduled are not valid');
  const run: ScheduledRun = { cycles: [], recurring: [], removedJobs: 0, failures: [] };
  const failed = new Set<string>();
  const context: ScheduledContext = {
    runtime,
    settings,
    maxSeconds,
    signal: signal ? AbortSignal.any([signal, closing]) : closing,
    attempt: async (step, work) => {
      try {
        return await work();
      } catch (error) {
        const { blame, reportFailure } = await import('./failures.js');
        const blamed = blame(step, error);
        if (failed.has(blamed)) return undefined;
        failed.add(blamed);
        run.failures.push(await reportFailure(runtime, blamed, error));
        return undefined;
      }
    },
  };
  if (period === 'minutely') return { ...run, ...(await runMinute(context)) };
  return { ...run, removedJobs: await (await import('./run-period.js')).runPeriod(context, period) };
}

async function runMinute(context: ScheduledContext): Promise<Pick<ScheduledRun, 'cycles' | 'recurring'>> {
  const { runtime, maxSeconds, signal, attempt } = context;
  const { database, clock, clients } = runtime;
  const seen = attempt('heartbeat', async () => {
    await clock.sync(database.sql);
    await markWorkerSeen(database.sql, identityOf(runtime, 'cron'), clock.now());
  });
  const fired = seen.then(() => fireDueJobs(context));
  await within(RECURRING_HEAD_START_MS, fired);
  const cycles = await Promise.all(
    [...clients].map(([name, client]) =>
      attempt(`cycle of ${name}`, () => runCycle(runtime, client, { maxSeconds, signal })),
    ),
  );
  for (const cycle of runtime.announcer.isHeard('outage.lasting') ? cycles : []) {
    // Only a cycle that has just tried can know: another host may be finding the destination back.
    if (!cycle || cycle.retrying === 0 || cycle.succeeded > 0) continue;
    await attempt('reminder', async () => (await import('./remind.js')).remindIfDown(runtime, cycle.taskType));
  }
  return { cycles: cycles.filter((cycle) => cycle !== undefined), recurring: await fired };
}

/** Returns the jobs that this call enqueued. */
export async function fireDueJobs({ runtime, settings, signal, attempt }: ScheduledContext): Promise<Job[]> {
  if (settings.recurring.length === 0 || signal.aborted) return [];
  const { findDueJobs, fire } = await import('./recurring.js');
  const due = (await attempt('recurring schedule', () => findDueJobs(runtime, settings.recurring))) ?? [];
  const jobs = await Promise.all(due.map((one) => attempt(`recurring job ${one.job.name}`, () => fire(runtime, one))));
  return jobs.filter((job) => job !== undefined);
}
