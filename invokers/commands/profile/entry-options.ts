import { InvalidArgumentError, Option, type Command } from 'commander';
import type { ProfileEntry, ProfileEntryInput } from '../../../core/index.js';
import { limitFields, type Limits } from '../../../core/model/limits.js';
import { parseDays, parseTime } from '../../../core/rules/profiles/days-and-times.js';
import { withoutBlanks } from '../../../core/rules/profiles/parse-profile.js';
import { UsageError } from '../../terminal/exit.js';
import { changeWindows, withLimitFlags, type LimitFlags } from '../../terminal/limit-options.js';
import { integer, orNone, withNulls, type OrNone } from '../../terminal/option-values.js';

type Conditions = NonNullable<ProfileEntry['when']>;

type Plain = Exclude<keyof ProfileEntry, keyof Limits | 'name' | 'perGroup' | 'groups'>;

export type EntryFlags = LimitFlags & { [Name in Plain]?: OrNone<ProfileEntry[Name]> } & {
  perGroup?: true;
  group?: string;
};

export function withEntryFlags(command: Command): Command {
  const time = checked(parseTime, 'a time such as 07:00 or 7am');
  command
    .option('--days <days>', 'such as Mon-Fri, sat-wed or thu,fri', checked(parseDays, 'days such as Mon-Fri'))
    .option('--start <time>', 'such as 7am or 07:00', time)
    .option('--end <time>', 'at or before the start, it is on the next day', time);
  return withLimitFlags(command)
    .addOption(new Option('--per-group', 'the limits given are those of each group by itself').conflicts('group'))
    .option('--group <name>', 'the limits given are those of this group, in place of --per-group')
    .option('--reserve-percent <n>', 'the share of each window that is kept for urgent jobs', orNone(percent))
    .option('--spread', "space the hour's starts evenly")
    .option('--no-spread', 'stop doing so')
    .option('--rank <n>', 'of the entries that match, the highest is active', orNone(integer))
    .option('--from <date>', 'the first date, such as 2027-01-31', orNone(String))
    .option('--until <date>', 'the last date', orNone(String))
    .option('--when <condition>', 'such as "load<2" or "freeMemoryMb>=500"; may be repeated', condition)
    .option('--default-priority <n>', 'of tasks enqueued while the entry is active', orNone(integer))
    .option('--block-size <n>', 'items for one run of a task that works in blocks', orNone(integer));
}

export function applyFlags(entry: ProfileEntry, { perGroup, group, ...flags }: EntryFlags): ProfileEntryInput {
  if (!perGroup && group === undefined) return changed(entry, flags);
  const other = Object.keys(flags).find((name) => !(name in limitFields));
  if (other) throw new UsageError(`A group has only limits on windows and --max-running. Set "${other}" by itself.`);
  if (group === undefined) return { ...entry, perGroup: changed(entry.perGroup ?? {}, flags) };
  // A group's own limits replace all of `perGroup`, so they begin as a copy. With none left, that applies again.
  const groups = new Map(Object.entries(entry.groups ?? {}));
  const limits = changed(groups.get(group) ?? entry.perGroup ?? {}, flags);
  if (Object.keys(limits).length === 0) return withoutGroup(entry, group);
  return { ...entry, groups: Object.fromEntries(groups.set(group, limits)) };
}

export function withoutGroup(entry: ProfileEntry, group: string): ProfileEntry {
  const others = Object.entries(entry.groups ?? {}).filter(([name]) => name !== group);
  return { ...entry, groups: Object.fromEntries(others) };
}

function changed<Fields extends Limits>(before: Fields, flags: LimitFlags): Fields {
  return withoutBlanks({
    ...before,
    ...withNulls(flags),
    maxPer: changeWindows(before.maxPer, flags.maxPer),
  }) as Fields;
}

function percent(text: string): number {
  if (/^\d+(\.\d+)?%?$/.test(text)) return parseFloat(text);
  throw new InvalidArgumentError('Give a number from 0 to 100.');
}

function checked<Value>(read: (text: string) => Value | undefined, expected: string): (text: string) => OrNone<Value> {
  return orNone((text) => {
    const value = read(text);
    if (value === undefined) throw new InvalidArgumentError(`Give ${expected}.`);
    return value;
  });
}

function condition(text: string, earlier?: OrNone<Conditions>): OrNone<Conditions> {
  if (text === 'none') return text;
  const [, signal, sign, value] = /^\s*(\w+)\s*(<|>=)\s*(-?\d+(?:\.\d+)?)\s*$/.exec(text) ?? [];
  if (!signal) throw new InvalidArgumentError('Write "SIGNAL<NUMBER" or "SIGNAL>=NUMBER", in quotes.');
  const others = typeof earlier === 'object' ? earlier : {};
  return { ...others, [signal]: { ...others[signal], [sign === '<' ? 'below' : 'atLeast']: Number(value) } };
}
