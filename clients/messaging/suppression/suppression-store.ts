import { hash } from 'node:crypto';
import type { Sql, SqlValue } from '../../../core/index.js';
import { addressKey, oneLine } from '../address.js';

/** An address that gets no mail. */
export interface Suppression {
  id: number;
  address: string;
  /** Null stops all mail to the address. */
  list: string | null;
  reason: string | null;
  createdAt: Date;
}

export type NewSuppression = Omit<Suppression, 'id'> & { byLink?: boolean };

/** A field that is absent matches all. */
interface Match {
  addresses?: readonly string[];
  list?: string | null;
  byLink?: true;
  belowId?: number;
}

interface Row {
  id: number;
  address: string;
  list_name: string;
  reason: string | null;
  created_ts: number;
}

const MAX_KEY_LENGTH = 191;
const MAX_REASON_LENGTH = 500;
/** In place of NULL, which a unique index lets repeat. */
const ALL_MAIL = '';

/** An address can be longer than an index allows. */
export function keyOf(address: string): string {
  const key = addressKey({ address });
  return key.length > MAX_KEY_LENGTH ? hash('sha256', key) : key;
}

export function storedReason(text: string): string | null {
  return oneLine(text).slice(0, MAX_REASON_LENGTH) || null;
}

/** Returns how many were new. */
export async function insertSuppressions(sql: Sql, added: readonly NewSuppression[]): Promise<number> {
  const rows = added.map(({ address, list, reason, createdAt, byLink = false }) => [
    keyOf(address),
    list ?? ALL_MAIL,
    address,
    reason,
    createdAt.getTime(),
    byLink,
  ]);
  const text = `INSERT INTO {offpeak_suppressions} (address_key, list_name, address, reason, created_ts, by_link)
    VALUES ? {on conflict address_key, list_name keep}`;
  return (await sql.execute(text, [rows])).changes;
}

/** From then on the recipient's link cannot undo it. */
export async function takeOverSuppression(sql: Sql, { address, list, reason }: NewSuppression): Promise<void> {
  const [where, values] = conditions({ addresses: [address], list });
  const text = `UPDATE {offpeak_suppressions} SET by_link = 0, reason = COALESCE(?, reason) WHERE ${where}`;
  await sql.execute(text, [reason, ...values]);
}

export async function deleteSuppression(
  sql: Sql,
  match: Match & Required<Pick<Match, 'addresses' | 'list'>>,
): Promise<boolean> {
  const [where, values] = conditions(match);
  return (await sql.execute(`DELETE FROM {offpeak_suppressions} WHERE ${where}`, values)).changes > 0;
}

/** The newest so many, or else all in any order. */
export async function readSuppressions(sql: Sql, match: Match, newest?: number): Promise<Suppression[]> {
  const [where, values] = conditions(match);
  const text = `SELECT id, address, list_name, reason, created_ts FROM {offpeak_suppressions} WHERE ${where}`;
  // "+ 0" keeps a planner from walking the whole table in order, where an address has a few rows.
  const order = `ORDER BY id${match.addresses ? ' + 0' : ''} DESC LIMIT ?`;
  const rows = await (newest ? sql.query<Row>(`${text} ${order}`, [...values, newest]) : sql.query<Row>(text, values));
  return rows.map(({ id, address, list_name, reason, created_ts }) => ({
    id,
    address,
    list: list_name === ALL_MAIL ? null : list_name,
    reason,
    createdAt: new Date(created_ts),
  }));
}

function conditions({ addresses, list, byLink, belowId }: Match): [string, SqlValue[]] {
  const terms = Object.entries({
    'address_key IN (?)': addresses?.map(keyOf),
    'list_name = ?': list === null ? ALL_MAIL : list,
    'by_link = ?': byLink,
    'id < ?': belowId,
  }).filter(([, value]) => value !== undefined);
  return [terms.map(([term]) => term).join(' AND ') || '1 = 1', terms.map(([, value]) => value)];
}
