import { OffpeakError } from '../../db/offpeak-error.js';
import { readSchedules, saveScheduleIfUnchanged, type ScheduleRow } from '../../db/queries/schedules.js';
import { clientOf } from '../model/client.js';
import type { Job } from '../model/job.js';
import { RECURRING_PREFIX, type Recurring } from '../model/recurring-job.js';
import { MINUTE } from '../model/time.js';
import { messageOf } from '../model/wording.js';
import { describeTime } from '../rules/profiles/time-zone.js';
import type { Runtime } from '../runtime/runtime.js';
import { refreshTimeZone } from '../settings/stored-time-zone.js';
import type { CronTimes } from './cron-times.js';

interface DueJob {
  job: Recurring;
  row: ScheduleRow;
}

/** Checks the jobs and stores when each next fires. It loads the parser only for one that is new or has changed. */
export async function registerRecurring(runtime: Runtime, jobs: readonly Recurring[]): Promise<DueJob[]> {
  const stored = await readSchedules(runtime.database.sql);
  const registered: DueJob[] = [];
  for (const job of jobs) {
    if (runtime.clients.get(job.queue.name) !== clientOf(job.queue)) {
      const advice = `Add the queue "${job.queue.name}" to connect({ queues }).`;
      throw new OffpeakError('INVALID_ARGUMENT', `The recurring job "${job.name}" cannot be enqueued. ${advice}`);
    }
    const before = stored.get(RECURRING_PREFIX + job.name);
    const isSame = before?.cron === job.cron && before.time_zone === runtime.zone.name;
    const isCurrent = isSame && !!before.planned_ts && !isAhead(runtime, before.planned_ts);
    registered.push({ job, row: isCurrent ? before : await reschedule(runtime, job, before, isSame) });
  }
  return registered;
}

export async function findDueJobs(runtime: Runtime, jobs: readonly Recurring[]): Promise<DueJob[]> {
  if (jobs.length === 0) return [];
  await refreshTimeZone(runtime);
  return (await registerRecurring(runtime, jobs)).filter(({ row }) => (row.next_ts as number) <= runtime.clock.now());
}

/**
 * Enqueues one job for the last time that is due, however many were missed. The job's key makes it one over all hosts,
 * and the schedule moves on only afterwards, so a firing that fails or dies halfway is tried again.
 */
export async function fire(runtime: Runtime, { job, row }: DueJob): Promise<Job | undefined> {
  const { name, cron, queue, items: source, ...options } = job;
  const times = await timesOf(runtime, { name, cron });
  const due = row.next_ts as number;
  const at = times.latest(due, runtime.clock.now());
  const items = typeof source === 'function' ? await source(new Date(at)) : source;
  const key = `${row.name}@${new Date(at).toISOString()}`;
  const isEmpty = Array.isArray(items) && items.length === 0;
  const made = isEmpty ? undefined : await queue.enqueue(items, { title: name, ...options, key });

  await runtime.change(async (change) => {
    const next = { ...row, fired_ts: at, next_ts: times.after(at), planned_ts: change.now };
    const isFirst = await saveScheduleIfUnchanged(change.sql, row, next);
    if (!isFirst || !made) return;
    const missed = at > due ? ` It stands for all firings missed since ${describeTime(runtime.zone, due)}.` : '';
    const message = `The recurring job "${name}" was enqueued for ${describeTime(runtime.zone, at)}.${missed}`;
    change.log({ type: 'recurring.fired', taskType: queue.name, jobId: made.id, message });
  });
  return made?.duplicate ? undefined : made;
}

/** Written under a clock that has been put back since. */
function isAhead({ clock }: Runtime, time: number): boolean {
  return time > clock.now() + MINUTE;
}

async function reschedule(
  runtime: Runtime,
  job: Recurring,
  before: ScheduleRow | undefined,
  isSame: boolean,
): Promise<ScheduleRow> {
  const { clock, database, zone } = runtime;
  const fired_ts = before && !isAhead(runtime, before.fired_ts) ? before.fired_ts : 0;
  // Cron starts us a moment into the minute, and that minute counts.
  const from = Math.max(fired_ts, Math.floor(clock.now() / MINUTE) * MINUTE - 1);
  const stillDue = (isSame && before?.next_ts) || Infinity;
  const next_ts = Math.min(stillDue, (await timesOf(runtime, job)).after(from));
  const row = {
    name: RECURRING_PREFIX + job.name,
    fired_ts,
    next_ts,
    planned_ts: clock.now(),
    cron: job.cron,
    time_zone: zone.name,
  };
  await saveScheduleIfUnchanged(database.sql, before, row);
  return row;
}

async function timesOf({ zone, clock }: Runtime, { name, cron }: { name: string; cron: string }): Promise<CronTimes> {
  const { CronTimes } = await import('./cron-times.js');
  try {
    const times = new CronTimes(cron, zone);
    times.after(clock.now());
    return times;
  } catch (error) {
    throw new OffpeakError(
      'INVALID_ARGUMENT',
      `The recurring job "${name}" cannot run at "${cron}": ${messageOf(error).replace(/\.$/, '')}. ` +
        'Write it like "30 2 * * mon-fri".',
    );
  }
}
