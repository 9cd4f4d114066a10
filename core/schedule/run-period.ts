import { markScheduleFired } from '../../db/queries/schedules.js';
import type { SchedulePeriod } from '../model/client.js';
import { refreshTimeZone } from '../settings/stored-time-zone.js';
import { runMaintenance } from './maintenance/run-maintenance.js';
import type { ScheduledContext } from './scheduled-context.js';

/** Runs the steps side by side. Each is safe to run twice. Returns how many jobs were removed. */
export async function runPeriod(context: ScheduledContext, period: SchedulePeriod): Promise<number> {
  const { runtime, settings, attempt, signal } = context;
  const { database, clock, clients } = runtime;
  await attempt(`${period} schedule`, async () => {
    await clock.sync(database.sql);
    await refreshTimeZone(runtime);
    await markScheduleFired(database.sql, period, clock.now());
  });
  const sendDigest = async (): Promise<void> => (await import('./digest.js')).enqueueDigest(runtime, settings.digestTo);
  const [removedJobs = 0] = await Promise.all([
    attempt('maintenance', () => runMaintenance(context)),
    period === 'daily' && settings.digestTo.length > 0 && attempt('digest', sendDigest),
    ...[...clients].map(([name, { hooks }]) =>
      attempt(`${period} work of ${name}`, async () => hooks.scheduled?.(period, { signal })),
    ),
  ]);
  return removedJobs;
}
