import { spanOf } from '../../core/model/limit-words.js';
import type { Status, TaskTypeStatus } from '../../core/status/status.js';
import { prometheusText, type Sample } from './prometheus-text.js';

const GROUP_CAUSES = { paused: 'paused', inOutage: 'outage', atLimit: 'limit' };

/** All are gauges read from the database, so any one host can be scraped for the whole installation. */
export function metricsOf(status: Status): Response {
  const byType = (read: (type: TaskTypeStatus) => Sample[1], labels = {}): Sample[] =>
    status.taskTypes.map((type) => [{ task_type: type.name, ...labels }, read(type)]);
  // No label holds a group's name, because there is no bound on how many there are.
  const byWindow = (field: 'used' | 'limit'): Sample[] => [
    ...(['hour', 'day'] as const).flatMap((window) => byType(({ usage }) => usage[window][field], { window })),
    ...status.taskTypes.flatMap(({ name, windows }) =>
      windows
        .filter(({ window }) => window !== '1h' && window !== '1d')
        .map((use): Sample => [{ task_type: name, window: spanOf(use.window) }, use[field]]),
    ),
  ];
  const byQuota = (field: 'used' | 'limit'): Sample[] =>
    status.quotas.flatMap(({ name, windows }) =>
      windows.map((use): Sample => [{ quota: name, window: spanOf(use.window) }, use[field]]),
    );
  const groups = Object.entries(GROUP_CAUSES).flatMap(([field, cause]) =>
    byType(({ groups }) => groups[field as keyof typeof GROUP_CAUSES], { cause }),
  );

  const waiting = (['ready', 'delayed', 'held'] as const).flatMap((state) =>
    byType(({ backlog }) => backlog[state], { state }),
  );
  const failed = (['failed', 'uncertain'] as const).flatMap((state) =>
    byType(({ failures }) => failures[state], { state }),
  );
  const { late, halted, ...unfinished } = status.jobs;
  const jobs = Object.entries(unfinished).map(([state, count]): Sample => [{ state }, count]);
  const schedules = Object.entries(status.schedules).map(([schedule, at]): Sample => [{ schedule }, seconds(at)]);
  const gauges: Record<string, [help: string, samples: Sample[]]> = {
    tasks_waiting: ['Tasks that wait.', waiting],
    tasks_running: ['Tasks that run now.', byType(({ running }) => running)],
    tasks_stuck: ['Tasks that have run so long that they may never return.', byType(countStuck)],
    longest_task_seconds: [
      'How long the slowest task has run, or 0 under a minute.',
      byType((type) => type.slowTasks[0]?.seconds ?? 0),
    ],
    tasks_failed: ['Tasks that failed or became uncertain in the last 7 days, and were not retried.', failed],
    last_failure_timestamp_seconds: ['When the last of those ended.', byType((type) => seconds(type.failures.lastAt))],
    backlog_age_seconds: ['How long the oldest ready task has waited.', byType((type) => type.backlog.ageSeconds ?? 0)],
    starts: ['Starts in the last hour and day, and in each other window that has a limit.', byWindow('used')],
    starts_limit: ['The active limit on starts. Absent if there is none.', byWindow('limit')],
    quota_used: ['What has been spent in each window of a quota.', byQuota('used')],
    quota_limit: ['The active limit of each window of a quota.', byQuota('limit')],
    groups_held: ['Groups that are paused, in an outage or at a limit.', groups],
    paused: ['1 while the task type is paused.', byType(({ paused }) => Number(paused))],
    outage: ['1 while the destination is down.', byType(({ outage }) => Number(outage !== null))],
    workers: ['Live workers with code for the task type.', byType(({ workers }) => workers.length)],
    last_cycle_timestamp_seconds: ['When the last cycle ended.', byType((type) => seconds(type.lastCycle?.endedAt))],
    jobs: ['Unfinished jobs.', jobs],
    jobs_late: ['Unfinished jobs that are past their deadline.', [[{}, late]]],
    jobs_halted: ['Jobs that have paused themselves after failures.', [[{}, halted]]],
    last_schedule_timestamp_seconds: ['When each schedule last ran.', schedules],
  };
  return prometheusText(gauges);
}

function countStuck({ slowTasks }: TaskTypeStatus): number {
  return slowTasks.filter(({ stuck }) => stuck).length;
}

function seconds(time: Date | null | undefined): number | undefined {
  return time ? time.getTime() / 1000 : undefined;
}
