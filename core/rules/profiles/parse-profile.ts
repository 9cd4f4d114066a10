import * as z from 'zod';
import { count, parse, positiveCount, priority } from '../../model/arguments.js';
import { OffpeakError } from '../../model/error.js';
import { checkWindows, limitFields, writtenWindows } from '../../model/limits.js';
import type { ProfileEntry } from '../../model/profile-entry.js';
import { HOUR } from '../../model/time.js';
import { parseDays, parseTime } from './days-and-times.js';
import { findOverlaps } from './overlaps.js';

const MAX_ENTRIES = 500;
const MAX_GROUPS = 1000;

function readWith<Input, Output>(read: (input: Input) => Output | undefined, expected: string) {
  return (input: Input, context: z.RefinementCtx): Output => {
    const value = read(input);
    if (value === undefined) context.addIssue(`cannot read ${JSON.stringify(input)}; write ${expected}`);
    return value as Output;
  };
}

const time = z.string().transform(readWith(parseTime, 'a time such as 07:00 or 7am'));
const signalRange = z
  .strictObject({ atLeast: z.number().optional(), below: z.number().optional() })
  .refine(({ atLeast, below }) => (atLeast ?? below) !== undefined, 'give atLeast, below or both')
  .refine(({ atLeast = -Infinity, below = Infinity }) => atLeast < below, 'atLeast must be less than below');

const groupLimits = z.strictObject(limitFields).partial().superRefine(checkWindows);

// The order of these fields is the order in which entries are stored, compared and shown.
export const entrySchema = z
  .strictObject({
    name: z.string().trim().min(1).max(100),
    days: z
      .union([z.string(), z.array(z.string())])
      .transform(readWith(parseDays, 'days such as Mon-Fri or ["thu", "fri"], or leave it out for every day')),
    start: time,
    end: time,
    from: z.iso.date('expected a date such as 2027-01-31'),
    until: z.iso.date('expected a date such as 2027-01-31'),
    when: z.record(z.string().regex(/^\w{1,64}$/), signalRange),
    rank: priority,
    maxPerSession: count,
    ...limitFields,
    perGroup: groupLimits,
    groups: z
      .record(z.string(), groupLimits)
      .refine((groups) => Object.keys(groups).length <= MAX_GROUPS, `name at most ${MAX_GROUPS} groups`),
    reservePercent: z.number().min(0).max(100),
    spread: z.boolean(),
    defaultPriority: priority,
    blockSize: positiveCount,
  })
  .partial()
  .refine(({ from, until }) => !from || !until || from <= until, '"until" is before "from"')
  .refine(
    (entry) => !entry.spread || writtenWindows(entry).some(({ windowMs }) => windowMs === HOUR),
    '"spread" needs "maxPerHour"',
  )
  .refine(
    (entry) => !entry.reservePercent || writtenWindows(entry).length > 0,
    '"reservePercent" needs a limit on a window, such as "maxPerHour"',
  )
  .superRefine(checkWindows);

/** Checks a profile as people write it, and returns it in the one form in which it is stored. */
export function parseProfile(input: unknown): ProfileEntry[] {
  const entries = parseEntries(input);
  const overlaps = findOverlaps(entries);
  return overlaps.length > 0 ? refuse(overlaps.slice(0, 5).join('\n')) : entries;
}

/** Like `parseProfile`, but lets entries overlap. */
export function parseEntries(input: unknown): ProfileEntry[] {
  if (!Array.isArray(input)) return refuse('A profile is an array of entries.');
  if (input.length > MAX_ENTRIES) return refuse(`A profile may have ${MAX_ENTRIES} entries, not ${input.length}.`);
  const entries = input.map(parseEntry);
  const repeated = entries.find(({ name }, at) => entries.findIndex((other) => other.name === name) < at);
  return repeated ? refuse(`Two entries are named "${repeated.name}". Give each its own name.`) : entries;
}

function parseEntry(input: unknown, at: number): ProfileEntry {
  const given = typeof input === 'object' && input && !Array.isArray(input) ? withoutBlanks(input) : input;
  const label = (given as { name?: unknown } | null)?.name;
  const subject = `Entry ${at + 1}${typeof label === 'string' ? ` ("${label}")` : ''} is not valid`;
  const entry = { name: `entry ${at + 1}`, ...parse(entrySchema, given, subject, 'INVALID_PROFILE') };
  if (entry.days?.length === 7) delete entry.days;
  if (!entry.spread) delete entry.spread;
  for (const field of ['when', 'maxPer', 'perGroup', 'groups'] as const)
    if (Object.keys(entry[field] ?? {}).length === 0) delete entry[field];
  return entry;
}

export function withoutBlanks<Fields extends object>(fields: Fields): { [Name in keyof Fields]?: Fields[Name] & {} } {
  return Object.fromEntries(
    Object.entries(fields).filter(([, value]) => value !== null && value !== undefined),
  ) as never;
}

function refuse(message: string): never {
  throw new OffpeakError('INVALID_PROFILE', message);
}
