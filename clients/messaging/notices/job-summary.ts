import type { Job } from '../../../core/index.js';
import { oneLine } from '../address.js';
import { count, number } from './listing.js';

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const;
const MAX_TITLE = 120;

export function noticeSubject(job: Job, suppressed = 0): string {
  const { total, succeeded, failed, uncertain } = job.counts;
  const outcome = { paused: 'Paused', cancelled: 'Cancelled', succeeded: 'Finished' }[job.state as string];
  const failures = failed + uncertain > 0 ? `Finished with ${count(failed + uncertain, 'failure')}` : 'Failed';
  const title = oneLine(job.title).slice(0, MAX_TITLE);
  const unsent = suppressed > 0 ? `, ${number(suppressed)} suppressed` : '';
  return `${outcome ?? failures}: ${title} (${number(succeeded - suppressed)} of ${number(total)} succeeded${unsent})`;
}

/** The opening of a completion email: what happened, the counts and the times. */
export function jobSummary(job: Job, timeZone: string, suppressed = 0): string {
  const { total, succeeded, failed, uncertain, cancelled, pending, running } = job.counts;
  const { createdAt, startedAt, endedAt, deadline } = job;
  // Swedish writes dates as 2026-03-01 09:30, which no reader can take for another day.
  const clock = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'short' });
  const time = (date: Date): string => `${clock.format(date)} (${timeZone})`;
  const lateness = deadline && endedAt && job.late ? `late by ${duration(deadline, endedAt)}` : 'late';
  const facts = {
    Total: number(total),
    Succeeded: number(succeeded - suppressed),
    Suppressed: suppressed > 0 && number(suppressed),
    Failed: number(failed),
    Uncertain: uncertain > 0 && number(uncertain),
    Cancelled: cancelled > 0 && number(cancelled),
    Waiting: pending + running > 0 && number(pending + running),
    Enqueued: time(createdAt),
    Started: startedAt && time(startedAt),
    Ended: endedAt && time(endedAt),
    'Time taken': endedAt && duration(startedAt ?? createdAt, endedAt),
    Deadline: deadline && `${time(deadline)}, ${job.late ? lateness : 'on time'}`,
  };
  const what = { paused: 'is paused', cancelled: 'was cancelled' }[job.state as string] ?? 'has ended';
  return [
    `Job ${job.id}, "${oneLine(job.title)}", ${what}. ${job.reason ?? ''}`.trim(),
    job.description,
    Object.entries(facts)
      .flatMap(([name, value]) => (value ? `${`${name}:`.padEnd(12)}${value}` : []))
      .join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** In its two largest units, as in "2 days 3 hours". */
function duration(from: Date, to: Date): string {
  const seconds = Math.floor((to.getTime() - from.getTime()) / 1000);
  const index = UNITS.findIndex(([, size]) => seconds >= size);
  const [major, minor] = [UNITS[index], UNITS[index + 1]];
  if (!major) return 'under a second';
  const rest = minor ? Math.floor((seconds % major[1]) / minor[1]) : 0;
  return count(Math.floor(seconds / major[1]), major[0]) + (minor && rest > 0 ? ` ${count(rest, minor[0])}` : '');
}
