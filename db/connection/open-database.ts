import type { Sequelize } from 'sequelize';
import { dialectNamed, PRODUCTS } from '../dialects/dialects.js';
import { invalidUrl } from '../dialects/invalid-url.js';
import { OffpeakError } from '../offpeak-error.js';
import { rethrow } from './database-error.js';
import { Database } from './database.js';
import type { OpenOptions } from './driver.js';

export async function openDatabase(source: string | Sequelize, options: OpenOptions): Promise<Database> {
  if (typeof source === 'string') {
    const dialect = dialectNamed(/^(\w+):/.exec(source)?.[1] ?? '');
    if (!dialect) throw invalidUrl(`is not for ${PRODUCTS}`);
    return new Database(dialect, options.prefix, await dialect.open(source, options).catch(rethrow));
  }
  const name = source.getDialect();
  const dialect = dialectNamed(name);
  if (!dialect) throw new OffpeakError('INVALID_ARGUMENT', `Offpeak runs on ${PRODUCTS}, not on ${name}.`);
  return new Database(dialect, options.prefix, await dialect.borrow(source, options).catch(rethrow));
}
