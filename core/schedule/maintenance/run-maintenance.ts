import { eventsBefore, ledgerBefore, schedulesOverdueSince, workersSilentSince } from '../../../db/queries/removals.js';
import { HISTORY_MS } from '../../../db/queries/start-history.js';
import { readTaskTypes } from '../../../db/queries/task-types.js';
import { RECURRING_PREFIX } from '../../model/recurring-job.js';
import { DAY, SECOND } from '../../model/time.js';
import { plural } from '../../model/wording.js';
import { readRetention } from '../../settings/retention.js';
import type { ScheduledContext } from '../scheduled-context.js';
import { Batches } from './batches.js';
import { removeJobs } from './remove-jobs.js';
import { tidyGroups } from './tidy-groups.js';

const CYCLE_EVENT_DAYS = 7;
const SILENT_WORKER_DAYS = 1;
/** A recurring job that no process has fired for this long has been taken out of the code. */
const OVERDUE_DAYS = 7;

/** Returns how many jobs were removed. What it has no time for is left for the next run. */
export async function runMaintenance({ runtime, settings, maxSeconds, signal }: ScheduledContext): Promise<number> {
  const { database, clock } = runtime;
  const { sql } = database;
  const endsAt = performance.now() + maxSeconds * SECOND;
  const batches = new Batches(database, () => signal.aborted || performance.now() > endsAt);
  const { days, failedDays, eventDays } = await readRetention(sql);
  const ago = (days: number): number => Math.max(0, Math.floor(clock.now() - days * DAY));
  const declared = settings.recurring.map(({ name }) => RECURRING_PREFIX + name);

  // The small things come first, so that a backlog of old jobs cannot crowd them out.
  for (const rows of [
    workersSilentSince(ago(SILENT_WORKER_DAYS)),
    schedulesOverdueSince(ago(OVERDUE_DAYS), declared),
    ...(await readTaskTypes(sql)).map(({ name }) => ledgerBefore(ago(HISTORY_MS / DAY), name)),
    eventsBefore(ago(eventDays)),
    eventsBefore(ago(CYCLE_EVENT_DAYS), 'cycle.ended'),
  ]) {
    await batches.delete(rows);
  }
  for (const type of await readTaskTypes(sql)) await tidyGroups(batches, type, clock.now());
  const removed = await removeJobs(sql, batches, { endedBy: ago(days), failedBy: ago(failedDays) });
  if (removed > 0) {
    const message = `Removed ${plural(removed, 'job')} whose retention had passed.`;
    await runtime.change(async (change) => change.log({ type: 'jobs.removed', message }));
  }
  return removed;
}
