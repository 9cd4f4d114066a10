import { readTaskTypes } from '../../../db/queries/task-types.js';
import type { Client } from '../../model/client.js';
import { noticeTaskType } from '../../model/notice.js';
import type { OperationSettings } from '../../model/operation-settings.js';
import { SECOND } from '../../model/time.js';
import { messageOf } from '../../model/wording.js';
import type { Runtime } from '../../runtime/runtime.js';
import { within } from '../../runtime/within.js';
import { readStatus } from '../read-status.js';
import { checkDatabase, checkSchema } from './check-database.js';
import { checkInbox } from './check-inbox.js';
import { checkQuotas } from './check-quotas.js';
import { checkCron, checkRecurring, checkTimeZone } from './check-schedules.js';
import { checkProfile, checkQueue, checkTaskType } from './check-task-types.js';
import { checkTasks } from './check-tasks.js';
import { error, warning, type Finding } from './finding.js';

const DIAGNOSE_SECONDS = 30;

/** It does not throw: a database that has gone away is a finding too. */
export async function runDoctor(runtime: Runtime, settings: OperationSettings): Promise<Finding[]> {
  const findings: Finding[] = [];
  const waiting = new Map<string, number>();
  try {
    findings.push(...(await checkDatabase(runtime)), ...(await checkSchema(runtime)));
    const isBroken = findings.some(({ check, level }) => check === 'schema' && level === 'error');
    if (!isBroken) findings.push(...(await checkStored(runtime, settings, waiting)));
  } catch (cause) {
    const remedy = 'See that the server is running, and that the database URL is right.';
    findings.push(error('database', messageOf(cause), remedy));
  }
  const queues = [...runtime.clients].map(([name, client]) => checkQueue(client, waiting.get(name) ?? 0));
  const own = [...runtime.clients.values()].map(diagnose);
  return [...findings, ...(await Promise.all([...queues, ...own])).flat()];
}

async function diagnose({ settings, hooks }: Client): Promise<Finding[]> {
  const unchecked = (why: string): Finding[] => [
    warning(`queue ${settings.name}`, `Some of its checks did not end: ${why}`, 'Run the doctor again.'),
  ];
  try {
    const findings = hooks.diagnose?.();
    if (!findings) return [];
    return (
      (await within(DIAGNOSE_SECONDS * SECOND, findings)) ?? unchecked(`they took over ${DIAGNOSE_SECONDS} seconds.`)
    );
  } catch (cause) {
    return unchecked(messageOf(cause));
  }
}

/** Notes in `waiting` how many tasks of each type wait. */
async function checkStored(
  runtime: Runtime,
  settings: OperationSettings,
  waiting: Map<string, number>,
): Promise<Finding[]> {
  const status = await readStatus(runtime);
  const types = await readTaskTypes(runtime.database.sql);
  const declared = types.map(({ name }) => name);
  const findings = [
    await checkTimeZone(runtime, settings.timeZone),
    ...checkCron(status),
    ...checkRecurring(runtime, status),
  ];
  if (settings.digestTo.length > 0 && !declared.includes(noticeTaskType(types))) {
    findings.push(warning('digest', 'No queue can send the digest.', 'Add a MessageQueue where cycles run.'));
  }
  for (const type of status.taskTypes) {
    waiting.set(type.name, type.backlog.total);
    if (declared.includes(type.name)) findings.push(...(await checkProfile(runtime, type)));
  }
  return [
    ...findings,
    ...status.taskTypes.flatMap((type) => checkTaskType(runtime, type)),
    ...(await checkQuotas(runtime, status)),
    ...(await checkTasks(runtime.database.sql, status)),
    ...(await checkInbox(runtime.database.sql, status)),
  ];
}
