import type { Command } from 'commander';
import type { FailureFilter, Offpeak } from '../../core/index.js';
import { plural } from '../../core/model/wording.js';
import { withInstallation } from '../installation/installation.js';
import { operator } from '../installation/settings.js';
import { confirm } from '../terminal/confirm.js';
import { reportFailures } from '../terminal/exit.js';
import { dateTime, oneLine, table } from '../terminal/format.js';
import { integer, list, listOf, seconds } from '../terminal/option-values.js';
import { print } from '../terminal/output.js';
import { describeStack, taskTable } from './jobs/tasks.js';

const STATES = ['failed', 'uncertain'] as const;

interface Flags extends Pick<FailureFilter, 'taskType' | 'search'> {
  job?: number;
  task?: number[];
  state?: FailureFilter['states'];
  last?: number;
  limit: number;
  before?: number;
  stack?: boolean;
  yes?: boolean;
}

export function register(program: Command): void {
  const failures = program.command('failures').description('see what failed in all jobs, and retry or cancel it');
  const command = (name: string, description: string): Command =>
    failures
      .command(name, { isDefault: name === 'list' })
      .description(description)
      .argument('[errors...]', 'only those of the errors with these ids')
      .option('--task-type <name>', 'only those of a task type')
      .option('--job <id>', 'only those of a job', integer)
      .option('--task <ids>', 'only these tasks', (text, ids: number[] = []) => [...ids, ...list(text).map(integer)])
      .option('--state <states>', `only these: ${STATES.join(', ')}`, listOf(STATES))
      .option('--search <text>', 'only those with this in their message')
      .option('--last <duration>', 'only the recent ones, such as 2h', seconds);

  command('list', 'group them by error, the commonest first')
    .option('--limit <n>', 'how many errors, up to 1,000', integer, 30)
    .action(withFilter(listErrors));
  command('tasks', 'list the tasks')
    .option('--limit <n>', 'how many, up to 1,000', integer, 50)
    .option('--before <id>', 'go on from where the last page ended', integer)
    .option('--stack', 'also print the stack and the causes of each error')
    .action(withFilter(listTasks));
  command('retry', 'run them again; uncertain ones only with --state')
    .option('--yes', 'do not ask first')
    .action(withFilter((offpeak, filter, flags) => steer('retry', offpeak, filter, flags)));
  command('cancel', 'give up on them')
    .option('--yes', 'do not ask first')
    .action(withFilter((offpeak, filter, flags) => steer('cancel', offpeak, filter, flags)));
}

function withFilter(work: (offpeak: Offpeak, filter: FailureFilter, flags: Flags) => Promise<void>) {
  return (ids: string[], flags: Flags): Promise<void> =>
    withInstallation(({ offpeak }) => {
      const { taskType, search, job: jobId, task: taskIds, state: states, last } = flags;
      const since = last ? new Date(offpeak.now().getTime() - last * 1000) : undefined;
      const errors = ids.length > 0 ? ids : undefined;
      return work(offpeak, { errors, taskType, search, jobId, taskIds, states, since }, flags);
    });
}

async function listErrors(offpeak: Offpeak, filter: FailureFilter, { limit }: Flags): Promise<void> {
  const errors = await offpeak.failures.errors({ ...filter, limit });
  const rows = errors.map(({ id, taskType, state, tasks, jobs, lastAt, message, cause }) => {
    const text = oneLine(cause ? `${message} (${cause})` : message, 200);
    return [id, taskType, state, tasks, jobs, dateTime(lastAt, offpeak.timeZone), text];
  });
  if (rows.length === 0) return print(errors, 'There are no such failures.');
  print(errors, [
    table([['ERROR', 'TASK TYPE', 'STATE', 'TASKS', 'JOBS', 'LAST', 'MESSAGE'], ...rows]),
    rows.length === limit && 'For rarer errors raise --limit.',
    `For the tasks of one: offpeak failures tasks ${errors[0]?.id} --stack. There are also retry and cancel.`,
  ]);
}

async function listTasks(offpeak: Offpeak, filter: FailureFilter, { limit, before, stack }: Flags): Promise<void> {
  const tasks = await offpeak.failures.tasks({ ...filter, limit, before });
  print(tasks, [
    tasks.length > 0 ? taskTable(tasks) : 'There are no such failures.',
    stack && tasks.map(describeStack),
    tasks.length === limit && `For the next page add --before ${tasks.at(-1)?.id}.`,
  ]);
}

async function steer(verb: 'retry' | 'cancel', offpeak: Offpeak, filter: FailureFilter, flags: Flags): Promise<void> {
  const isRetry = verb === 'retry';
  const states = filter.states ?? (isRetry ? (['failed'] as const) : STATES);
  const { failed, uncertain, jobs, lastAt } = await offpeak.failures.count({ ...filter, states });
  const left = isRetry && !filter.states ? (await offpeak.failures.count(filter)).uncertain : 0;
  if (lastAt && !flags.yes) {
    const risk = isRetry && uncertain > 0 ? `, of which ${uncertain} may have had an effect already` : '';
    await confirm(`This would ${verb} ${plural(failed + uncertain, 'task')} in ${plural(jobs, 'job')}${risk}.`);
  }
  // What fails while the question is open was not asked about.
  const changed = await offpeak.failures[verb]({ ...filter, states, until: lastAt ?? new Date(0), by: operator() });
  const subject = `${plural(changed.tasks, 'task')} in ${plural(changed.jobs, 'job')}`;
  print(changed, [
    isRetry ? `${subject} will run again.` : `Gave up on ${subject}.`,
    left > 0 && `That leaves ${plural(left, 'uncertain task')}. To run those too, add --state uncertain.`,
    changed.paused.length > 0 && `Paused jobs wait until: offpeak jobs resume ${changed.paused.join(' ')}`,
  ]);
  reportFailures(changed.refused.map(({ jobId, reason }) => ({ step: `job ${jobId}`, message: reason })));
}
