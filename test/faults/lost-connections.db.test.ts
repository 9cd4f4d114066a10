import { describe, expect, inject, onTestFinished } from 'vitest';
import { hasMariaDb, startMariaDb } from '../support/mariadb-server.js';
import { hasPostgres, startPostgres } from '../support/postgres-server.js';
import { items, named } from '../support/recording-queue.js';
import { startTcpProxy } from '../support/tcp-proxy.js';
import { effectsOf, GUARANTEES, NOT_LOCKING, ON_SQLITE, test } from './rig/fixtures.js';
import { repeated } from './rig/journal.js';

const TASKS = items('a', 6);
const NAMES = TASKS.map(({ name }) => name);
const [hasServer, startServer] =
  inject('dialect') === 'postgres' ? [hasPostgres, startPostgres] : [hasMariaDb, startMariaDb];
const NOTIFY = { notify: 'owner@example.edu' };

/** The clock never moves in these tests, so no lease runs out: the process itself must put things right. */
async function expectAllDoneOnce(offpeak, id: number, guarantee: string, journal): Promise<void> {
  const tasks = await offpeak.jobs.tasks(id);
  expect(tasks).toMatchObject(NAMES.map(() => ({ state: 'succeeded', attempts: 1 })));
  expect(await offpeak.jobs.get(id)).toMatchObject({ state: 'succeeded', counts: { succeeded: 6, running: 0 } });
  expect(await offpeak.jobs.list({ type: 'notice' })).toHaveLength(1);
  // A transactional task's work is its transaction, which has to be done again if it was rolled back.
  const done = guarantee === 'transactional' ? (await effectsOf(offpeak)).map(({ name }) => name) : journal.names();
  expect(done.toSorted()).toEqual(NAMES);
}

async function proxyFor(database: string) {
  const proxy = await startTcpProxy(database);
  onTestFinished(() => proxy.close());
  return proxy;
}

// SQLite has no connection to lose.
describe.for(ON_SQLITE ? [] : GUARANTEES)('%s', (guarantee) => {
  test.for(['dropBeforeCommit', 'dropAfterCommit'] as const)(
    'does its work once when claims, starts, results and the end of the job meet a %s',
    async (drop, { attend, start, database, journal }) => {
      const { offpeak, queue } = await attend({ guarantee });
      const { id } = await queue.enqueue(TASKS, NOTIFY);
      const proxy = await proxyFor(database);
      const worker = await start({ guarantee }, { database: proxy.url });

      const transactions = [
        /^INSERT INTO `claims`/,
        ...(guarantee === 'at-most-once' ? [/^UPDATE `tasks`.*'running'/s] : []),
        /^UPDATE `tasks`.*'succeeded'/s,
        /^INSERT INTO `jobs`.*'notice'/s,
      ];
      let drops = 0;
      for (const following of transactions) void proxy[drop]({ following }).then(() => drops++);
      await worker.call('cycle');

      expect(drops).toBe(transactions.length);
      await expectAllDoneOnce(offpeak, id, guarantee, journal);
      if (drop === 'dropAfterCommit') expect(repeated(journal.names())).toEqual([]);
    },
  );

  test.runIf(hasServer())('writes its results when the server is back', async ({ attend, start, journal }) => {
    const server = await startServer();
    onTestFinished(() => server.stop());
    const database = await server.createDatabase();
    const spec = { guarantee, concurrency: 2 };
    const { offpeak, queue } = await attend(spec, { database });
    const { id } = await queue.enqueue(TASKS, NOTIFY);
    const worker = await start(spec, { database, hold: true });
    const cycle = worker.call('cycle');
    await expect.poll(() => journal.names()).toHaveLength(2);

    await (guarantee === 'at-least-once' ? server.shutDown() : server.kill());
    await worker.call('release');
    await server.start();
    await cycle;

    await expectAllDoneOnce(offpeak, id, guarantee, journal);
  });
});

if (!ON_SQLITE) {
  test('an enqueue whose commit got no reply fails, and its key makes it safe to repeat', async ({
    attend,
    database,
  }) => {
    const proxy = await proxyFor(database);
    const { offpeak, queue } = await attend({}, { database: proxy.url });
    void proxy.dropAfterCommit();
    await expect(queue.enqueue(named('a'), { key: 'once' })).rejects.toMatchObject({ code: 'DATABASE_ERROR' });
    expect((await queue.enqueue(named('a'), { key: 'once' })).duplicate).toBe(true);
    expect(await offpeak.jobs.list()).toHaveLength(1);
  });
}

test.for(ON_SQLITE ? NOT_LOCKING : [])(
  'results wait while another process has the SQLite file locked (%s)',
  async (guarantee, { attend, start, journal }) => {
    const { offpeak, queue } = await attend({ guarantee });
    const { id } = await queue.enqueue(TASKS, NOTIFY);
    const worker = await start({ guarantee }, { hold: true });
    const cycle = worker.call('cycle');
    await expect.poll(() => journal.names()).toHaveLength(1);

    await offpeak.transaction(async () => {
      await worker.call('release');
      // This gives up only after a whole wait for the lock, so the worker's first try has failed too.
      const rival = await attend({ guarantee });
      expect((await rival.queue.runCycle({ maxSeconds: 1 })).started).toBe(0);
    });
    await cycle;

    await expectAllDoneOnce(offpeak, id, guarantee, journal);
  },
);
