import { readHaltedJobs } from '../../../db/queries/backlog.js';
import { readClaims } from '../../../db/queries/claims.js';
import { readLastFailure } from '../../../db/queries/failures.js';
import type { Sql } from '../../../db/connection/sql.js';
import { describeIfSilent, describeSlow } from '../../forecast/slow-tasks.js';
import { describeDuration, plural, shorten } from '../../model/wording.js';
import { FAILURE_DAYS } from '../read-status.js';
import type { Status, TaskTypeStatus } from '../status.js';
import { error, warning, type Finding } from './finding.js';

const NAMED_JOBS = 10;
const QUOTED = 200;

/** Finds the tasks and jobs that need a person. */
export async function checkTasks(sql: Sql, status: Status): Promise<Finding[]> {
  const now = Number(status.now);
  const findings: Finding[] = [];
  for (const type of status.taskTypes) findings.push(...checkStuck(type), ...(await checkFailures(sql, type, now)));
  return [...findings, ...(await checkSilent(sql, now)), ...(await checkHalted(sql, status.jobs.halted, now))];
}

function checkStuck({ name, slowTasks, obstacles, backlog }: TaskTypeStatus): Finding[] {
  const [task] = slowTasks;
  if (!task?.stuck) return [];
  const remedy =
    `Kill the process ${task.worker}, and its tasks are taken back. ` +
    'Give the queue a timeoutSeconds: it ends such a task, and a task within it is not called stuck.';
  const block = backlog.ready > 0 && obstacles.find(({ cause }) => cause === 'stuck');
  return [
    block ? error(`tasks ${name}`, block.reason, remedy) : warning(`tasks ${name}`, describeSlow(slowTasks), remedy),
  ];
}

async function checkFailures(sql: Sql, { name, failures }: TaskTypeStatus, now: number): Promise<Finding[]> {
  const { failed, uncertain, lastAt } = failures;
  const last = lastAt && (await readLastFailure(sql, name, Number(lastAt)));
  if (!last) return [];
  const counts = [
    failed > 0 && `${plural(failed, 'task')} failed`,
    uncertain > 0 && `${plural(uncertain, 'task')} became uncertain`,
  ];
  const message =
    `${counts.filter(Boolean).join(' and ')} in the last ${FAILURE_DAYS} days. The last, ` +
    `${describeDuration(now - Number(lastAt))} ago, was task ${last.id} of job ${last.job_id}: ` +
    shorten(last.message ?? '', QUOTED);
  return [warning(`tasks ${name}`, message, `See what failed, and how to retry it: offpeak jobs show ${last.job_id}`)];
}

async function checkSilent(sql: Sql, now: number): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const claim of await readClaims(sql)) {
    const message = await describeIfSilent(sql, claim, now);
    if (!message) continue;
    const remedy = 'Kill that process if it is still there. The next cycle takes its tasks back.';
    findings.push(warning(`tasks ${claim.task_type}`, message, remedy));
  }
  return findings;
}

async function checkHalted(sql: Sql, total: number, now: number): Promise<Finding[]> {
  const jobs = total > 0 ? await readHaltedJobs(sql, NAMED_JOBS) : [];
  const findings = jobs.map(({ id, reason, halted_ts }) => {
    const when = halted_ts === null ? '' : ` ${describeDuration(now - halted_ts)} ago`;
    const remedy = `See what failed: offpeak jobs show ${id}. Then resume or cancel the job.`;
    return error('jobs', `Job ${id} stopped itself${when}. ${reason}`, remedy);
  });
  if (total <= NAMED_JOBS) return findings;
  const more = `${plural(total - NAMED_JOBS, 'more job')} did the same.`;
  return [...findings, error('jobs', more, 'List them: offpeak jobs --state paused')];
}
