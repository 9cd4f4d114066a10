import type { Connection, SslOptions } from 'mysql2';
import type { Options, Sequelize } from 'sequelize';
import { toDatabaseError } from '../../connection/database-error.js';
import type { Driver, PoolOptions } from '../../connection/driver.js';
import type { DriverError } from '../../connection/fault.js';
import { OffpeakError } from '../../offpeak-error.js';
import { createSequelize } from '../create-sequelize.js';
import { MysqlDriver } from './driver.js';
import { isFitToShare, setUpSession } from './session.js';
import { applicationsTls, defaultTls, mysqlWith, tlsAdvice } from './tls.js';
import { parseUrl, type Server } from './url.js';

export async function openMysql(url: string, options: PoolOptions): Promise<Driver> {
  return openPool(parseUrl(url), options);
}

/** If the application's connections are not set as we need them, we open our own to the same server. */
export async function borrowMysql(sequelize: Sequelize, options: PoolOptions): Promise<Driver> {
  const driver = new MysqlDriver(sequelize, { ownsPool: false });
  if (sequelize.getDialect() === 'mysql' && (await isFitToShare(driver))) return driver;
  const config = sequelize.config as unknown as Options;
  const { host, port, username, password, database } = { ...config, ...(config.replication || undefined)?.write };
  const { ssl, socketPath } = (config.dialectOptions ?? {}) as {
    ssl?: SslOptions | string | boolean;
    socketPath?: string;
  };
  const tls = ssl ? applicationsTls(ssl) : defaultTls(socketPath);
  return openPool({ host, port: Number(port), username, password, database, socketPath, tls }, options);
}

async function openPool({ socketPath, tls, ...server }: Server, { poolSize }: PoolOptions): Promise<Driver> {
  const sequelize = createSequelize({
    ...server,
    dialect: 'mysql',
    dialectModule: mysqlWith(tls),
    // Saves a connection that only asks for the version, and a statement that only sets the zone.
    databaseVersion: '8.0.0',
    keepDefaultTimezone: true,
    hooks: { afterConnect: (connection) => setUpSession(connection as Connection) },
    pool: { max: poolSize },
    dialectOptions: {
      socketPath,
      charset: 'utf8mb4',
      // Sequelize's own typeCast is a call for every value read.
      typeCast: true,
      // If the server's host vanishes, the system would otherwise notice after two hours.
      keepAliveInitialDelay: 10_000,
    },
  });
  const pool = sequelize.connectionManager;
  try {
    pool.releaseConnection(await pool.getConnection({ type: 'write' }));
  } catch (error) {
    await sequelize.close();
    const advice = tlsAdvice(tls, (error as DriverError).parent?.code);
    const cause = toDatabaseError(error).message + (advice ? `. ${advice}` : '');
    throw new OffpeakError('DATABASE_ERROR', `Cannot open "${server.database}" on ${server.host}. ${cause}`);
  }
  return new MysqlDriver(sequelize, { ownsPool: true });
}
