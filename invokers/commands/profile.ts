import type { Command } from 'commander';
import { OffpeakError, type Offpeak, type ProfileEntryInput } from '../../core/index.js';
import { withInstallation } from '../installation/installation.js';
import { messageOf, UsageError } from '../terminal/exit.js';
import { dateTime, oneLine, table } from '../terminal/format.js';
import { integer } from '../terminal/option-values.js';
import { print } from '../terminal/output.js';
import { readText } from '../terminal/read-input.js';
import { describeLimits, drawProfile } from './profile/draw-profile.js';
import { applyFlags, withEntryFlags, type EntryFlags } from './profile/entry-options.js';
import { saveProfile } from './profile/save-profile.js';

interface SaveFlags {
  dryRun?: boolean;
}

export function register(program: Command): void {
  const profile = program.command('profile').description("show and edit a task type's weekly limits");
  const editing = (name: string, description: string): Command =>
    profile
      .command(name)
      .description(description)
      .argument('<task-type>')
      .option('--dry-run', 'show the week and the forecasts that would result, and save nothing');

  profile
    .command('show', { isDefault: true })
    .description('draw the week (the default)')
    .argument('[task-type]', 'all of them, if none is named')
    .action((name: string | undefined) =>
      withInstallation(async ({ offpeak }) => {
        const types = name === undefined ? await offpeak.taskTypes.list() : [await offpeak.taskTypes.get(name)];
        const drawings = types.map((type, at) => [at > 0 && '', drawProfile(type.name, type.profile, offpeak)]);
        const byName = Object.fromEntries(types.map((type) => [type.name, type.profile]));
        print(name === undefined ? byName : types[0]?.profile, drawings);
      }),
    );

  withEntryFlags(editing('set', 'add an entry, or change the fields given; the value none clears a field'))
    .argument('<entry>', "the entry's name")
    .action((name: string, entryName: string, { dryRun, ...flags }: EntryFlags & SaveFlags) => {
      if (Object.keys(flags).every((flag) => flag === 'group' || flag === 'perGroup'))
        throw new UsageError('Give a field to set, such as --max-per-hour 200.');
      return withInstallation(({ offpeak }) =>
        saveProfile(offpeak, name, dryRun, (entries) => {
          const before = entries.find((entry) => entry.name === entryName);
          const after = applyFlags(before ?? { name: entryName }, flags);
          return before ? entries.map((entry) => (entry === before ? after : entry)) : [...entries, after];
        }),
      );
    });

  editing('remove', 'remove an entry')
    .argument('<entry>', "the entry's name")
    .action((name: string, entryName: string, { dryRun }: SaveFlags) =>
      withInstallation(({ offpeak }) =>
        saveProfile(offpeak, name, dryRun, (entries) => {
          const others = entries.filter((entry) => entry.name !== entryName);
          if (others.length < entries.length) return others;
          throw new OffpeakError('NOT_FOUND', `${name} has no entry "${entryName}". See: offpeak profile show ${name}`);
        }),
      ),
    );

  editing('import', 'replace the whole profile')
    .argument('<file>', 'a JSON array of entries, or - for standard input')
    .action(async (name: string, file: string, { dryRun }: SaveFlags) => {
      const entries = parseJson(await readText(file), file);
      return withInstallation(({ offpeak }) => saveProfile(offpeak, name, dryRun, () => entries));
    });

  profile
    .command('export')
    .description('print the profile as JSON that import reads')
    .argument('<task-type>')
    .action((name: string) =>
      withInstallation(async ({ offpeak }) => {
        const { profile: entries } = await offpeak.taskTypes.get(name);
        print(entries, JSON.stringify(entries, null, 2));
      }),
    );

  profile
    .command('history')
    .description('list the saved versions, and who saved them')
    .argument('<task-type>')
    .action((name: string) => withInstallation(({ offpeak }) => printHistory(offpeak, name)));

  editing('restore', 'go back to an earlier version')
    .argument('<version>', 'from the history', integer)
    .action((name: string, version: number, { dryRun }: SaveFlags) =>
      withInstallation(async ({ offpeak }) => {
        const saved = (await offpeak.taskTypes.profileHistory(name)).find((item) => item.version === version);
        if (saved) return saveProfile(offpeak, name, dryRun, () => saved.entries);
        throw new OffpeakError('NOT_FOUND', `There is no version ${version}. See: offpeak profile history ${name}`);
      }),
    );
}

function parseJson(text: string, file: string): ProfileEntryInput[] {
  try {
    return JSON.parse(text) as ProfileEntryInput[];
  } catch (error) {
    throw new OffpeakError('INVALID_FILE', `${file} is not JSON: ${messageOf(error)}`);
  }
}

async function printHistory(offpeak: Offpeak, name: string): Promise<void> {
  const versions = await offpeak.taskTypes.profileHistory(name);
  const rows = versions.map(({ version, createdAt, by, entries }) => {
    const summary = entries.map((entry) => `${entry.name} (${describeLimits(entry)})`).join('; ');
    return [version, dateTime(createdAt, offpeak.timeZone), by, oneLine(summary, 200) || 'none'];
  });
  print(versions, table([['VERSION', 'SAVED', 'BY', 'ENTRIES'], ...rows]));
}
