import { setTimeout as sleep } from 'node:timers/promises';
import { faultOf, rethrow } from '../connection/database-error.js';
import type { DriverError } from '../connection/fault.js';
import { Mutex } from '../connection/mutex.js';
import type { Channel, Dialect, Sql } from '../connection/sql.js';
import { readFaithfully } from '../dialects/mysql/callers-channel.js';
import { NO_ROW_LIMIT } from '../dialects/mysql/session.js';
import { channelOver, CONTROL, type IdColumns } from '../dialects/postgres/channel.js';
import { notOpen, type Answer, type Link } from './link.js';

type Send = Link['send'];

/** What is known of the installation that the statements are for. */
export interface Place {
  over(channel: Channel): Sql;
  ids: IdColumns;
}

/** "SAVEPOINT can only be used in transaction blocks", and "SAVEPOINT does not exist". */
const NO_TRANSACTION = { postgres: '25P01', mysql: 1305 };

const turns = new WeakMap<object, Mutex>();

/** Each checks that a transaction is open, and evens out what the application's connection does otherwise than ours. */
const JOINS: Record<Dialect, (send: Send, turn: Mutex, place: Place) => Channel | Promise<Channel>> = {
  mysql: joinMysql,
  postgres: joinPostgres,
  sqlite: joinSqlite,
};

export async function channelInto(link: Link, place: Place): Promise<Channel> {
  const turn = turns.get(link.connection) ?? new Mutex();
  turns.set(link.connection, turn);
  const send: Send = async (statement, wantsRows) => {
    if (link.hasEnded?.()) throw notOpen();
    return link.send(statement, wantsRows).catch((error: DriverError) => {
      if (error.code === NO_TRANSACTION.postgres) throw notOpen();
      if (error.errno === NO_TRANSACTION.mysql && statement === 'RELEASE SAVEPOINT offpeak_open') throw notOpen();
      // It would never get the lock, so it must not look like a conflict that waiting resolves.
      if (error.code === 'SQLITE_BUSY_SNAPSHOT') return rethrow(new Error(STALE));
      return rethrow(error);
    });
  };
  return JOINS[link.dialect](send, turn, place);
}

const STALE =
  'another connection has written since this transaction first read. ' +
  'Try it again, and begin it with a write or as IMMEDIATE.';

function inTurns(send: Send, turn: Mutex): Channel {
  return {
    rows: (statement) => turn.run(async () => (await send(statement, true)).rows),
    write: async (statement) => {
      const { changes, insertId = 0 } = await turn.run(() => send(statement, false));
      return { changes, insertId };
    },
  };
}

async function joinMysql(send: Send, turn: Mutex): Promise<Channel> {
  const { rows } = await turn.run(async () => {
    // Outside a transaction the first succeeds too, and each write would commit by itself.
    await send('SAVEPOINT offpeak_open', false);
    await send('RELEASE SAVEPOINT offpeak_open', false);
    return send(`SELECT @@character_set_results = 'utf8mb4' AND @@sql_select_limit = ${NO_ROW_LIMIT} AS fit`, true);
  });
  const channel = inTurns(send, turn);
  if (Number((rows[0] as { fit?: number } | undefined)?.fit) === 1) return channel;
  const read = async (text: string): Promise<unknown[]> => (await send(text, true)).rows;
  return { ...channel, rows: (statement) => turn.run(() => readFaithfully(read, statement)) };
}

/** As in a Sequelize transaction, a statement that fails undoes only itself. Not every library can send three at once. */
function joinPostgres(send: Send, turn: Mutex, { ids }: Place): Channel {
  let hasSavepoint = false;
  const guarded = async (statement: string, wantsRows: boolean): Promise<Answer> => {
    hasSavepoint ||= /^\s*SAVEPOINT\b/i.test(statement);
    if (hasSavepoint || CONTROL.test(statement)) return send(statement, wantsRows);
    await send('SAVEPOINT offpeak_statement', false);
    try {
      return await send(statement, wantsRows);
    } catch (error) {
      await send('ROLLBACK TO offpeak_statement', false);
      throw error;
    } finally {
      await send('RELEASE offpeak_statement', false);
    }
  };
  return channelOver(turn, ids, async (statement, wantsRows) => {
    const { rows, changes } = await guarded(statement, wantsRows);
    return { rows, rowCount: changes };
  });
}

/**
 * Libraries begin without the write lock, and SQLite refuses it at once to a transaction that has read. So it is taken
 * first. The driver would wait with the event loop blocked, in vain if the lock is held by a cycle of this process.
 */
async function joinSqlite(send: Send, turn: Mutex, place: Place): Promise<Channel> {
  const sql = place.over(inTurns(send, new Mutex()));
  await turn.run(async () => {
    const [{ timeout } = { timeout: 0 }] = await sql.query<{ timeout: number }>('PRAGMA busy_timeout');
    const giveUpAt = performance.now() + timeout;
    for (;;) {
      await sql.query('PRAGMA busy_timeout = 0');
      try {
        return await sql.execute('DELETE FROM {settings} WHERE 0');
      } catch (error) {
        // The check that follows explains a missing table.
        if (/no such table/.test((error as Error).message)) return;
        if (faultOf(error) !== 'conflict' || performance.now() > giveUpAt) throw error;
      } finally {
        await sql.query('PRAGMA busy_timeout = ?', [timeout]);
      }
      await sleep(1 + Math.random() * 8);
    }
  });
  return inTurns(send, turn);
}
