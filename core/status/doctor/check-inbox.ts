import type { Sql } from '../../../db/connection/sql.js';
import { searchEvents } from '../../../db/queries/events.js';
import { countRefused, countWaiting, readRefused } from '../../../db/queries/inbox.js';
import { UNHEARD } from '../../model/inbox.js';
import { DAY } from '../../model/time.js';
import { plural, shorten } from '../../model/wording.js';
import { listSubscriptions } from '../../settings/subscriptions.js';
import type { Status } from '../status.js';
import { error, warning, type Finding } from './finding.js';

const QUOTED = 200;

/** It finds nothing where neither the inbox nor topics are used. */
export async function checkInbox(sql: Sql, status: Status): Promise<Finding[]> {
  return [...(await checkRefused(sql)), ...(await checkWaiting(sql, status)), ...(await checkTopics(sql, status))];
}

async function checkRefused(sql: Sql): Promise<Finding[]> {
  const total = await countRefused(sql);
  const [last] = total > 0 ? await readRefused(sql, undefined, 1, 0) : [];
  if (!last) return [];
  const message = `${plural(total, 'row')} made no job. The last is row ${last.id}: ${shorten(last.reason ?? '', QUOTED)}`;
  return [warning('inbox', message, 'List them, then retry or remove them: offpeak inbox')];
}

async function checkWaiting(sql: Sql, { workers }: Status): Promise<Finding[]> {
  const served = workers.filter(({ alive }) => alive).flatMap(({ taskTypes }) => taskTypes);
  return (await countWaiting(sql))
    .filter(({ task_type }) => (task_type === null ? served.length === 0 : !served.includes(task_type)))
    .map(({ task_type, total }) => {
      const subject = task_type === null ? 'topics' : `"${task_type}"`;
      const remedy = 'Run offpeak work, or cron, where the queue is in the code.';
      return error('inbox', `No live worker takes the ${plural(total, 'row')} for ${subject}.`, remedy);
    });
}

async function checkTopics(sql: Sql, status: Status): Promise<Finding[]> {
  const now = Number(status.now);
  const findings = (await listSubscriptions(sql, now))
    .filter(({ state }) => state !== 'active')
    .map(({ topic, taskType, state }) => {
      const cause = state === 'left-code' ? 'its code no longer subscribes' : 'no live worker has its code';
      const remedy = `If it should get no more jobs: offpeak subscriptions remove "${topic}" "${taskType}"`;
      return warning(`topic ${topic}`, `"${taskType}" gets a job for all that is published, but ${cause}.`, remedy);
    });
  const [unheard] = await searchEvents(sql, { type: UNHEARD, since: now - DAY, limit: 1 });
  const remedy = 'Check the name of the topic, or add it to the "subscribes" of a queue.';
  return unheard ? [...findings, warning('topics', unheard.message, remedy)] : findings;
}
