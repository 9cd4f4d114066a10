import { isDeepStrictEqual } from 'node:util';
import type { Sql } from '../../db/connection/sql.js';
import { wakeGroupsAfter } from '../../db/queries/groups.js';
import { addVersion, readEntryRows, replaceEntryRows, type EntryRow } from '../../db/queries/profiles.js';
import { updateTaskType, type TaskTypeRow } from '../../db/queries/task-types.js';
import { DAYS, type Day, type ProfileEntry } from '../model/profile-entry.js';
import { inReadingOrder } from '../rules/profiles/days-and-times.js';
import { withoutBlanks } from '../rules/profiles/parse-profile.js';
import type { Change } from '../runtime/change.js';

export async function readProfile(sql: Sql, taskType: string): Promise<ProfileEntry[]> {
  return (await readEntryRows(sql, taskType)).map(toEntry);
}

/** Saves a new version unless nothing differs, and returns the version now in force. The task type must be locked. */
export async function writeProfile(
  change: Change,
  type: TaskTypeRow,
  entries: ProfileEntry[],
  by: string | undefined,
): Promise<number> {
  const { sql, now } = change;
  const taskType = type.name;
  const before = await readProfile(sql, taskType);
  if (type.profile_version > 0 && isSameProfile(before, entries)) return type.profile_version;
  const version = type.profile_version + 1;
  await replaceEntryRows(sql, taskType, entries.map(toRow));
  const entries_json = JSON.stringify(entries);
  await addVersion(sql, taskType, { version, entries_json, changed_by: by ?? null, changed_ts: now });
  await updateTaskType(sql, taskType, { profile_version: version, edited_claim_number: type.claim_number });
  if (type.group_edition > 0) await wakeGroupsAfter(sql, taskType, 0);
  if (version > 1) {
    const message = `Profile version ${version}: ${describeEdit(before, entries)}.`;
    change.log({ type: 'profile.changed', taskType, by, message });
    change.announce('profile.changed', { taskType, version, by: by ?? null });
  }
  return version;
}

export function isSameProfile(a: readonly ProfileEntry[], b: readonly ProfileEntry[]): boolean {
  return isDeepStrictEqual(a.map(toRow), b.map(toRow));
}

export function describeEdit(before: ProfileEntry[], after: ProfileEntry[]): string {
  const named = (entries: ProfileEntry[], { name }: ProfileEntry): ProfileEntry[] =>
    entries.filter((entry) => entry.name === name);
  const written = after
    .filter((entry) => !isSameProfile(named(before, entry), [entry]))
    .map((entry) => `${named(before, entry).length > 0 ? 'changed' : 'added'} "${entry.name}"`);
  const removed = before.filter((entry) => named(after, entry).length === 0).map(({ name }) => `removed "${name}"`);
  return [...written, ...removed].join(', ') || 'reordered';
}

function toRow(entry: ProfileEntry): EntryRow {
  const { from, until, when, maxPerSecond, maxPerMinute, maxPer, maxRunning, perGroup, groups, reservePercent } = entry;
  const limits = JSON.stringify({ maxPerSecond, maxPerMinute, maxPer, maxRunning, perGroup, groups, reservePercent });
  const days = Object.fromEntries(DAYS.map((day) => [day, Number(entry.days?.includes(day) ?? true)]));
  return {
    name: entry.name,
    start_time: entry.start ?? null,
    end_time: entry.end ?? null,
    ...(days as Record<Day, number>),
    max_per_hour: entry.maxPerHour ?? null,
    max_per_sess: entry.maxPerSession ?? null,
    max_per_day: entry.maxPerDay ?? null,
    spread: Number(entry.spread ?? false),
    default_priority: entry.defaultPriority ?? null,
    block_size: entry.blockSize ?? null,
    entry_rank: entry.rank ?? null,
    conditions_json: JSON.stringify({ from, until, when }),
    limits_json: limits === '{}' ? null : limits,
  };
}

function toEntry(row: EntryRow): ProfileEntry {
  const days = DAYS.filter((day) => row[day]);
  return withoutBlanks({
    name: row.name,
    days: days.length < 7 ? inReadingOrder(days) : null,
    start: row.start_time,
    end: row.end_time,
    ...(JSON.parse(row.conditions_json) as Pick<ProfileEntry, 'from' | 'until' | 'when'>),
    rank: row.entry_rank,
    maxPerSession: row.max_per_sess,
    maxPerHour: row.max_per_hour,
    maxPerDay: row.max_per_day,
    ...(JSON.parse(row.limits_json ?? '{}') as Partial<ProfileEntry>),
    spread: row.spread ? true : null,
    defaultPriority: row.default_priority,
    blockSize: row.block_size,
  }) as ProfileEntry;
}
