import { createTally, fromCallers, numbered, runNamedStep, secondsFor } from './steps.js';

const CREATE = 'CREATE TABLE entries (n INTEGER NOT NULL)';
const SELECT = 'SELECT n FROM entries';

function expectEachOnce(rows, tasks) {
  const tally = createTally(tasks);
  rows.forEach(tally.record);
  tally.expectEachRanOnce();
}

async function openPool(url, size) {
  if (url.startsWith('mysql')) {
    const pool = (await import('mysql2/promise')).createPool({ uri: url, connectionLimit: size });
    return { query: async (text) => (await pool.query(text))[0], end: () => pool.end() };
  }
  const pool = new (await import('pg')).Pool({ connectionString: url, max: size });
  return { query: async (text) => (await pool.query(text)).rows, end: () => pool.end() };
}

await runNamedStep({
  /** The bare driver with autocommit: one statement, and one commit, for each row. */
  async bare({ url, tasks, concurrency }) {
    const { query, end } = await openPool(url, concurrency);
    await query(CREATE);
    await Promise.all(numbered(concurrency).map(() => query(SELECT)));
    const insert = ({ n }) => query(`INSERT INTO entries (n) VALUES (${n})`);
    const seconds = await secondsFor(() => fromCallers(concurrency, numbered(tasks), insert));
    expectEachOnce(await query(SELECT), tasks);
    await end();
    return { seconds };
  },

  async asTasks({ url, tasks, concurrency }) {
    const { z } = await import('zod');
    const { connect, defineQueue } = await import('../../dist/core/index.js');
    const { drainQueue, LIMITED } = await import('./offpeak-queue.js');
    const queue = defineQueue({
      name: 'insert',
      schema: z.object({ n: z.number() }),
      guarantee: 'transactional',
      concurrency,
      profile: [LIMITED],
      run: async ({ data, sql }) => void (await sql.execute('INSERT INTO entries (n) VALUES (?)', [data.n])),
    });
    const offpeak = await connect({ database: url, timeZone: 'UTC', queues: [queue] });
    const { query, end } = await openPool(url, 1);
    await query(CREATE);
    await queue.enqueue(numbered(tasks));
    const seconds = await secondsFor(() => drainQueue(queue, tasks));
    expectEachOnce(await query(SELECT), tasks);
    await end();
    await offpeak.close();
    return { seconds };
  },
});
