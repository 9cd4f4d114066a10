import type { Client, QueryResult } from 'pg';
import { rethrow, toDatabaseError } from '../../connection/database-error.js';
import { Mutex } from '../../connection/mutex.js';
import type { Channel } from '../../connection/sql.js';
import { ABORTED } from './diagnose.js';
import { textLiteral, valueReaders } from './values.js';

/** Sends a statement, and gives its result. */
type Send = (statement: string, wantsRows: boolean) => Promise<{ rows: unknown[]; rowCount: number | null }>;

/** By table, the column that counts up, or null if none does. */
export type IdColumns = Map<string, string | null>;

const turns = new WeakMap<object, Mutex>();

/** The results of statements that are sent together. Nothing is prepared, so a pooler may change the connection. */
async function sendAll(client: Client, text: string): Promise<QueryResult[]> {
  // With its own promise, `pg` would keep each statement and result in memory until V8's next full collection.
  const results = await new Promise<QueryResult>((resolve, reject) => {
    client.query({ text, types: valueReaders(client) }, (error, answer) => (error ? reject(error) : resolve(answer)));
  }).catch(rethrow);
  // The server answers the COMMIT of an aborted transaction with no error.
  if (text.startsWith('COMMIT') && results.command === 'ROLLBACK') throw toDatabaseError(new Error(ABORTED));
  return [results].flat();
}

export async function sendOne(client: Client, text: string): Promise<QueryResult> {
  return (await sendAll(client, text)).at(-1) as QueryResult;
}

/** One call may need several statements, so the calls on a connection take turns. */
export function channelOver(client: object, ids: IdColumns, send: Send): Channel {
  const turn = turns.get(client) ?? new Mutex();
  turns.set(client, turn);
  return {
    rows: (statement) => turn.run(async () => (await send(statement, true)).rows),
    write: (statement) =>
      turn.run(async () => {
        if (/^\s*(ALTER|DROP)\b/i.test(statement)) ids.clear();
        const table = tableOfOneRow(statement);
        const id = table && (ids.has(table) ? ids.get(table) : await findIdColumn(table, ids, send));
        const { rowCount, rows } = await send(
          id ? `${statement.replace(/;\s*$/, '')}\nRETURNING ${id} AS id` : statement,
          Boolean(id),
        );
        return { changes: rowCount ?? 0, insertId: Number((rows[0] as { id?: number } | undefined)?.id ?? 0) };
      }),
  };
}

const INSERT = /^\s*INSERT\s+INTO\s+((?:"[^"]*"|[\w.])+)/i;

/** The table, if this inserts one row and returns nothing. */
function tableOfOneRow(statement: string): string | undefined {
  const table = INSERT.exec(statement)?.[1];
  if (!table) return undefined;
  for (const [token] of statement.matchAll(/'[^']*'|\)\s*,\s*\(|\bRETURNING\b|;\s*\S/gi)) {
    if (!token.startsWith("'")) return undefined;
  }
  return table;
}

async function findIdColumn(table: string, ids: IdColumns, send: Send): Promise<string | null> {
  const { rows } = await send(
    `SELECT (SELECT quote_ident(attname) FROM pg_attribute WHERE attrelid = t AND attnum > 0 AND NOT attisdropped
       AND pg_get_serial_sequence(t::text, attname) IS NOT NULL ORDER BY attnum LIMIT 1) AS name
     FROM to_regclass(${textLiteral(table)}) t WHERE t IS NOT NULL`,
    true,
  );
  const [found] = rows as { name: string | null }[];
  if (found) ids.set(table, found.name);
  return found?.name ?? null;
}

export const CONTROL = /^\s*(SAVEPOINT|RELEASE|ROLLBACK|COMMIT|SET)\b/i;

/**
 * Runs statements in a transaction that an application's code shares. As on the other databases, one that fails undoes
 * only itself. That costs a savepoint, which is spared once the sender has set one of its own.
 */
export function sharedChannel(client: Client, ids: IdColumns, checkOpen: () => void): Channel {
  let hasSavepoint = false;
  return channelOver(client, ids, async (statement) => {
    checkOpen();
    hasSavepoint ||= /^\s*SAVEPOINT\b/i.test(statement);
    if (hasSavepoint || CONTROL.test(statement)) return sendOne(client, statement);
    const release = 'RELEASE offpeak_statement';
    try {
      return (await sendAll(client, `SAVEPOINT offpeak_statement; ${statement}\n; ${release}`)).at(-2) as QueryResult;
    } catch (error) {
      // There is no savepoint if the transaction had failed before, or the statement cannot be parsed.
      await sendAll(client, `ROLLBACK TO offpeak_statement; ${release}`).catch(() => undefined);
      throw error;
    }
  });
}
