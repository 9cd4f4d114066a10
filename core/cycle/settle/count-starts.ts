import { readGroups, saveGroups, type GroupRow } from '../../../db/queries/groups.js';
import { lockJobTypes, readJobTypes } from '../../../db/queries/job-types.js';
import { lockQuotas } from '../../../db/queries/quotas.js';
import { lockTaskType, updateByName, updateTaskType } from '../../../db/queries/task-types.js';
import { addCharge, countedScopes, newestTerms, type Charges, type ScopeKind } from '../../rules/limits/charges.js';
import { COARSE, Ledger } from '../../rules/limits/ledger.js';
import type { Change } from '../../runtime/change.js';

/**
 * Moves the starts of claims that have finished to the ledgers of their scopes, which it locks in a claim's order. The
 * time is read after each lock, since a ledger takes starts that are later than that for those of a wrong clock.
 */
export async function countStarts(change: Change, finished: readonly Charges[]): Promise<void> {
  const { sql } = change;
  const count = async (
    kind: ScopeKind,
    table: string,
    row: { name: string; ledger_json: string | null },
  ): Promise<void> => {
    // Its limits may be gone since the claim, and its ledger with them.
    if (row.ledger_json === null) return;
    const { now } = change;
    const ledger = new Ledger(row.ledger_json, newestTerms(finished, `${kind} ${row.name}`).version, now);
    for (const charges of finished) addCharge(ledger, charges, `${kind} ${row.name}`, now, false);
    await updateByName(sql, table, row.name, { ledger_json: ledger.toStored() });
  };
  // One settlement is of one task type.
  const groups = countedScopes(finished, 'group');
  const isTypeCounted = countedScopes(finished, 'type').length > 0;
  const type = (isTypeCounted || groups.length > 0) && (await lockTaskType(sql, finished[0]?.taskType ?? ''));
  if (type) {
    if (isTypeCounted) await count('type', 'task_types', type);
    const unusedMs = finished.reduce((sum, { spread }) => sum + (spread?.unusedMs ?? 0), 0);
    if (unusedMs > 0) await updateTaskType(sql, type.name, { spread_ts: type.spread_ts - unusedMs });
    const rows = (await readGroups(sql, type.name, groups)).map((row) => countInGroup(row, finished, change.now));
    await saveGroups(sql, type.name, ['ledger_json', 'expires_ts'], rows);
  }
  const jobTypes = countedScopes(finished, 'job-type');
  if (jobTypes.length > 0) {
    await lockJobTypes(sql, jobTypes);
    for (const row of await readJobTypes(sql))
      if (jobTypes.includes(row.name)) await count('job-type', 'job_types', row);
  }
  for (const row of await lockQuotas(sql, countedScopes(finished, 'quota')))
    await count('quota', 'offpeak_quotas', row);
}

function countInGroup(row: GroupRow, finished: readonly Charges[], now: number): GroupRow {
  const id = `group ${row.group_key}` as const;
  const { version, limits } = newestTerms(finished, id);
  const ledger = new Ledger(row.ledger_json, version, now, COARSE);
  if (ledger.version === version) ledger.track(Object.keys(limits).map(Number));
  for (const charges of finished) addCharge(ledger, charges, id, now, false);
  return { ...row, ledger_json: ledger.toStored(), expires_ts: ledger.expiresAt };
}
