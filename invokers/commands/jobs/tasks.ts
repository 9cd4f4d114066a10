import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import type { TaskRecord, TaskState } from '../../../core/index.js';
import { toJson } from '../../../core/model/task-data.js';
import { withInstallation } from '../../installation/installation.js';
import { UsageError } from '../../terminal/exit.js';
import { dateTime, oneLine, table } from '../../terminal/format.js';
import { integer, listOf } from '../../terminal/option-values.js';
import { isJson, print, type Text } from '../../terminal/output.js';
import { printCsv } from '../../terminal/print-csv.js';

const STATES = ['pending', 'running', 'succeeded', 'failed', 'uncertain', 'cancelled'] as const;

interface TaskFlags {
  state?: TaskState[];
  limit: number;
  after?: number;
  stack?: boolean;
  output?: string;
}

export function registerTasks(jobs: Command): void {
  const command = (name: string, description: string): Command =>
    jobs
      .command(name)
      .description(description)
      .argument('<id>', 'the job', integer)
      .option('--state <states>', `only these: ${STATES.join(', ')}`, listOf(STATES));

  command('tasks', 'list its tasks, with their errors')
    .option('--limit <n>', 'how many, up to 1,000', integer, 100)
    .option('--after <position>', 'go on from where the last page ended', integer)
    .option('--stack', 'also print the stack and the causes of each error')
    .action((id: number, { state: states, limit, after, stack }: TaskFlags) =>
      withInstallation(async ({ offpeak }) => {
        const tasks = await offpeak.jobs.tasks(id, { states, limit, after });
        print(tasks, [
          tasks.length > 0 ? taskTable(tasks) : `Job ${id} has no such tasks.`,
          tasks.map(
            ({ id, runAt, message }) =>
              runAt !== null &&
              message !== null &&
              `Task ${id} is tried again at ${dateTime(runAt, offpeak.timeZone)}.`,
          ),
          stack
            ? tasks.map(describeStack)
            : tasks.some((task) => task.stack) && 'For the stacks and causes add --stack.',
          tasks.length === limit &&
            `For the next page add --after ${tasks.at(-1)?.position}. For all of them: offpeak jobs export ${id}`,
        ]);
      }),
    );

  command('export', 'write its tasks as CSV')
    .option('--output <file>', 'instead of standard output')
    .action((id: number, { state: states, output }: TaskFlags) => {
      if (isJson() && !output) throw new UsageError(`This prints CSV. For JSON: offpeak jobs tasks ${id} --json`);
      return withInstallation(async ({ offpeak }) => {
        // A wrong id must not empty the file.
        await offpeak.jobs.get(id);
        const csv = offpeak.jobs.exportTasks(id, { states });
        if (!output) return printCsv(csv);
        await pipeline(csv, createWriteStream(output));
        print({ file: output }, `Wrote ${output}.`);
      });
    });
}

export function taskTable(tasks: readonly TaskRecord[], indent?: string): string[] {
  const rows = tasks.map((task) => [String(task.id), task.state, task.attempts, subjectOf(task), saidBy(task)]);
  return table([['TASK', 'STATE', 'ATTEMPTS', 'FOR', 'MESSAGE'], ...rows], indent);
}

export function describeStack({ id, stack }: TaskRecord): Text {
  return stack !== null && ['', `Task ${id}:`, stack.split('\n').map((line) => `  ${line}`)];
}

/** A mail's recipient, or the start of any other task's data. */
function subjectOf({ data }: TaskRecord): string {
  const { to } = Object(data) as { to?: unknown };
  if (typeof to === 'string') return to;
  return oneLine(toJson(data) ?? '', 50);
}

function saidBy({ progress, message, result, resultStart }: TaskRecord): string {
  if (progress) return `${Math.round(progress.fraction * 100)}% ${progress.message ?? ''}`.trim();
  return message ?? resultStart ?? (result === null ? '' : (toJson(result) ?? ''));
}
