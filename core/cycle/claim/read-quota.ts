import type { QuotaRow } from '../../../db/queries/quotas.js';
import type { SignalValues } from '../../model/profile-entry.js';
import { DAY } from '../../model/time.js';
import { boundsOf, lengthsOf } from '../../rules/limits/bounds.js';
import { Timetable } from '../../rules/profiles/timetable.js';
import type { QuotaState } from '../../rules/quotas/quota-state.js';
import type { Spender } from '../../rules/quotas/turns.js';
import type { Runtime } from '../../runtime/runtime.js';
import { readSignals } from '../../runtime/signals.js';
import { entriesOfQuota } from '../../settings/stored-quotas.js';
import { readUse, type OpenClaim, type ScopeUse } from './ledgers.js';

export interface StoredQuota extends QuotaState, ScopeUse {
  row: QuotaRow;
}

export async function readQuota(
  row: QuotaRow,
  { timetable, signals }: { timetable: Timetable; signals: SignalValues },
  claims: readonly OpenClaim[],
  now: number,
): Promise<StoredQuota> {
  const { name, ledger_json: json, profile_version: version } = row;
  // Costs are in no history, so a day is always counted: a window that an edit adds begins with what that knows.
  const lengths = [...new Set([...lengthsOf(timetable.entries), DAY])];
  const entry = timetable.activeAt(now, signals);
  return {
    row,
    name,
    isDefined: version > 0,
    timetable,
    signals,
    entry,
    bounds: boundsOf(entry ?? {}),
    spenders: JSON.parse(row.spenders_json ?? '[]') as Spender[],
    ...(await readUse({ id: `quota ${name}`, json, version, lengths }, claims, now)),
  };
}

/** For those that hold no lock, and so may call the application's signals. */
export async function lookAtQuota(
  runtime: Runtime,
  row: QuotaRow,
  claims: readonly OpenClaim[],
  now: number,
): Promise<StoredQuota> {
  const timetable = new Timetable(entriesOfQuota(row), runtime.zone);
  return readQuota(row, { timetable, signals: await readSignals(runtime, timetable.signalNames) }, claims, now);
}
