import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { createTally, expectCount, fromCallers, inBatches, numbered, runNamedStep, secondsFor } from './steps.js';
import { latencySteps, measurePacing } from './workers.js';

// BullMQ keeps completed jobs unless told otherwise. A higher concurrency or larger calls made it no faster.
const CONCURRENCY = 100;
const JOBS_PER_CALL = 1000;

const connectTo = (url) => new Redis(url, { maxRetriesPerRequest: null });

async function openSender({ url }) {
  const connection = connectTo(url);
  const queue = new Queue('noop', { connection });
  await queue.waitUntilReady();
  const addBulk = (items) => queue.addBulk(items.map((data) => ({ name: 'noop', data })));
  return {
    add: (data) => queue.add('noop', data),
    addAll: (items) => Promise.all(inBatches(items, JOBS_PER_CALL).map(addBulk)),
    close: () => queue.close().then(() => connection.quit()),
  };
}

async function startWorker({ url, limiter }, run) {
  const connection = connectTo(url);
  const worker = new Worker('noop', async (job) => run(job.data), { connection, concurrency: CONCURRENCY, limiter });
  await worker.waitUntilReady();
  return () => worker.close().then(() => connection.quit());
}

await runNamedStep({
  ...latencySteps(openSender, startWorker),

  pace: (input) =>
    measurePacing(input, async (tasks, run) => {
      const { addAll, close } = await openSender(input);
      await addAll(numbered(tasks));
      await close();
      return startWorker({ url: input.url, limiter: { max: input.perSecond, duration: 1000 } }, run);
    }),

  async enqueue({ url, tasks, callers }) {
    const { add, addAll, close } = await openSender({ url });
    const items = numbered(tasks);
    const seconds = await secondsFor(() => (callers ? fromCallers(callers, items, add) : addAll(items)));
    await close();
    return { seconds };
  },

  async drain({ url, tasks }) {
    const tally = createTally(tasks);
    const connection = connectTo(url);
    const worker = new Worker('noop', async (job) => tally.record(job.data), {
      connection,
      concurrency: CONCURRENCY,
      autorun: false,
    });
    await worker.waitUntilReady();
    const seconds = await secondsFor(
      () =>
        new Promise((resolve, reject) => {
          let completed = 0;
          worker.on('completed', () => ++completed === tasks && resolve());
          worker.on('failed', (job, error) => reject(error));
          worker.run().catch(reject);
        }),
    );
    await worker.close();

    tally.expectEachRanOnce();
    const queue = new Queue('noop', { connection });
    expectCount('completed jobs', await queue.getCompletedCount(), tasks);
    await queue.close();
    await connection.quit();
    return { seconds };
  },
});
