import type { Command } from 'commander';
import { withInstallation } from '../installation/installation.js';
import { operator } from '../installation/settings.js';
import { print } from '../terminal/output.js';
import { describeSubject } from '../terminal/pause-options.js';

export function register(program: Command): void {
  program
    .command('resume')
    .description("end a task type's pause; in an outage, try again at the next cycle")
    .argument('<task-type>')
    .option('--group <name>', 'only this group')
    .action((name: string, { group }: { group?: string }) =>
      withInstallation(async ({ offpeak }) => {
        const type = await offpeak.taskTypes.resume(name, { group, by: operator() });
        print(type, `${describeSubject(type.name, group)} is resumed.`);
      }),
    );
}
