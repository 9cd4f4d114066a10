import type { Command } from 'commander';
import { OffpeakError, type JobType, type Offpeak } from '../../core/index.js';
import type { JobAlert } from '../../core/model/job-type.js';
import { limitWords } from '../../core/model/limit-words.js';
import { withInstallation } from '../installation/installation.js';
import { operator } from '../installation/settings.js';
import { duration, table } from '../terminal/format.js';
import { changeWindows, withLimitFlags, type LimitFlags } from '../terminal/limit-options.js';
import { print } from '../terminal/output.js';
import { changesOf, withTypeFlags, type TypeFlags } from '../terminal/type-options.js';

type Flags = TypeFlags & LimitFlags;

export function register(program: Command): void {
  const jobTypes = program.command('job-types').description('limits, defaults and alerts for each kind of job');

  jobTypes
    .command('list', { isDefault: true })
    .description('list them (the default)')
    .action(() =>
      withInstallation(async ({ offpeak }) => {
        const types = await offpeak.jobTypes.list();
        print(types, describe(types));
      }),
    );

  withTypeFlags(withLimitFlags(jobTypes.command('set')))
    .description('change a job type, or add one; the value none goes back to what the code declares')
    .argument('<job-type>')
    .action((name: string, flags: Flags) => {
      const changes = changesOf(flags);
      return withInstallation(async ({ offpeak }) => {
        const before = (await offpeak.jobTypes.list()).find((type) => type.name === name);
        const windows = flags.maxPer && { maxPer: changeWindows(before?.maxPer, flags.maxPer) };
        const type = await offpeak.jobTypes.set(name, { ...changes, ...windows }, { by: operator() });
        print(type, [!before && `There was no job type "${name}", so it was added.`, describe([type])]);
      });
    });

  jobTypes
    .command('add-alert')
    .description('email someone whenever a job of the type ends')
    .argument('<job-type>')
    .argument('<address>')
    .option('--only-failures', 'only when it did not succeed')
    .action((name: string, address: string, { onlyFailures = false }: { onlyFailures?: boolean }) =>
      withInstallation(({ offpeak }) => editAlerts(offpeak, name, (alerts) => [...alerts, { address, onlyFailures }])),
    );

  jobTypes
    .command('remove-alert')
    .description('stop those emails')
    .argument('<job-type>')
    .argument('<address>')
    .action((name: string, address: string) =>
      withInstallation(({ offpeak }) =>
        editAlerts(offpeak, name, (alerts) => {
          const others = alerts.filter((alert) => alert.address.toLowerCase() !== address.toLowerCase());
          if (others.length < alerts.length) return others;
          throw new OffpeakError('NOT_FOUND', `"${name}" has no alert for ${address}. See: offpeak job-types`);
        }),
      ),
    );
}

async function editAlerts(offpeak: Offpeak, name: string, edit: (alerts: JobAlert[]) => JobAlert[]): Promise<void> {
  const types = await offpeak.jobTypes.list();
  const before = types.find((type) => type.name === name);
  // With a misspelt name, someone would wait for alerts that never come.
  if (!before) {
    const known = types.map((type) => type.name).join(', ');
    throw new OffpeakError('NOT_FOUND', `There is no job type "${name}". The job types are: ${known}.`);
  }
  const type = await offpeak.jobTypes.set(name, { alerts: edit(before.alerts) }, { by: operator() });
  print(type, describe([type]));
}

function describe(types: JobType[]): string[] {
  return table([
    ['JOB TYPE', 'LIMITS', 'ATTEMPTS', 'PRIORITY', 'DURATION', 'ALERTS'],
    ...types.map((type) => [
      type.name,
      limitWords(type).join(', ') || null,
      type.maxAttempts,
      type.defaultPriority,
      type.defaultDurationSeconds && duration(type.defaultDurationSeconds * 1000),
      type.alerts.map((alert) => `${alert.address}${alert.onlyFailures ? ' (failures)' : ''}`).join(', ') || null,
    ]),
  ]);
}
