import { readSchedules } from '../../../db/queries/schedules.js';
import { markWorkerSeen } from '../../../db/queries/workers.js';
import type { SchedulePeriod } from '../../model/client.js';
import { MINUTE, SECOND } from '../../model/time.js';
import { refreshTimeZone } from '../../settings/stored-time-zone.js';
import { CronTimes } from '../cron-times.js';
import { SCHEDULES } from '../periods.js';
import { runPeriod } from '../run-period.js';
import { fireDueJobs } from '../run-scheduled.js';
import type { ScheduledContext } from '../scheduled-context.js';
import { identityOf } from '../worker-identity.js';

const TICK_MS = 10 * SECOND;

/**
 * What cron's scripts do besides cycles. Each tick asks what is due by the installation's clock, so a tick that is lost
 * to a busy process, a restart or an outage loses no run.
 */
export class WorkerSchedules {
  /** For this process: another host's run does not call the hooks of the queues that only this one has. */
  #lastRuns: Map<SchedulePeriod, number> | undefined;
  #lastTick = { slot: NaN, realAt: -Infinity };

  constructor(private readonly context: ScheduledContext) {}

  /** True once in every ten seconds. It reads no local time, in which an hour may come twice. */
  isTickDue(): boolean {
    const [slot, realAt] = [Math.floor(this.context.runtime.clock.now() / TICK_MS), performance.now()];
    if (slot === this.#lastTick.slot && realAt - this.#lastTick.realAt <= TICK_MS) return false;
    this.#lastTick = { slot, realAt };
    return true;
  }

  async tick(): Promise<void> {
    const { context } = this;
    const due = await context.attempt('heartbeat', () => this.#beat());
    if (!due || context.signal.aborted) return;
    await Promise.all([fireDueJobs(context), ...due.map((period) => runPeriod(context, period))]);
  }

  /** Returns the periods that are due. */
  async #beat(): Promise<SchedulePeriod[]> {
    const { runtime } = this.context;
    const { database, clock } = runtime;
    await clock.sync(database.sql);
    await refreshTimeZone(runtime);
    const now = clock.now();
    const lastRuns = (this.#lastRuns ??= await this.#readLastRuns(now));
    await markWorkerSeen(database.sql, identityOf(runtime, 'work'), now);
    // A run under a clock that was ahead must not put off the next.
    for (const [period, last] of lastRuns) if (last > now + MINUTE) lastRuns.set(period, now);
    const due = [...lastRuns]
      .filter(([period, last]) => new CronTimes(SCHEDULES[period], runtime.zone).after(last) <= now)
      .map(([period]) => period);
    for (const period of due) lastRuns.set(period, now);
    return due;
  }

  async #readLastRuns(now: number): Promise<Map<SchedulePeriod, number>> {
    const stored = await readSchedules(this.context.runtime.database.sql);
    const periods = Object.keys(SCHEDULES) as SchedulePeriod[];
    return new Map(periods.map((period) => [period, stored.get(period)?.fired_ts ?? now]));
  }
}
