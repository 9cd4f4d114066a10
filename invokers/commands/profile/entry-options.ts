import { InvalidArgumentError, type Command } from 'commander';
import type { ProfileEntry, ProfileEntryInput } from '../../../core/index.js';
import { parseDays, parseTime } from '../../../core/rules/profiles/days-and-times.js';
import { integer, orNone, withNulls, type OrNone } from '../../terminal/option-values.js';

type Conditions = NonNullable<ProfileEntry['when']>;

export type EntryFlags = { [Name in Exclude<keyof ProfileEntry, 'name'>]?: OrNone<ProfileEntry[Name]> };

export function withEntryFlags(command: Command): Command {
  const time = checked(parseTime, 'a time such as 07:00 or 7am');
  return command
    .option('--days <days>', 'such as Mon-Fri, sat-wed or thu,fri', checked(parseDays, 'days such as Mon-Fri'))
    .option('--start <time>', 'such as 7am or 07:00', time)
    .option('--end <time>', 'at or before the start, it is on the next day', time)
    .option('--max-per-hour <n>', 'starts in any 60 minutes', orNone(integer))
    .option('--max-per-session <n>', 'starts in one cycle', orNone(integer))
    .option('--max-per-day <n>', 'starts in any 24 hours', orNone(integer))
    .option('--spread', "space the hour's starts evenly")
    .option('--no-spread', 'stop doing so')
    .option('--rank <n>', 'of the entries that match, the highest is active', orNone(integer))
    .option('--from <date>', 'the first date, such as 2027-01-31', orNone(String))
    .option('--until <date>', 'the last date', orNone(String))
    .option('--when <condition>', 'such as "load<2" or "freeMemoryMb>=500"; may be repeated', condition)
    .option('--default-priority <n>', 'of tasks enqueued while the entry is active', orNone(integer))
    .option('--block-size <n>', 'items for one run of a task that works in blocks', orNone(integer));
}

export function applyFlags(entry: ProfileEntry, flags: EntryFlags): ProfileEntryInput {
  const fields = Object.entries({ ...entry, ...withNulls(flags) });
  return Object.fromEntries(fields.filter(([, value]) => value !== null));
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
