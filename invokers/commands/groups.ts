import type { Command } from 'commander';
import type { GroupUse } from '../../core/status/status.js';
import { withInstallation } from '../installation/installation.js';
import { shellWord } from '../installation/scheduled-scripts.js';
import { dateTime, number, oneLine, table } from '../terminal/format.js';
import { integer } from '../terminal/option-values.js';
import { print } from '../terminal/output.js';
import { describeWindow } from '../terminal/window-text.js';

interface Flags {
  all?: boolean;
  limit: number;
  after?: string;
}

export function register(program: Command): void {
  program
    .command('groups')
    .description("a task type's groups that are paused, in an outage or at a limit")
    .argument('<task-type>')
    .option('--all', 'also those that have used some of their allowance')
    .option('--limit <n>', 'how many to list', integer, 100)
    .option('--after <name>', 'go on after this group')
    .action((name: string, flags: Flags) =>
      withInstallation(async ({ offpeak }) => {
        const groups = await offpeak.taskTypes.groups(name, flags);
        const rows = groups.map((group) => [
          oneLine(group.name, 60),
          describeUse(group),
          group.until && dateTime(group.until, offpeak.timeZone),
          group.reason && oneLine(group.reason, 200),
        ]);
        const last = groups[flags.limit - 1];
        print(groups, [
          rows.length > 0
            ? table([['GROUP', 'USE', 'NEXT START', 'WHY IT WAITS'], ...rows])
            : `No group of ${name} is held${flags.all ? ' or has used any allowance' : ''}.`,
          last !== undefined && `For more, add: --after ${shellWord(oneLine(last.name))}`,
        ]);
      }),
    );
}

function describeUse({ windows, running: { used, limit } }: GroupUse): string | null {
  const running = limit === null ? [] : [`${number(used)} of ${number(limit)} running`];
  return [...windows.map(describeWindow), ...running].join(', ') || null;
}
