import { Sequelize } from 'sequelize';
import { onTestFinished } from 'vitest';
import { createSqliteAdapter } from '../../db/dialects/sqlite/adapter.js';

/** A Sequelize on the test's database that Offpeak did not open. It closes after the test. */
export function applicationsSequelize(database, mysqlOptions = {}) {
  const { dialectModule } = createSqliteAdapter();
  const sequelize = database.startsWith('sqlite:')
    ? new Sequelize({ dialect: 'sqlite', storage: database.slice('sqlite:'.length), logging: false, dialectModule })
    : new Sequelize(database, { logging: false, ...mysqlOptions });
  onTestFinished(() => sequelize.close());
  return sequelize;
}
