import type { Command } from 'commander';
import { describeCycle } from '../../core/cycle/cycle-record.js';
import { plural } from '../../core/model/wording.js';
import type { Backlog, LimitUse, Status, TaskTypeStatus } from '../../core/status/status.js';
import { withInstallation } from '../installation/installation.js';
import { dateTime, duration, facts, number, oneLine, table } from '../terminal/format.js';
import { print, type Text } from '../terminal/output.js';
import { describeWindow } from '../terminal/window-text.js';

export function register(program: Command): void {
  program
    .command('status')
    .description('what each task type is doing, or why it is not')
    .action(() =>
      withInstallation(async ({ offpeak }) => {
        const status = await offpeak.status();
        print(status, [
          `${dateTime(status.now, status.timeZone)} (${status.timeZone}). ${describeJobs(status)}`,
          status.taskTypes.map((type) => ['', describeTaskType(type, status)]),
          describeQuotas(status),
          describeWorkers(status),
          describeRecurring(status),
        ]);
      }),
    );
}

function describeJobs({ jobs: { late, halted, ...states } }: Status): string {
  const counts = Object.entries(states).flatMap(([state, count]) => (count > 0 ? `${number(count)} ${state}` : []));
  if (counts.length === 0) return 'No job is unfinished.';
  const stopped = halted > 0 ? ` Failures have paused ${plural(halted, 'job')}: offpeak jobs --state paused` : '';
  return `Jobs: ${counts.join(', ')}${late > 0 ? `, of which ${number(late)} late` : ''}.${stopped}`;
}

function describeTaskType(type: TaskTypeStatus, { now, timeZone }: Status): Text {
  const { activeEntry, entryChangesAt, lastCycle } = type;
  const until = entryChangesAt ? `, until ${dateTime(entryChangesAt, timeZone)}` : '';
  return [
    `${type.name}: ${oneLine(type.summary)}`,
    type.obstacles.map(({ reason }) => !type.summary.includes(reason) && `  Also: ${oneLine(reason)}`),
    facts({
      Entry: `${activeEntry?.name ?? 'none'}${until}`,
      Use: describeUse(type),
      Groups: describeGroups(type),
      Backlog: describeBacklog(type.backlog),
      Failures: describeFailures(type.failures, now),
      Workers: type.workers.join(', ') || 'none',
      'Last cycle': lastCycle ? `${ago(lastCycle.endedAt, now)}: ${describeCycle(lastCycle)}` : 'none yet',
    }),
  ];
}

function describeUse({ activeEntry, windows, usage: { hour, cycle, running } }: TaskTypeStatus): string {
  const share = ({ used, limit }: LimitUse, span: string): string | false =>
    activeEntry !== null && limit !== null && `${number(used)} of ${number(limit)} ${span}`;
  return [
    ...windows.map(describeWindow),
    windows.every(({ window }) => window !== '1h') && `${number(hour.used)} in the last hour`,
    share(cycle, 'in the last cycle'),
    share(running, 'running'),
  ]
    .filter(Boolean)
    .join(', ');
}

function describeGroups({ name, groups: { paused, inOutage, atLimit } }: TaskTypeStatus): string | false {
  const counts = Object.entries({ paused, 'in an outage': inOutage, 'at a limit': atLimit });
  const held = counts.flatMap(([state, count]) => (count > 0 ? `${number(count)} ${state}` : []));
  return held.length > 0 && `${held.join(', ')}. See: offpeak groups ${name}`;
}

function describeBacklog({ total, jobs, delayed, held, ageSeconds }: Backlog): string {
  if (total === 0) return 'none';
  return [
    `${plural(total, 'task')} of ${plural(jobs, 'job')}`,
    delayed > 0 && `${number(delayed)} not due yet`,
    held > 0 && `${number(held)} held by their job`,
    ageSeconds !== null && `the oldest due for ${duration(ageSeconds * 1000)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

function describeFailures({ failed, uncertain, lastAt }: TaskTypeStatus['failures'], now: Date): string | null {
  const doubt = uncertain > 0 ? ` and ${number(uncertain)} uncertain` : '';
  return lastAt && `${number(failed)} failed${doubt} in 7 days, the last ${ago(lastAt, now)}`;
}

function describeQuotas({ quotas }: Status): Text {
  const rows = quotas.map(({ name, summary, windows, spentBy, waiting }) => [
    name,
    windows.map(describeWindow).join(', ') || summary,
    spentBy.join(', ') || null,
    waiting.join(', ') || null,
  ]);
  return rows.length > 0 && ['', table([['QUOTA', 'USE', 'SPENT BY', 'HOLDS'], ...rows])];
}

function describeWorkers({ workers, now }: Status): Text {
  const rows = workers.map(({ name, kind, seenAt, alive }) => [
    name,
    kind,
    `${ago(seenAt, now)}${alive ? '' : ' (silent)'}`,
  ]);
  return rows.length > 0 && ['', table([['WORKER', 'KIND', 'SEEN'], ...rows])];
}

function describeRecurring({ recurring, timeZone }: Status): Text {
  const rows = recurring.map(({ name, cron, lastFiredAt, nextAt }) => {
    return [name, cron, lastFiredAt && dateTime(lastFiredAt, timeZone), dateTime(nextAt, timeZone)];
  });
  return rows.length > 0 && ['', table([['RECURRING JOB', 'SCHEDULE', 'LAST', 'NEXT'], ...rows])];
}

function ago(time: Date, now: Date): string {
  return `${duration(now.getTime() - time.getTime())} ago`;
}
