import type { ProfileEntry } from '../../../core/model/profile-entry.js';

type Entries = readonly ProfileEntry[];

/** Without `before` it was added, and without `after` removed. */
export interface EntryChange {
  name: string;
  before?: ProfileEntry;
  after?: ProfileEntry;
}

/** The same for entries that differ only in the order of their fields. */
function textOf(entry: ProfileEntry | undefined): string {
  const fields = Object.entries(entry ?? {}).filter(([, value]) => value !== undefined);
  return JSON.stringify(fields.sort(([a], [b]) => a.localeCompare(b)));
}

export function sameEntries(a: Entries, b: Entries): boolean {
  return a.length === b.length && a.every((entry, at) => textOf(entry) === textOf(b[at]));
}

/** Entries are matched by name. */
export function changesBetween(from: Entries, to: Entries): EntryChange[] {
  const named = (entries: Entries, name: string): ProfileEntry | undefined => entries.find((one) => one.name === name);
  return [...new Set([...from, ...to].map(({ name }) => name))]
    .map((name) => ({ name, before: named(from, name), after: named(to, name) }))
    .filter(({ before, after }) => textOf(before) !== textOf(after));
}

/** Makes `changes` to entries that someone else has edited meanwhile. Of one entry, only the changed fields are set. */
export function applyChanges(entries: Entries, changes: readonly EntryChange[]): ProfileEntry[] {
  return changes.reduce(
    (result, { name, before, after }) => {
      const at = result.findIndex((entry) => entry.name === name);
      if (!after) return result.filter((entry) => entry.name !== name);
      if (at < 0) return [...result, after];
      if (!before) return result.with(at, after);
      const edited = (Object.keys({ ...before, ...after }) as (keyof ProfileEntry)[])
        .filter((field) => JSON.stringify(before[field]) !== JSON.stringify(after[field]))
        .map((field) => [field, after[field]]);
      return result.with(at, { ...result[at], ...Object.fromEntries(edited) });
    },
    [...entries],
  );
}
