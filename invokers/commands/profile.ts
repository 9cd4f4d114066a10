import type { Command } from 'commander';
import { OffpeakError, type Offpeak, type ProfileEntryInput } from '../../core/index.js';
import { withInstallation } from '../installation/installation.js';
import { messageOf, UsageError } from '../terminal/exit.js';
import { dateTime, oneLine, table } from '../terminal/format.js';
import { print } from '../terminal/output.js';
import { readText } from '../terminal/read-input.js';
import { describeLimits, drawProfile } from './profile/draw-profile.js';
import { applyFlags, withEntryFlags, withoutGroup, type EntryFlags } from './profile/entry-options.js';
import { saveProfile } from './profile/save-profile.js';
import { argumentOf, ownerOf, subjectOf, titleOf, withSubject, type Subject } from './profile/subject.js';

interface SaveFlags {
  dryRun?: boolean;
  quota?: string;
}

const ENTRY: [string, string] = ['entry', "the entry's name"];

export function register(program: Command): void {
  const profile = program.command('profile').description('show and edit the weekly limits of a task type or a quota');
  const editing = (name: string, description: string, next: [string, string]): Command =>
    withSubject(profile.command(name).description(description), next).option(
      '--dry-run',
      'show the week and the forecasts that would result, and save nothing',
    );

  const show = withSubject(profile.command('show', { isDefault: true }))
    .description('draw the week (the default); of all, if none is named')
    .action((name: string | undefined, { quota }: SaveFlags) => {
      const [subject] = (name ?? quota) === undefined ? [] : subjectOf(show);
      return withInstallation(async ({ offpeak }) => {
        if (!subject) return showAll(offpeak);
        const { profile: entries } = await ownerOf(offpeak, subject).get(subject.name);
        print(entries, drawProfile(titleOf(subject), entries, offpeak));
      });
    });

  const set = withEntryFlags(
    editing('set', 'add an entry, or change the fields given; the value none clears a field', ENTRY),
  ).action(() => {
    const [subject, name] = subjectOf(set);
    const { dryRun, ...flags } = set.opts<EntryFlags & SaveFlags>();
    delete flags.quota;
    if (Object.keys(flags).every((flag) => flag === 'group' || flag === 'perGroup')) {
      throw new UsageError('Give a field to set, such as --max-per-hour 200.');
    }
    return withInstallation(({ offpeak }) =>
      saveProfile(offpeak, subject, dryRun, (entries) => {
        const before = entries.find((entry) => entry.name === name);
        const after = applyFlags(before ?? { name }, flags);
        return before ? entries.map((entry) => (entry === before ? after : entry)) : [...entries, after];
      }),
    );
  });

  const remove = editing('remove', 'remove an entry', ENTRY)
    .option('--group <name>', "only this group's own limits")
    .action(() => {
      const [subject, name] = subjectOf(remove);
      const { dryRun, group } = remove.opts<SaveFlags & { group?: string }>();
      const missing = (what: string): Error =>
        new OffpeakError(
          'NOT_FOUND',
          `${titleOf(subject)} has no ${what}. See: offpeak profile show ${argumentOf(subject)}`,
        );
      return withInstallation(({ offpeak }) =>
        saveProfile(offpeak, subject, dryRun, (entries) => {
          const found = entries.find((entry) => entry.name === name);
          if (!found) throw missing(`entry "${name}"`);
          if (group === undefined) return entries.filter((entry) => entry !== found);
          if (!Object.hasOwn(found.groups ?? {}, group)) throw missing(`limits for "${group}" in "${name}"`);
          return entries.map((entry) => (entry === found ? withoutGroup(entry, group) : entry));
        }),
      );
    });

  const replace = editing('import', 'replace the whole profile', [
    'file',
    'a JSON array of entries, or - for standard input',
  ]).action(async () => {
    const [subject, file] = subjectOf(replace);
    const entries = parseJson(await readText(file), file);
    return withInstallation(({ offpeak }) =>
      saveProfile(offpeak, subject, replace.opts<SaveFlags>().dryRun, () => entries),
    );
  });

  const asJson = withSubject(profile.command('export'))
    .description('print the profile as JSON that import reads')
    .action(() => {
      const [subject] = subjectOf(asJson);
      return withInstallation(async ({ offpeak }) => {
        const { profile: entries } = await ownerOf(offpeak, subject).get(subject.name);
        print(entries, JSON.stringify(entries, null, 2));
      });
    });

  const history = withSubject(profile.command('history'))
    .description('list the saved versions, and who saved them')
    .action(() => {
      const [subject] = subjectOf(history);
      return withInstallation(({ offpeak }) => printHistory(offpeak, subject));
    });

  const restore = editing('restore', 'go back to an earlier version', ['version', 'from the history']).action(() => {
    const [subject, version] = subjectOf(restore);
    if (!/^\d+$/.test(version)) throw new UsageError('Give the version as a whole number.');
    return withInstallation(async ({ offpeak }) => {
      const versions = await ownerOf(offpeak, subject).profileHistory(subject.name);
      const saved = versions.find((item) => item.version === Number(version));
      if (saved) return saveProfile(offpeak, subject, restore.opts<SaveFlags>().dryRun, () => saved.entries);
      throw new OffpeakError(
        'NOT_FOUND',
        `There is no version ${version}. See: offpeak profile history ${argumentOf(subject)}`,
      );
    });
  });
}

async function showAll(offpeak: Offpeak): Promise<void> {
  const types = await offpeak.taskTypes.list();
  const quotas = (await offpeak.quotas.list()).map(({ name, profile }) => ({
    name: titleOf({ name, isQuota: true }),
    profile,
  }));
  const drawings = [...types, ...quotas].map(({ name, profile }, at) => [
    at > 0 && '',
    drawProfile(name, profile, offpeak),
  ]);
  print(Object.fromEntries(types.map((type) => [type.name, type.profile])), drawings);
}

function parseJson(text: string, file: string): ProfileEntryInput[] {
  try {
    return JSON.parse(text) as ProfileEntryInput[];
  } catch (error) {
    throw new OffpeakError('INVALID_FILE', `${file} is not JSON: ${messageOf(error)}`);
  }
}

async function printHistory(offpeak: Offpeak, subject: Subject): Promise<void> {
  const versions = await ownerOf(offpeak, subject).profileHistory(subject.name);
  const rows = versions.map(({ version, createdAt, by, entries }) => {
    const summary = entries.map((entry) => `${entry.name} (${describeLimits(entry)})`).join('; ');
    return [version, dateTime(createdAt, offpeak.timeZone), by, oneLine(summary, 200) || 'none'];
  });
  print(versions, table([['VERSION', 'SAVED', 'BY', 'ENTRIES'], ...rows]));
}
