import type { Sql } from '../../connection/sql.js';
import type { Concern, ServerFacts } from '../dialect.js';

const LONG_TRANSACTION_SECONDS = 600;

export async function readServerFacts(sql: Sql): Promise<ServerFacts> {
  const [{ version = '', encoding = '', autovacuum = '' } = {}] = await sql.query<Record<string, string>>(
    `SELECT current_setting('server_version') AS version, current_setting('server_encoding') AS encoding,
       current_setting('autovacuum') AS autovacuum`,
  );
  const concerns = await findLongTransaction(sql, LONG_TRANSACTION_SECONDS);
  if (autovacuum !== 'on') {
    const message = 'autovacuum is off, so the tables will grow and cycles will slow down.';
    concerns.push({ message, remedy: 'Set autovacuum to on.' });
  }
  if (encoding !== 'UTF8' && encoding !== 'SQL_ASCII') {
    const message = `The database's encoding is ${encoding}, so text with other characters will be refused.`;
    concerns.push({ message, remedy: "Use a database that was created with ENCODING 'UTF8'." });
  }
  return { product: 'PostgreSQL', version: version.replace(/ .*/, ''), oldest: [14, 0], maxPacket: Infinity, concerns };
}

/** The oldest transaction that keeps dead rows from being removed. Another role's shows only with pg_read_all_stats. */
export async function findLongTransaction(sql: Sql, seconds: number): Promise<Concern[]> {
  const rows = await sql.query<{ pid: number; minutes: number }>(
    `SELECT pid, FLOOR(EXTRACT(EPOCH FROM now() - xact_start) / 60) AS minutes FROM pg_stat_activity
     WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()
       AND COALESCE(backend_xmin, backend_xid) IS NOT NULL AND xact_start < now() - ? * INTERVAL '1 second'
     ORDER BY xact_start LIMIT 1`,
    [seconds],
  );
  return rows.map(({ pid, minutes }) => ({
    message: `A transaction has been open for ${minutes} minutes. Until it ends, dead rows pile up and cycles slow down.`,
    remedy: `Find process ${pid} in pg_stat_activity, and end its transaction if it is not needed.`,
  }));
}
