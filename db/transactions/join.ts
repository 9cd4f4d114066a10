// Loaded only for a transaction that is not of the Sequelize that Offpeak itself uses.
import type { Driver } from '../connection/driver.js';
import type { Channel, Sql } from '../connection/sql.js';
import { dialectNamed } from '../dialects/dialects.js';
import { isSequelizeTransaction, type AnyTransaction } from './any-transaction.js';
import { channelInto, type Place } from './channels.js';
import { findLink } from './find-link.js';
import { elsewhere, notOpen } from './link.js';
import { checkSameDatabase } from './same-database.js';

export interface Joined {
  channel: Channel;
  /** The same for all who are handed this transaction. */
  connection: object;
}

interface Own extends Place {
  sql: Sql;
  driver: Driver;
}

/** Throws unless the transaction is open, and on our database. */
export async function join(transaction: AnyTransaction, own: Own): Promise<Joined> {
  const joined = await reach(transaction, own);
  await checkSameDatabase(own.over(joined.channel), own.sql);
  return joined;
}

async function reach(transaction: AnyTransaction, own: Own): Promise<Joined> {
  const { sql, driver } = own;
  const checkDialect = (name: string): void => {
    if (dialectNamed(name)?.name !== sql.dialect) throw elsewhere(`${name}, not ${sql.dialect}`);
  };
  if (isSequelizeTransaction(transaction)) {
    if (transaction.finished) throw notOpen();
    checkDialect(transaction.sequelize.getDialect());
    return { channel: driver.within(transaction), connection: transaction };
  }
  const link = await findLink(transaction);
  checkDialect(link.dialect);
  return { channel: await channelInto(link, own), connection: link.connection };
}
