import type { EventRow } from '../../db/queries/events.js';
import type { WholeJobRow } from '../../db/queries/jobs.js';
import { countEndedJobs, failedJobs, pausedOrLateJobs, recentEvents } from '../../db/queries/recent-activity.js';
import { readSchedules, saveScheduleIfUnchanged } from '../../db/queries/schedules.js';
import { enqueueNotice } from '../jobs/notices.js';
import { toJob } from '../model/job.js';
import { NOTICE_PRIORITY } from '../model/notice.js';
import { DAY, SECOND } from '../model/time.js';
import { plural, describeDuration } from '../model/wording.js';
import { describeTime } from '../rules/profiles/time-zone.js';
import type { Runtime } from '../runtime/runtime.js';
import { readStatus } from '../status/read-status.js';
import type { ObstacleCause, TaskTypeStatus } from '../status/status.js';

const SCHEDULE = 'digest';
const LISTED = 20;
const MAX_LINE = 300;
const TROUBLES: ObstacleCause[] = ['outage', 'not-ready', 'no-worker', 'cron-stopped', 'paused', 'stuck'];
// prettier-ignore
const NOTABLE_EVENTS = [
  'outage.started', 'outage.ended', 'claim.recovered', 'schedule.failed', 'profile.changed', 'task-type.changed',
  'task-type.paused', 'task-type.resumed', 'job-type.changed', 'job.cancelled', 'time-zone.changed',
];

/** Enqueues one digest for each date of the installation's calendar, about all that has happened since the last. */
export async function enqueueDigest(runtime: Runtime, recipients: readonly string[]): Promise<void> {
  const { database, clock, zone } = runtime;
  const now = clock.now();
  const last = (await readSchedules(database.sql)).get(SCHEDULE);
  const dayOf = (time: number): number => Math.floor(zone.wallTime(time) / DAY);
  // A digest from more than a day ahead was written under a wrong clock.
  const since = last && last.fired_ts < now + DAY ? last.fired_ts : undefined;
  if (since !== undefined && dayOf(since) >= dayOf(now)) return;
  const { subject, text } = await writeDigest(runtime, since ?? now - DAY, now);
  const row = { name: SCHEDULE, fired_ts: now, next_ts: null, cron: null, time_zone: null };
  await runtime.change(async (change) => {
    if (!(await saveScheduleIfUnchanged(change.sql, last, row))) return;
    await enqueueNotice(change, subject, [...new Set(recipients)], { kind: 'digest', subject, text });
  });
}

async function writeDigest(runtime: Runtime, since: number, now: number): Promise<{ subject: string; text: string }> {
  const { database, zone } = runtime;
  const { sql } = database;
  const { taskTypes, jobs } = await readStatus(runtime);
  const ended = await countEndedJobs(sql, since, NOTICE_PRIORITY);
  const endedAs = (state: string): number => ended.find(({ status }) => status === state)?.jobs ?? 0;
  const stuck = taskTypes.filter(
    ({ backlog, obstacles }) => backlog.total > 0 && obstacles.some(({ cause }) => TROUBLES.includes(cause)),
  );
  const stuckTasks = taskTypes.flatMap(({ slowTasks }) => slowTasks).filter((task) => task.stuck).length;
  const events = await recentEvents(sql, NOTABLE_EVENTS, since, LISTED + 1);
  const concerns = [
    stuck.length > 0 && `${stuck.map(({ name }) => name).join(', ')} stopped`,
    stuckTasks > 0 && plural(stuckTasks, 'stuck task'),
    endedAs('failed') > 0 && plural(endedAs('failed'), 'failed job'),
    jobs.late > 0 && plural(jobs.late, 'late job'),
    jobs.paused > 0 && plural(jobs.paused, 'paused job'),
    (await recentEvents(sql, ['schedule.failed'], since, 1)).length > 0 && 'a scheduled step failed',
  ].filter(Boolean);
  const jobLine = (row: WholeJobRow): string => describeJob(row, now);
  const eventLine = ({ created_ts, task_type, message, actor }: EventRow): string =>
    `${describeTime(zone, created_ts)} ${task_type ? `${task_type}: ` : ''}${message}${actor ? ` (${actor})` : ''}`;

  const paragraphs = [
    `From ${describeTime(zone, since)} to ${describeTime(zone, now)}, ${zone.name}.`,
    `Jobs: ${endedAs('succeeded')} succeeded, ${endedAs('failed')} failed, ${endedAs('cancelled')} cancelled. ` +
      `${jobs.pending + jobs.running + jobs.paused} unfinished.`,
    ...taskTypes.map(describeTaskType),
    list('Failed jobs', (await failedJobs(sql, since, LISTED + 1)).map(jobLine), 'offpeak jobs'),
    list('Late or paused jobs', (await pausedOrLateJobs(sql, now, LISTED + 1)).map(jobLine), 'offpeak jobs'),
    list('Events, newest first', events.map(eventLine), 'offpeak events'),
  ];
  const date = describeTime(zone, now).replace(/ \S+$/, '');
  return {
    subject: `Offpeak digest, ${date}: ${concerns.join(', ') || 'all is well'}`,
    text: `${paragraphs.filter(Boolean).join('\n\n')}\n`,
  };
}

function describeTaskType({ name, usage, backlog, slowTasks, summary }: TaskTypeStatus): string {
  const age = backlog.ageSeconds === null ? '' : `, the oldest for ${describeDuration(backlog.ageSeconds * SECOND)}`;
  const counts = `${plural(usage.day.used, 'start')} in the last 24 hours. ${plural(backlog.total, 'task')} waiting${age}.`;
  return `${name}: ${counts}${backlog.total + slowTasks.length > 0 ? `\n  ${oneLine(summary)}` : ''}`;
}

function describeJob(row: WholeJobRow, now: number): string {
  const { id, title, state, late, reason, counts } = toJob(row, now);
  const outcomes = (['failed', 'uncertain'] as const).filter((of) => counts[of]).map((of) => `, ${counts[of]} ${of}`);
  const progress = `${counts.succeeded} of ${plural(counts.total, 'task')} succeeded${outcomes.join('')}`;
  return `Job ${id}, ${title.slice(0, 80)} (${state}${late ? ', late' : ''}): ${progress}. ${reason ?? ''}`;
}

function list(heading: string, lines: readonly string[], command: string): string {
  if (lines.length === 0) return '';
  const more = lines.length > LISTED ? [`There are more: ${command}`] : [];
  return [`${heading}:`, ...lines.slice(0, LISTED).map((line) => `- ${oneLine(line)}`), ...more].join('\n');
}

function oneLine(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  return line.length > MAX_LINE ? `${line.slice(0, MAX_LINE)}…` : line;
}
