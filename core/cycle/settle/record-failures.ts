import { addFailures } from '../../../db/queries/failures.js';
import type { TaskEvent } from '../../model/events.js';
import { rootCauseOf } from '../../model/thrown.js';
import { plural } from '../../model/wording.js';
import type { Change } from '../../runtime/change.js';
import type { Outcome } from '../outcome.js';

/** A batch can hold thousands of tasks, each with an error of its own. */
const ERRORS_LOGGED = 20;

/** Stores the failed and uncertain ones, with an event for each task and a log line for each error of a job. */
export async function recordFailures(change: Change, outcomes: readonly Outcome[]): Promise<void> {
  const failures = outcomes.filter(({ state }) => state === 'failed' || state === 'uncertain');
  const withCauses = failures.map((outcome) => ({ ...outcome, cause: rootCauseOf(outcome.stack ?? '') }));
  await addFailures(change.sql, withCauses, change.now);
  for (const outcome of failures) {
    change.announce(outcome.state === 'failed' ? 'task.failed' : 'task.uncertain', eventOf(outcome));
  }
  for (const ofJob of groupBy(failures, ({ task, state }) => `${task.job_id} ${state}`)) {
    const byError = groupBy(ofJob, errorOf);
    for (const alike of byError.slice(0, ERRORS_LOGGED)) log(change, alike, `: ${errorOf(alike[0])}`, alike[0].stack);
    const [next, ...rest] = byError.slice(ERRORS_LOGGED).flat();
    if (next) log(change, [next, ...rest], `, with other errors. To see them: offpeak jobs tasks ${next.task.job_id}`);
  }
}

export function eventOf({ task, message, stack }: Outcome): TaskEvent {
  return { id: task.id, jobId: task.job_id, taskType: task.type, message: message ?? '', stack: stack ?? null };
}

type Group = [Outcome, ...Outcome[]];

function groupBy(outcomes: readonly Outcome[], keyOf: (outcome: Outcome) => string): Group[] {
  const groups = new Map<string, Group>();
  for (const outcome of outcomes) {
    const key = keyOf(outcome);
    if (!groups.get(key)?.push(outcome)) groups.set(key, [outcome]);
  }
  return [...groups.values()];
}

/** Errors such as "fetch failed" differ only in their cause. */
function errorOf({ message, stack = '' }: Outcome): string {
  const cause = rootCauseOf(stack);
  return cause === undefined ? (message ?? '') : `${message} (${cause})`;
}

function log(change: Change, [{ task, state }, ...others]: Group, ending: string, stack?: string): void {
  const subject = `Task ${task.id}${others.length > 0 ? ` and ${plural(others.length, 'other')}` : ''}`;
  const message = `${subject} of job ${task.job_id} ${state === 'failed' ? 'failed' : 'became uncertain'}${ending}`;
  change.log({ type: `task.${state}`, taskType: task.type, jobId: task.job_id, level: 'warn', message, stack });
}
