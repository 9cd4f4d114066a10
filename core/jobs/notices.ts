import { domainToASCII } from 'node:url';
import { readAlerts } from '../../db/queries/job-types.js';
import { insertJob, URGENCY, readJobs, type JobRow } from '../../db/queries/jobs.js';
import { insertRanges } from '../../db/queries/task-ranges.js';
import { readTaskTypes } from '../../db/queries/task-types.js';
import { insertTasks, type NewTask } from '../../db/queries/tasks.js';
import { toJob } from '../model/job.js';
import {
  NOTICE_JOB_TYPE,
  NOTICE_PRIORITY,
  noticeGroup,
  noticeTaskType,
  type Notice,
  type NoticeData,
} from '../model/notice.js';
import { encodeData } from '../model/task-data.js';
import type { Change } from '../runtime/change.js';
import { RangeBuilder } from './ranges.js';

export function recipientsOf(
  job: Pick<JobRow, 'type' | 'priority' | 'status' | 'notify_json'>,
  alerts: Awaited<ReturnType<typeof readAlerts>>,
): string[] {
  if (job.priority === NOTICE_PRIORITY) return [];
  const alerted = alerts.filter(
    (row) => row.job_type === job.type && !(row.only_failures && job.status === 'succeeded'),
  );
  const addresses = [...alerted.map((row) => row.address), ...(JSON.parse(job.notify_json) as string[])];
  const key = (address: string): string =>
    address.toLowerCase().replace(/[^@]+$/, (domain) => domainToASCII(domain) || domain);
  return [...new Map(addresses.map((address) => [key(address), address])).values()];
}

/** Enqueues the emails, log lines and events about jobs that have just ended or paused themselves. */
export async function tellOwners(change: Change, kind: 'ended' | 'paused', jobs: readonly JobRow[]): Promise<void> {
  if (jobs.length === 0) return;
  const event = kind === 'ended' ? 'job.ended' : 'job.halted';
  const alerts = await readAlerts(change.sql, [...new Set(jobs.map((job) => job.type))]);
  const heard = change.isHeard(event);
  const newsworthy = jobs.filter((job) => heard || job.status !== 'succeeded' || recipientsOf(job, alerts).length > 0);

  for (const row of await readJobs(
    change.sql,
    newsworthy.map(({ id }) => id),
  )) {
    const job = toJob(row, change.now);
    const title = `Job ${job.id} ${kind === 'ended' ? 'has ended' : 'is paused'}`;
    await enqueueNotice(change, title, recipientsOf(row, alerts), { kind, job });
    change.announce(event, job);
    if (job.state === 'succeeded') continue;
    const { succeeded, total } = job.counts;
    const message = `Job ${job.id} ${job.state}: ${succeeded} of ${total} tasks succeeded. ${job.reason ?? ''}`.trim();
    change.log({ type: event, jobId: job.id, message, level: job.state === 'cancelled' ? 'info' : 'warn' });
  }
}

/** One job that goes ahead of all others, with a task for each recipient. */
export async function enqueueNotice(
  { sql, now }: Change,
  title: string,
  recipients: readonly string[],
  notice: Notice,
): Promise<void> {
  if (recipients.length === 0) return;
  const [priority, total] = [NOTICE_PRIORITY, recipients.length];
  const types = await readTaskTypes(sql);
  const type = noticeTaskType(types);
  const sender = types.find(({ name }) => name === type);
  const job = await insertJob(sql, {
    type: NOTICE_JOB_TYPE,
    title,
    created_ts: now,
    priority,
    total,
    urgency: URGENCY.mayUseReserve,
  });
  const ranges = new RangeBuilder();
  for (const [index, to] of recipients.entries()) {
    const json = encodeData({ to, notice } satisfies NoticeData);
    const group_key = noticeGroup(sender, to);
    const task: NewTask = [job.id, index + 1, type, 1, null, 0, null, json, group_key];
    await insertTasks(sql, [task]);
    const place = { job_id: job.id, seq: index + 1, type, stage: 1, priority: 0, deadline_ts: null };
    ranges.add({ ...place, bytes: json.length, group_key }, 0);
  }
  await insertRanges(sql, ranges.finish(), () => job, now);
}
