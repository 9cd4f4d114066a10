import { isDeepStrictEqual } from 'node:util';
import { addVersion } from '../../db/queries/profiles.js';
import { ensureQuota, lockQuotas, readAllQuotas, updateQuota, versionsKey } from '../../db/queries/quotas.js';
import type { QuotaRow } from '../../db/queries/quotas.js';
import { wakeWorkers } from '../../db/queries/wake-workers.js';
import type { ProfileEntry } from '../model/profile-entry.js';
import { foundQuota } from '../model/quota.js';
import type { Change } from '../runtime/change.js';
import type { Runtime } from '../runtime/runtime.js';
import { describeEdit } from './stored-profile.js';

export function entriesOfQuota({ entries_json }: QuotaRow): ProfileEntry[] {
  return JSON.parse(entries_json) as ProfileEntry[];
}

export function hasProfile(row: QuotaRow, entries: readonly ProfileEntry[]): boolean {
  return row.profile_version > 0 && isDeepStrictEqual(entriesOfQuota(row), entries);
}

/** Saves a new version unless nothing differs. The quota must be locked. */
export async function writeQuota(
  change: Change,
  row: QuotaRow,
  entries: ProfileEntry[],
  by: string | undefined,
): Promise<void> {
  if (hasProfile(row, entries)) return;
  const { sql, now } = change;
  const [quota, version, entries_json] = [row.name, row.profile_version + 1, JSON.stringify(entries)];
  await updateQuota(sql, quota, { entries_json, profile_version: version });
  await addVersion(sql, versionsKey(quota), { version, entries_json, changed_by: by ?? null, changed_ts: now });
  await wakeWorkers(sql);
  if (version === 1 && by === 'code') return;
  const message = `The quota "${quota}", version ${version}: ${describeEdit(entriesOfQuota(row), entries)}.`;
  change.log({ type: 'quota.changed', by, message });
  change.announce('quota.changed', { quota, version, by: by ?? null });
}

/** Stores the quotas that the code defines, and a row for each that it only spends. It writes only what differs. */
export async function registerQuotas(runtime: Runtime, defined: ReadonlyMap<string, ProfileEntry[]>): Promise<void> {
  const { sql } = runtime.database;
  const spent = [...runtime.clients.values()].flatMap(({ settings }) => Object.keys(settings.spends ?? {}));
  const stored = await readAllQuotas(sql);
  for (const name of new Set([...defined.keys(), ...spent])) {
    const [row, entries] = [stored.find((one) => one.name === name), defined.get(name)];
    if (!row) await ensureQuota(sql, name);
    if (!entries && !row?.profile_version) {
      const message = `The quota "${name}" is not defined, so the tasks that spend it wait.`;
      runtime.logger?.warn({ event: 'quota.undefined', quota: name }, message);
    }
    if (!entries || (row && (row.profile_edited || hasProfile(row, entries)))) continue;
    await runtime.change(async (change) => {
      const locked = foundQuota(await lockQuotas(change.sql, [name]), name);
      if (!locked.profile_edited) await writeQuota(change, locked, entries, 'code');
    });
  }
}
