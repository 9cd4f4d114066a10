import { chunks } from '../../chunks.js';
import type { Sql } from '../../connection/sql.js';
import type { SqlDialect } from '../dialect.js';
import { defineTable } from '../table-definition.js';
import { WAKE_WORKERS } from './listen.js';
import { readServerFacts } from './server-facts.js';
import { BY_INDEX, quote, syntax } from './syntax.js';
import { readText } from './values.js';

/** Each claim or result leaves a dead row in these, so they keep room in each page and are vacuumed early. */
const OFTEN_REWRITTEN = ['task_types', 'job_types', 'jobs', 'task_ranges', 'claims', 'queue_stats'];
const STORAGE = 'WITH (fillfactor = 70, autovacuum_vacuum_scale_factor = 0.02, vacuum_truncate = false)';
/** A batch of results rewrites every row of a page at once. With room for that, no index is touched. */
const STORAGE_OF_TASKS = 'WITH (fillfactor = 50)';

export const postgres: SqlDialect = {
  name: 'postgres',
  aliases: ['postgres', 'postgresql'],
  singleWriter: false,
  sessions: {
    identify: 'SELECT pg_backend_pid() AS id, EXTRACT(EPOCH FROM pg_postmaster_start_time())::text AS server',
    interrupt: 'SELECT pg_cancel_backend(?)',
  },
  // It could, but a migration may try a statement and go on if that fails, which would abort the transaction.
  migratesInTransaction: false,
  errorAborts: true,
  updateReturns: true,
  syntax,
  readText,
  open: async (...given) => (await import('./open.js')).openPostgres(...given),
  borrow: async (...given) => (await import('./open.js')).borrowPostgres(...given),
  databaseName: 'current_database()::text',
  timeQuery: 'SELECT FLOOR(EXTRACT(EPOCH FROM clock_timestamp()) * 1000) AS now',
  wakeWorkers: WAKE_WORKERS,
  readServerFacts,

  async createTable(sql, table, mark) {
    if (await exists(sql, table.name)) return;
    const { parts, indexes } = defineTable(table, syntax);
    const name = `{${table.name}}`;
    // Statements that are sent together are one transaction.
    const statements = [
      `CREATE TABLE ${name} (${parts.join(', ')}) ${OFTEN_REWRITTEN.includes(table.name) ? STORAGE : table.name === 'tasks' ? STORAGE_OF_TASKS : ''}`,
      ...indexes.map((index) => `CREATE ${index.kind} ${index.name} ON ${name} ${index.columns}`),
      `COMMENT ON TABLE ${name} IS ?`,
    ];
    await sql.execute(statements.join('; '), [mark]).catch(async (error: unknown) => {
      // Another process may have been first. IF NOT EXISTS fails in that race too.
      if (!(await exists(sql, table.name))) throw error;
    });
  },

  tablesQuery: `SELECT relname AS name, obj_description(c.oid, 'pg_class') AS definition
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname = (parse_ident($$ {jobs} $$))[1]`,

  canReturnIds: async () => true,

  async insertIfAbsent(sql, table, row) {
    const text = `INSERT INTO {${table}} (${Object.keys(row).join(', ')}) VALUES (?) ON CONFLICT DO NOTHING`;
    return (await sql.execute(text, [Object.values(row)])).changes > 0;
  },

  async deleteByKeys(sql, table, columns, keys) {
    const text = `DELETE FROM {${table}} ${BY_INDEX} WHERE (${columns.map(quote).join()}) IN (?)`;
    let deleted = 0;
    for (const part of chunks(keys, 300)) deleted += (await sql.execute(text, [part])).changes;
    return deleted;
  },

  async deleteSome(sql, { table, where, values }, limit) {
    const some = `SELECT ctid FROM {${table}} ${BY_INDEX} WHERE ${where} LIMIT ?`;
    return (await sql.execute(`DELETE FROM {${table}} WHERE ctid = ANY (ARRAY(${some}))`, [...values, limit])).changes;
  },
};

async function exists(sql: Sql, table: string): Promise<boolean> {
  return (await sql.query(`SELECT 1 WHERE to_regclass($$ {${table}} $$) IS NOT NULL`)).length > 0;
}
