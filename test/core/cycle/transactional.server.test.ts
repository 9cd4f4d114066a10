import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { test } from '../../support/fixtures.js';
import { query } from '../../support/mysql-databases.js';
import * as postgres from '../../support/postgres-databases.js';
import { named, recordingQueue } from '../../support/recording-queue.js';

async function loseConnection(database: string, sql): Promise<void> {
  if (sql.dialect === 'postgres') {
    const [{ pid }] = await sql.query('SELECT pg_backend_pid() AS pid');
    return void (await postgres.query(database, 'SELECT pg_terminate_backend($1, 60000)', [pid]));
  }
  const [{ id }] = await sql.query('SELECT CONNECTION_ID() AS id');
  await query(database, 'KILL ?', [id]);
}

test('a transactional task may outlast the limit on idle connections', async ({ open }) => {
  const { queue, ran } = recordingQueue({
    guarantee: 'transactional',
    run: async ({ sql }) => {
      const [limit, second] =
        sql.dialect === 'postgres' ? ['idle_in_transaction_session_timeout', 1000] : ['wait_timeout', 1];
      await sql.execute(`SET SESSION ${limit} = ${second}`);
      await sleep(1800);
      await sql.execute(`SET SESSION ${limit} = DEFAULT`);
    },
  });
  await open({ queues: [queue] });
  await queue.enqueue(named('a'));
  expect((await queue.runCycle()).succeeded).toBe(1);
  expect(ran).toEqual(['a']);
});

test('one that loses its connection on every run uses an attempt', async ({ open, database }) => {
  const { queue, ran } = recordingQueue({
    guarantee: 'transactional',
    run: ({ sql }) => loseConnection(database, sql),
  });
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue(named('a'));
  await queue.runCycle();
  expect(ran).toHaveLength(4);
  expect(await offpeak.jobs.tasks(job.id)).toMatchObject([{ state: 'pending', attempts: 1 }]);
});

test.for([
  ['cancel', { state: 'cancelled' }],
  ['close', { state: 'pending', attempts: 0 }],
])('one that has lost its connection is not run again after %s', async ([call, task], { open, database }) => {
  const { queue, ran } = recordingQueue({
    guarantee: 'transactional',
    run: async ({ sql, jobId }) => {
      if (call === 'close') void offpeak.close();
      else await other.jobs.cancel(jobId).then(() => sleep(250));
      await loseConnection(database, sql);
    },
  });
  const [offpeak, other] = [await open({ queues: [queue] }), await open()];
  const job = await queue.enqueue(named('a'));
  await queue.runCycle();
  expect(ran).toEqual(['a']);
  expect(await other.jobs.tasks(job.id)).toMatchObject([task]);
});
