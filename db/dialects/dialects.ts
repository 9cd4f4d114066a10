import type { Dialect, Sql } from '../connection/sql.js';
import type { SqlDialect } from './dialect.js';
import { mysql } from './mysql/dialect.js';
import { postgres } from './postgres/dialect.js';
import { sqlite } from './sqlite/dialect.js';

const DIALECTS: Record<Dialect, SqlDialect> = { mysql, postgres, sqlite };

export const PRODUCTS = 'PostgreSQL, MySQL, MariaDB or SQLite';

export function dialectOf(sql: Sql): SqlDialect {
  return DIALECTS[sql.dialect];
}

/** By the scheme of a URL, or by Sequelize's name for it. */
export function dialectNamed(alias: string): SqlDialect | undefined {
  return Object.values(DIALECTS).find(({ aliases }) => aliases.includes(alias));
}
