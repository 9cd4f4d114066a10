import type { Sql } from '../connection/sql.js';
import { dialectOf } from '../dialects/dialects.js';
import { executeSoon, insertRowsSoon } from './bulk.js';
import type { Span } from './tasks.js';

export interface ClaimRow {
  token: string;
  task_type: string;
  claim_number: number;
  worker: string;
  guarantee: string;
  lease_ts: number;
  size: number;
  /** The tasks that have no result yet, as spans. */
  spans_json: string;
  /** Starts and successes that may not be in the tasks' own rows yet. */
  notes_json: string | null;
  /** What it has taken of the limits. Null if there are none. */
  charges_json: string | null;
  /** What its running tasks have last said of their progress. */
  progress_json: string | null;
}

export function spansOf(claim: ClaimRow): Span[] {
  return JSON.parse(claim.spans_json) as Span[];
}

function sizeOf(spans: readonly Span[]): number {
  return spans.reduce((sum, [, first, last]) => sum + last - first + 1, 0);
}

export async function insertClaim(sql: Sql, claim: Omit<ClaimRow, 'notes_json' | 'progress_json'>): Promise<void> {
  await insertRowsSoon(sql, 'claims', Object.keys(claim).join(', '), [Object.values(claim)]);
}

export async function lockClaim(sql: Sql, token: string, { unlessLocked = false } = {}): Promise<ClaimRow | undefined> {
  const skip = unlessLocked ? dialectOf(sql).syntax.skipLocked : '';
  return (await sql.query<ClaimRow>(`SELECT * FROM {claims} WHERE token = ? {for update} ${skip}`, [token]))[0];
}

/** A claim with no tasks left is deleted. */
export async function saveClaim(
  sql: Sql,
  token: string,
  spans: readonly Span[],
  leaseTs: number,
  chargesJson: string | null,
): Promise<void> {
  if (spans.length === 0) {
    await executeSoon(sql, 'DELETE FROM {claims} WHERE token = ?', [token]);
    return;
  }
  // The lease always changes, so that on a cluster this is a write that conflicts with a takeover.
  await sql.execute(
    `UPDATE {claims} SET spans_json = ?, size = ?, charges_json = ?,
       lease_ts = CASE WHEN lease_ts < ? THEN ? ELSE lease_ts + 1 END
     WHERE token = ?`,
    [JSON.stringify(spans), sizeOf(spans), chargesJson, leaseTs, leaseTs, token],
  );
}

/** False if the claim is gone. The number keeps a statement that a lost connection has delayed from undoing a later one. */
export async function saveNotes(sql: Sql, token: string, json: string, number: number): Promise<boolean> {
  const text = 'UPDATE {claims} SET notes_json = ?, note_number = ? WHERE token = ? AND note_number < ?';
  return (await sql.execute(text, [json, number, token, number])).changes > 0;
}

export function readClaims(sql: Sql): Promise<ClaimRow[]> {
  return sql.query('SELECT * FROM {claims}');
}

export async function expiredTokens(sql: Sql, now: number): Promise<string[]> {
  const rows = await sql.query<{ token: string }>('SELECT token FROM {claims} WHERE lease_ts <= ?', [now]);
  return rows.map(({ token }) => token);
}

export function readCharges(
  sql: Sql,
): Promise<Pick<ClaimRow, 'task_type' | 'claim_number' | 'size' | 'charges_json'>[]> {
  return sql.query('SELECT task_type, claim_number, size, charges_json FROM {claims}');
}

export async function readClaim(sql: Sql, token: string): Promise<ClaimRow | undefined> {
  return (await sql.query<ClaimRow>('SELECT * FROM {claims} WHERE token = ?', [token]))[0];
}

/** Throws if the server takes no writes. It changes and locks nothing. */
export async function checkWritable(sql: Sql): Promise<void> {
  await sql.execute("UPDATE {claims} SET size = 0 WHERE token = ''");
}
