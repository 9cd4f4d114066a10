import { describe, expect, onTestFinished } from 'vitest';
import { test } from '../../support/fixtures.js';
import { named, recordingQueue } from '../../support/recording-queue.js';
import { startTcpProxy } from '../../support/tcp-proxy.js';
import { recordingLogger } from '../scenes.js';

describe('when the database goes away', () => {
  async function throughProxy(open, database, options) {
    const proxy = await startTcpProxy(database);
    onTestFinished(() => proxy.close());
    return { proxy, offpeak: await open({ ...options, database: proxy.url }) };
  }

  test('a worker says so once, and goes on when it is back', async ({ open, database }) => {
    const { queue, ran } = recordingQueue();
    const { lines, logger } = recordingLogger();
    const { proxy, offpeak } = await throughProxy(open, database, { queues: [queue], logger });
    const logged = (name) => lines.filter(({ event }) => event === name);
    const stopped = offpeak.work();
    await expect.poll(async () => (await offpeak.status()).workers).toHaveLength(1);

    proxy.refuse();
    const producer = recordingQueue().queue;
    await open({ queues: [producer] });
    await producer.enqueue(named('a'));
    await expect.poll(() => logged('schedule.failed')).not.toEqual([]);
    proxy.resume();
    await expect.poll(() => [ran, logged('database.restored').length]).toEqual([['a'], 1]);
    await offpeak.close();
    await stopped;
    expect(logged('schedule.failed')).toMatchObject([
      { message: expect.stringContaining('connection to the database') },
    ]);
  });

  test('a scheduled run gives one failure, and does not throw', async ({ open, database }) => {
    const queues = ['a', 'b'].map((name) => recordingQueue({ name }).queue);
    const { proxy, offpeak } = await throughProxy(open, database, { queues });
    proxy.refuse();
    expect(await offpeak.runScheduled('minutely')).toMatchObject({
      cycles: [],
      failures: [{ step: 'connection to the database' }],
    });
  });
});
