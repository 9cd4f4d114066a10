import type { Options, Sequelize } from 'sequelize';
import type { Driver } from '../../connection/driver.js';
import { createSequelize } from '../create-sequelize.js';
import { invalidUrl } from '../invalid-url.js';
import { createSqliteAdapter } from './adapter.js';
import { SqliteDriver } from './driver.js';

export async function openSqlite(url: string): Promise<Driver> {
  const storage = url.replace(/^sqlite:(\/\/)?/, '');
  if (!storage) throw invalidUrl('names no file');
  const { dialectModule, closeSpares } = createSqliteAdapter();
  const sequelize = createSequelize({
    dialect: 'sqlite',
    storage,
    dialectModule,
    transactionType: 'IMMEDIATE' as Options['transactionType'],
  });
  return SqliteDriver.open(sequelize, async () => {
    await sequelize.close();
    closeSpares();
  });
}

export function borrowSqlite(sequelize: Sequelize): Promise<Driver> {
  return SqliteDriver.open(sequelize);
}
