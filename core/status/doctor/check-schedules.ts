import { readSetting } from '../../../db/queries/settings.js';
import type { SchedulePeriod } from '../../model/client.js';
import { DAY, HOUR, MINUTE } from '../../model/time.js';
import { describeDuration } from '../../model/wording.js';
import { LONGEST_CRON_INTERVAL_MS } from '../../model/worker.js';
import { describeTime } from '../../rules/profiles/time-zone.js';
import type { Runtime } from '../../runtime/runtime.js';
import { START_CRON } from '../obstacles.js';
import type { Status } from '../status.js';
import { error, ok, warning, type Finding } from './finding.js';

/** A period, and room for a run that comes late. */
const OVERDUE_MS: Record<SchedulePeriod, number> = { hourly: 2 * HOUR, daily: DAY + 3 * HOUR, weekly: 8 * DAY };
const RECURRING_OVERDUE_MS = 5 * MINUTE;

export async function checkTimeZone({ database, zone, clock }: Runtime, wanted: string | undefined): Promise<Finding> {
  const { chosen } = JSON.parse((await readSetting(database.sql, 'time_zone')) ?? '{}') as { chosen?: boolean };
  const message = `It is ${describeTime(zone, clock.now())} in ${zone.name}.`;
  if (!chosen) {
    const remedy = 'Choose the zone in which profiles are meant: offpeak time-zone NAME';
    return warning('time zone', `${message} Nobody chose that zone: it is that of the first host to connect.`, remedy);
  }
  if (wanted === undefined || wanted === zone.name) return ok('time zone', message);
  const remedy = `Correct the setting of this host, or change the zone for all: offpeak time-zone ${wanted}`;
  return warning('time zone', `${message} This host asks for ${wanted}, which is ignored.`, remedy);
}

export function checkCron({ now, taskTypes, workers, schedules }: Status): Finding[] {
  const alive = workers.filter((worker) => worker.alive && worker.kind !== 'remote');
  const local = taskTypes.filter(({ remote }) => !remote);
  const isAttended = local.some(({ obstacles }) =>
    obstacles.every(({ cause }) => cause !== 'cron-stopped' && cause !== 'no-worker'),
  );
  if (alive.length === 0 && !isAttended) {
    const last = Math.max(Number(schedules.minutely), ...taskTypes.map((type) => Number(type.lastCycle?.endedAt ?? 0)));
    if (last > 0) return [error('cron', `No cycle has run for ${describeDuration(Number(now) - last)}.`, START_CRON)];
    const level = local.some(({ backlog }) => backlog.total > 0) ? error : warning;
    return [level('cron', 'No cycle has run yet.', START_CRON)];
  }

  const names = [...new Set(alive.map(({ name, kind }) => (kind === 'cron' ? `cron on ${name}` : name)))];
  const findings = [ok('cron', names.length > 0 ? `Cycles are run by ${names.join(', ')}.` : 'Cycles are running.')];
  // With no worker, the application runs cycles itself, and nothing will come to run the schedules.
  const runningSince = alive.length > 0 ? Math.min(...alive.map(({ startedAt }) => Number(startedAt))) : -Infinity;
  for (const [period, overdueMs] of Object.entries(OVERDUE_MS) as [SchedulePeriod, number][]) {
    const last = schedules[period];
    if (Number(now) - (last ? Number(last) : runningSince) <= overdueMs) continue;
    const since = last ? `not run for ${describeDuration(Number(now) - Number(last))}` : 'never run';
    findings.push(warning('cron', `The ${period} schedule has ${since}.`, START_CRON));
  }
  return findings;
}

export function checkRecurring({ zone }: Runtime, { now, recurring, schedules }: Status): Finding[] {
  // Where cron comes seldom, a job is not overdue until a run has passed it by.
  const hadItsChance = Math.max(Number(schedules.minutely), Number(now) - LONGEST_CRON_INTERVAL_MS);
  return recurring.map(({ name, nextAt }) => {
    const [check, time] = [`recurring ${name}`, describeTime(zone, Number(nextAt))];
    if (hadItsChance - Number(nextAt) <= RECURRING_OVERDUE_MS) return ok(check, `It next fires on ${time}.`);
    const remedy =
      'Give the "recurring" option to a process that runs the schedules, and look for schedule.failed in the event log. ' +
      'One that has been taken out of the code is forgotten after a week.';
    return warning(check, `It was due on ${time}, and has not fired.`, remedy);
  });
}
