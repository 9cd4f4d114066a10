import type { Sql } from '../../../db/connection/sql.js';
import { readCharges } from '../../../db/queries/claims.js';
import { HISTORY_MS, type HistoryRow } from '../../../db/queries/start-history.js';
import { SECOND } from '../../model/time.js';
import type { Use } from '../../rules/limits/allowance.js';
import { isCounted, useOf, type Charges, type ScopeId } from '../../rules/limits/charges.js';
import { Ledger } from '../../rules/limits/ledger.js';
import type { Step } from '../../rules/limits/window.js';

/** An open row of the history is counted at most this far ahead. */
const OPEN_MS = 35 * SECOND;

export interface OpenClaim {
  taskType: string;
  number: number;
  size: number;
  charges: Charges | undefined;
}

/** Read it after taking the locks of the scopes: a claim's starts move to their ledgers under those. */
export async function readOpenClaims(sql: Sql): Promise<OpenClaim[]> {
  return (await readCharges(sql)).map(({ task_type, claim_number, size, charges_json }) => ({
    taskType: task_type,
    number: claim_number,
    size,
    charges: charges_json === null ? undefined : (JSON.parse(charges_json) as Charges),
  }));
}

interface StoredScope {
  id: ScopeId;
  json: string | null;
  version: number;
  /** The windows that its limits name. */
  lengths: readonly number[];
  /** Its starts since a time, for a window that is new, and the limit that each had in such a window. */
  history?: { read(after: number): Promise<HistoryRow[]>; limitOf(row: HistoryRow, length: number): number };
}

export interface ScopeUse {
  use: Use;
  /** The ledger, if it must be stored again. Only who holds the scope's lock may do that. */
  revised: string | null | undefined;
}

export async function readUse(scope: StoredScope, claims: readonly OpenClaim[], now: number): Promise<ScopeUse> {
  const { id, json, version, lengths, history } = scope;
  const ledger = new Ledger(json, version, now);
  const knowsMore = [...ledger.windows.keys()].some((length) => length > HISTORY_MS);
  const fromHistory = lengths.filter((length) => !ledger.windows.has(length) && !(knowsMore && length > HISTORY_MS));
  const rows = history && fromHistory.length > 0 ? await history.read(now - Math.max(...fromHistory)) : [];
  const charged = claims.filter(({ charges }) => charges && isCounted(charges, id));
  const isCharged = (row: HistoryRow): boolean =>
    charged.some(({ taskType, number }) => row.claim_number === number && row.task_type === taskType);
  ledger.track(lengths, (length) => {
    if (!history || !fromHistory.includes(length)) return undefined;
    const stepOf = (row: HistoryRow): Step => {
      // A clock that was ahead may have counted it.
      const at = Math.min(row.counted_ts, row.closed ? now : now + OPEN_MS);
      return { from: Math.min(now, at), at, amount: row.starts, max: history.limitOf(row, length) };
    };
    return rows.filter((row) => row.counted_ts > now - length && !isCharged(row)).map(stepOf);
  });
  const revised = ledger.isChanged ? ledger.toStored() : undefined;
  const open = claims.flatMap(({ charges }) => charges ?? []);
  return { use: useOf(id, ledger, open, now), revised };
}
