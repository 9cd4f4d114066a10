import type { Client } from 'pg';
import type { Options, Sequelize } from 'sequelize';
import { faultOf, toDatabaseError } from '../../connection/database-error.js';
import type { Driver, OpenOptions } from '../../connection/driver.js';
import type { DriverError } from '../../connection/fault.js';
import { OffpeakError } from '../../offpeak-error.js';
import { createSequelize } from '../create-sequelize.js';
import { sendOne } from './channel.js';
import { PostgresDriver } from './driver.js';
import { loadPg } from './library.js';
import { quote } from './syntax.js';
import { parseUrl } from './url.js';
import { textLiteral } from './values.js';

const NO_TLS = /does not support SSL/;
/** pg_hba.conf may let an account in only with TLS, or only without. */
const NOT_LET_IN = '28000';

export async function openPostgres(url: string, { poolSize, prefix }: OpenOptions): Promise<Driver> {
  const { tls, schema, channelBinding, settings, ...server } = parseUrl(url);
  const dialectModule = loadPg(channelBinding);
  let failure: DriverError | undefined;
  for (const ssl of tls) {
    const sequelize = createSequelize({
      ...server,
      dialect: 'postgres',
      dialectModule,
      // Saves a connection that only asks for the version. And nothing is SET, since a pooler would pass it on to others.
      databaseVersion: '14.0.0',
      keepDefaultTimezone: true,
      pool: { max: poolSize },
      dialectOptions: { ...settings, ssl, clientMinMessages: 'ignore' },
    });
    try {
      return new PostgresDriver(sequelize, {
        ownsPool: true,
        prefix,
        schema: await findSchema(sequelize, prefix, schema),
      });
    } catch (error) {
      await sequelize.close();
      const cause = (error as DriverError).parent ?? (error as DriverError);
      if (!failure || !NO_TLS.test(cause.message)) failure = cause;
      if (!NO_TLS.test(cause.message) && cause.code !== NOT_LET_IN) break;
    }
  }
  const cause = toDatabaseError(failure).message + tlsAdvice(failure);
  throw new OffpeakError('DATABASE_ERROR', `Cannot open "${server.database}" on ${server.host}. ${cause}`);
}

export async function borrowPostgres(sequelize: Sequelize, { prefix }: OpenOptions): Promise<Driver> {
  const { schema, define } = (sequelize as unknown as { options: Options }).options;
  const found = await findSchema(sequelize, prefix, define?.schema ?? schema);
  return new PostgresDriver(sequelize, { ownsPool: false, prefix, schema: found });
}

/**
 * The schema that is named, or else the one on the search path that has the tables, or else the first there. Every
 * statement names it, because a caller's transaction or a pooler's connection may have another search path.
 */
async function findSchema({ connectionManager: pool }: Sequelize, prefix: string, named?: string): Promise<string> {
  const client = (await pool.getConnection({ type: 'write' })) as Client;
  const ask = async (query: string): Promise<string | undefined> =>
    ((await sendOne(client, query)).rows[0] as { name?: string } | undefined)?.name;
  try {
    if (!named) {
      const record = textLiteral(quote(`${prefix}offpeak_migrations`));
      const holder = `SELECT nspname FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE c.oid = to_regclass(${record})`;
      const found = await ask(`SELECT COALESCE((${holder}), current_schema()) AS name`);
      if (found) return found;
      throw new OffpeakError(
        'DATABASE_ERROR',
        'No schema on the search_path exists. Create one, or add schema=NAME to the URL.',
      );
    }
    const lookUp = `SELECT nspname AS name FROM pg_namespace WHERE oid = to_regnamespace(${textLiteral(quote(named))})`;
    if (await ask(lookUp)) return named;
    await sendOne(client, `CREATE SCHEMA IF NOT EXISTS ${quote(named)}`).catch((error: unknown) => {
      // Another process was first.
      if (faultOf(error) !== 'duplicate') throw error;
    });
    return named;
  } finally {
    pool.releaseConnection(client);
  }
}

function tlsAdvice(error: DriverError | undefined): string {
  if (NO_TLS.test(error?.message ?? '')) return '. Turn TLS on in the server, or take the TLS options out of the URL.';
  if (!/CERT|SIGNATURE/.test(error?.code ?? '')) return '';
  return (
    ". Give the server's CA in the URL as sslrootcert=FILE. With sslmode=verify-ca the host's name is not checked, " +
    'and with sslmode=require alone, nothing is.'
  );
}
