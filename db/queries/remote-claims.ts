import type { Sql } from '../connection/sql.js';
import { deleteByKeys, insertIfAbsent } from './bulk.js';

type RemoteClaimRow = {
  token: string;
  handout_json: string;
  /** Every task has its result. Otherwise a claim that is gone was taken back. */
  finished: number;
  expires_ts: number;
};

const REMOVED_AT_ONCE = 500;

export async function insertRemoteClaim(sql: Sql, row: RemoteClaimRow): Promise<void> {
  await insertIfAbsent(sql, 'offpeak_remote_claims', row);
}

export async function readRemoteClaim(sql: Sql, token: string): Promise<RemoteClaimRow | undefined> {
  return (await sql.query<RemoteClaimRow>('SELECT * FROM {offpeak_remote_claims} WHERE token = ?', [token]))[0];
}

export async function updateRemoteClaim(sql: Sql, token: string, finished: boolean, expiresAt: number): Promise<void> {
  const text = 'UPDATE {offpeak_remote_claims} SET finished = ?, expires_ts = ? WHERE token = ?';
  await sql.execute(text, [Number(finished), expiresAt, token]);
}

/** False if there may be more. */
export async function removeExpiredRemoteClaims(sql: Sql, now: number): Promise<boolean> {
  const text = 'SELECT token FROM {offpeak_remote_claims} WHERE expires_ts < ? ORDER BY expires_ts LIMIT ?';
  const keys = (await sql.query<{ token: string }>(text, [now, REMOVED_AT_ONCE])).map(({ token }) => [token]);
  if (keys.length > 0) await deleteByKeys(sql, 'offpeak_remote_claims', ['token'], keys);
  return keys.length < REMOVED_AT_ONCE;
}
