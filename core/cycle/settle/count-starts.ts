import type { Sql } from '../../../db/connection/sql.js';
import { lockJobTypes, readJobTypes } from '../../../db/queries/job-types.js';
import { lockTaskType, updateByName, updateTaskType } from '../../../db/queries/task-types.js';
import { addCharge, countedScopes, versionOf, type Charges, type ScopeKind } from '../../rules/limits/charges.js';
import { Ledger } from '../../rules/limits/ledger.js';

/** Moves the starts of claims that have finished to the ledgers of their scopes, which it locks in a claim's order. */
export async function countStarts(sql: Sql, finished: readonly Charges[], now: number): Promise<void> {
  const count = async (
    kind: ScopeKind,
    table: string,
    row: { name: string; ledger_json: string | null },
  ): Promise<void> => {
    // Its limits may be gone since the claim, and its ledger with them.
    if (row.ledger_json === null) return;
    const ledger = new Ledger(row.ledger_json, versionOf(finished, `${kind} ${row.name}`), now);
    for (const charges of finished) addCharge(ledger, charges, `${kind} ${row.name}`, now, false);
    await updateByName(sql, table, row.name, { ledger_json: ledger.toStored() });
  };
  for (const name of countedScopes(finished, 'type')) {
    const type = await lockTaskType(sql, name);
    if (!type) continue;
    await count('type', 'task_types', type);
    const unusedMs = finished.reduce((sum, { spread }) => sum + (spread?.unusedMs ?? 0), 0);
    if (unusedMs > 0) await updateTaskType(sql, name, { spread_ts: type.spread_ts - unusedMs });
  }
  const jobTypes = countedScopes(finished, 'job-type');
  if (jobTypes.length === 0) return;
  await lockJobTypes(sql, jobTypes);
  for (const row of await readJobTypes(sql)) if (jobTypes.includes(row.name)) await count('job-type', 'job_types', row);
}
