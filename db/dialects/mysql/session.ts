// A host may give any setting any default. Our own connections are set, and an application's are only checked.
import type { Connection } from 'mysql2';
import type { Channel } from '../../connection/sql.js';

export const NO_ROW_LIMIT = '18446744073709551615';

// MariaDB has modes that change the grammar, or store '' as NULL.
const FOREIGN_MODES = 'ORACLE|MSSQL|EMPTY_STRING_IS_NULL';

const SETTINGS = {
  autocommit: '1',
  completion_type: 'NO_CHAIN',
  character_set_client: 'utf8mb4',
  character_set_results: 'utf8mb4',
  sql_select_limit: NO_ROW_LIMIT,
  sql_big_selects: '1',
  sql_safe_updates: '0',
  sql_auto_is_null: '0',
  unique_checks: '1',
};

const ASSIGNMENTS = [
  ...Object.entries(SETTINGS).map(([name, value]) => `${name} = ${value}`),
  'collation_connection = utf8mb4_general_ci',
  "time_zone = '+00:00'",
  `sql_mode = IF(CAST(@@sql_mode AS CHAR) REGEXP '${FOREIGN_MODES}', 'STRICT_TRANS_TABLES', @@sql_mode)`,
];

export async function setUpSession(connection: Connection): Promise<void> {
  const client = connection.promise();
  try {
    await client.query(`SET ${ASSIGNMENTS.join(', ')}`);
    await client.query('SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED');
  } catch (error) {
    connection.destroy();
    throw error;
  }
}

/** Whether statements on these connections mean what we take them to, and their values arrive unchanged. */
export async function isFitToShare(channel: Channel): Promise<boolean> {
  const settings = Object.keys(SETTINGS).map((name) => `@@${name} AS ${name}`);
  // MariaDB and MySQL each read one of the two comments.
  const [found = {}] = (await channel.rows(
    `SELECT ${settings.join(', ')}, @@sql_mode AS modes, CAST(5000000000 AS SIGNED) AS big
     /*M! , @@tx_isolation AS isolation */ /*!50720 , @@transaction_isolation AS isolation */`,
  )) as Record<string, unknown>[];
  return (
    found.big === 5_000_000_000 &&
    Object.entries(SETTINGS).every(([name, value]) => String(found[name]) === value) &&
    !new RegExp(FOREIGN_MODES).test(String(found.modes)) &&
    found.isolation !== 'READ-UNCOMMITTED'
  );
}
