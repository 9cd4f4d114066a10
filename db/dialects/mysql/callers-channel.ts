import type { Connection, ResultSetHeader, TypeCast } from 'mysql2';
import type { QueryTypes, Sequelize, Transaction } from 'sequelize';
import { rethrow, toDatabaseError } from '../../connection/database-error.js';
import type { Channel } from '../../connection/sql.js';
import { NO_ROW_LIMIT } from './session.js';

interface Insides {
  sequelize: Sequelize;
  connection: Connection;
  finished?: string;
}

/** Runs statements in a Sequelize transaction. `ours` is the instance that is known to read values faithfully. */
export function callersChannel(transaction: Transaction, ours: Sequelize): Channel {
  if ((transaction as unknown as Insides).sequelize === ours) return directChannel(transaction);
  // Through its own Sequelize, which must learn that a deadlock has ended the transaction.
  const inside = transaction as unknown as Insides;
  const { sequelize } = inside;
  const options = { transaction, logging: false as const, raw: true, retry: { max: 0 } };
  const mayGarble = sequelize !== ours && sequelize.getDialect() === 'mysql';
  const read = async (sql: string): Promise<unknown[]> =>
    (await inside.connection.promise().query({ sql, typeCast: bigintsAsNumbers }))[0] as unknown[];
  return {
    rows: (statement) =>
      (mayGarble && !inside.finished
        ? readFaithfully(read, statement)
        : sequelize.query(statement, { ...options, type: 'SELECT' as QueryTypes.SELECT })
      ).catch(rethrow),
    write: async (statement) => {
      // This type gives both numbers for any statement. Other types' results depend on its first words.
      const type = 'INSERT' as QueryTypes.INSERT;
      const [insertId, changes] = await sequelize.query(statement, { ...options, type }).catch(rethrow);
      return { changes, insertId: Number(insertId) };
    },
  };
}

/** Sequelize's `query` would cost as much again as a small statement. */
function directChannel(transaction: Transaction): Channel {
  const inside = transaction as unknown as Insides;
  const send = (statement: string): Promise<unknown> =>
    new Promise((resolve, reject) => {
      if (inside.finished) throw toDatabaseError(new Error('the transaction has ended.'));
      inside.connection.query(statement, (error, result) => {
        if (!error) return resolve(result);
        const fail = (): void => reject(toDatabaseError(error));
        // The server has ended the transaction. Unless Sequelize knows, later statements would commit one by one.
        if (error.code === 'ER_LOCK_DEADLOCK') transaction.rollback().then(fail, fail);
        else fail();
      });
    });
  return {
    rows: (statement) => send(statement) as Promise<unknown[]>,
    write: async (statement) => {
      const { affectedRows, insertId } = (await send(statement)) as ResultSetHeader;
      return { changes: affectedRows, insertId: Number(insertId) };
    },
  };
}

export const bigintsAsNumbers: TypeCast = (field, next) => {
  if (field.type !== 'LONGLONG') return next();
  const digits = field.string();
  return digits === null ? null : Number(digits);
};

/** The application's connection may be set to latin1, or to few rows. It is left as it was. */
export async function readFaithfully(read: Channel['rows'], statement: string): Promise<unknown[]> {
  const [, rows] = await Promise.all([
    read(`SET @offpeak_charset = @@character_set_results, character_set_results = utf8mb4,
      @offpeak_limit = @@sql_select_limit, sql_select_limit = ${NO_ROW_LIMIT}`),
    read(statement),
    read('SET character_set_results = @offpeak_charset, sql_select_limit = @offpeak_limit'),
  ]);
  return rows;
}
