import { countUnfinishedJobs, readBacklog } from '../../db/queries/backlog.js';
import { countFailures } from '../../db/queries/failures.js';
import { readSchedules } from '../../db/queries/schedules.js';
import { RECURRING_PREFIX } from '../model/recurring-job.js';
import { dateOrNull, DAY } from '../model/time.js';
import type { Runtime } from '../runtime/runtime.js';
import { readQuotaStatuses } from './quotas.js';
import { takeSnapshot } from './snapshot.js';
import type { Status, TaskTypeStatus } from './status.js';
import { readTaskTypeStatus } from './task-type-status.js';

export const FAILURE_DAYS = 7;

export async function readStatus(runtime: Runtime): Promise<Status> {
  const { sql } = runtime.database;
  const snapshot = await takeSnapshot(runtime);
  const { now, types, workers } = snapshot;
  const backlogs = new Map((await readBacklog(sql, now)).map((row) => [row.task_type, row]));
  const failures = await countFailures(sql, now - FAILURE_DAYS * DAY);
  const taskTypes: TaskTypeStatus[] = [];
  for (const name of [...new Set([...types.keys(), ...backlogs.keys()])].sort()) {
    const own = failures.filter(({ task_type }) => task_type === name);
    taskTypes.push(await readTaskTypeStatus(snapshot, name, backlogs.get(name), own));
  }

  const jobs = { pending: 0, running: 0, paused: 0, late: 0, halted: 0 };
  for (const row of await countUnfinishedJobs(sql, now)) {
    jobs[row.status] = row.jobs;
    jobs.late += row.late;
    jobs.halted += row.halted;
  }
  const schedules = await readSchedules(sql);
  const lastRun = (name: string): Date | null => dateOrNull(schedules.get(name)?.fired_ts);
  return {
    now: new Date(now),
    timeZone: runtime.zone.name,
    taskTypes,
    quotas: await readQuotaStatuses(snapshot, taskTypes),
    jobs,
    workers,
    schedules: {
      minutely: dateOrNull(Math.max(0, ...workers.map(({ seenAt, kind }) => (kind === 'remote' ? 0 : Number(seenAt))))),
      hourly: lastRun('hourly'),
      daily: lastRun('daily'),
      weekly: lastRun('weekly'),
    },
    recurring: [...schedules.values()]
      .filter(({ name }) => name.startsWith(RECURRING_PREFIX))
      .map(({ name, cron, fired_ts, next_ts }) => ({
        name: name.slice(RECURRING_PREFIX.length),
        cron: cron as string,
        lastFiredAt: dateOrNull(fired_ts),
        nextAt: new Date(next_ts as number),
      })),
  };
}
