import type { Command } from 'commander';
import { withInstallation } from '../installation/installation.js';
import { print } from '../terminal/output.js';
import {
  describePause,
  describeSubject,
  pauseOptionsOf,
  withPauseFlags,
  type PauseFlags,
} from '../terminal/pause-options.js';

export function register(program: Command): void {
  withPauseFlags(program.command('pause'))
    .description('start no more tasks of a task type, on any host')
    .argument('<task-type>')
    .option('--group <name>', 'only this group')
    .action((name: string, { group, ...flags }: PauseFlags & { group?: string }) =>
      withInstallation(async ({ offpeak }) => {
        const options = pauseOptionsOf(flags, offpeak);
        const type = await offpeak.taskTypes.pause(name, { ...options, group });
        const pause = describePause(options.until ?? null, offpeak.timeZone);
        print(type, `${describeSubject(type.name, group)} is ${pause}. Running tasks finish.`);
      }),
    );
}
