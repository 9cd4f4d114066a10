import { expect, vi } from 'vitest';
import { test } from '../../support/fixtures.js';
import { gate, items, named, recordingQueue } from '../../support/recording-queue.js';

test.for(['at-least-once', 'at-most-once', 'transactional'])('%s: a result is kept', async (guarantee, { open }) => {
  const resultOf = (name: string) => ({ name, at: new Date(0), sizes: new Set([1n]), text: "'\0?😀" });
  const { queue } = recordingQueue({ guarantee, concurrency: 2, run: ({ data }) => resultOf(data.name) });
  const offpeak = await open({ queues: [queue] });
  const { id } = await queue.enqueue(items('a', 150));
  await queue.runCycle();
  const tasks = await offpeak.jobs.tasks(id, { limit: 1000 });
  expect(tasks.map(({ result }) => result)).toEqual(items('a', 150).map(({ name }) => resultOf(name)));
});

test('a task succeeds whatever it returns, and says what was not kept', async ({ open }) => {
  const loop: unknown[] = [];
  loop.push(loop, loop);
  let doubling: unknown = 0;
  for (let depth = 0; depth < 80; depth++) doubling = [doubling, doubling];
  const cases = {
    nothing: [undefined, null, null],
    text: ['sent', null, 'sent'],
    zero: [0, 0, null],
    no: [false, false, null],
    huge: [{ text: 'x'.repeat(70_000) }, null, 'larger than 64 KB'],
    sparse: [new Array(2 ** 31), null, 'larger than 64 KB'],
    doubling: [doubling, null, 'larger than 64 KB'],
    loop: [loop, null, 'refers to itself'],
    instance: [new URL('http://localhost'), null, 'URL cannot be stored'],
    callable: [{ call: () => 1 }, null, 'Function cannot be stored'],
    trap: [Object.defineProperty({}, 'a', { enumerable: true, get: () => JSON.parse('{') }), null, 'not kept'],
  };
  const { queue } = recordingQueue({ run: ({ data }) => cases[data.name][0] });
  const offpeak = await open({ queues: [queue] });
  const { id } = await queue.enqueue(named(...Object.keys(cases)));
  await queue.runCycle();
  expect(await offpeak.jobs.tasks(id)).toMatchObject(
    Object.values(cases).map(([, result, message]) => ({
      state: 'succeeded',
      result,
      message: message && expect.stringContaining(message as string),
    })),
  );
});

test('results are listed by queue, and removed with their job', async ({ open, clock }) => {
  const [one, other] = [recordingQueue({ run: () => [1] }), recordingQueue({ name: 'other' })];
  const offpeak = await open({ queues: [one.queue, other.queue] });
  const { id } = await offpeak.jobs.create({ type: 'work' }, async (job) => {
    await job.add(other.queue, named('a'));
    await job.add(one.queue, named('b'));
  });
  await offpeak.runScheduled('minutely');
  expect(await offpeak.jobs.tasks(id, { queue: one.queue, limit: 1 })).toMatchObject([{ result: [1] }]);
  expect(await offpeak.jobs.tasks(id, { after: 1, maxDataLength: 2 })).toMatchObject([
    { result: null, resultStart: '[1' },
  ]);
  const stored = () => offpeak.sql().query('SELECT seq FROM {offpeak_task_results}');
  expect(await stored()).toHaveLength(1);
  clock.advance({ days: 400 });
  await offpeak.runScheduled('daily');
  expect(await stored()).toEqual([]);
});

test('another process sees the latest progress, until the task ends', async ({ open }) => {
  const { open: finish, opened } = gate();
  const { queue } = recordingQueue({
    run: ({ progress }) => {
      expect(() => progress(50)).toThrow('from 0 to 1, not 50');
      for (let step = 1; step <= 10_000; step++) progress(step / 20_000, `row ${step}`);
      return opened;
    },
  });
  await open({ queues: [queue] });
  const { jobs } = await open();
  const { id } = await queue.enqueue(named('a', 'b'));
  const cycle = queue.runCycle();
  const running = [{ progress: { fraction: 0.5, message: 'row 10000' } }, { progress: null }];
  await vi.waitFor(async () => expect(await jobs.tasks(id)).toMatchObject(running), 10_000).finally(finish);
  await cycle;
  expect(await jobs.tasks(id)).toMatchObject(Array(2).fill({ state: 'succeeded', progress: null }));
});

test('wait gives the ended job, whoever ran it, and rejects for a signal or a close', async ({ open }) => {
  const { queue } = recordingQueue({ maxAttempts: 1, run: () => Promise.reject(new Error('No.')) });
  const [here, there] = [await open({ queues: [queue] }), await open()];
  const { id } = await queue.enqueue(named('a'));
  const waits = Promise.all([here.jobs.wait(id), there.jobs.wait(id)]);
  await expect(there.jobs.wait(id, { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
  await queue.runCycle();
  expect([...(await waits), await there.jobs.wait(id)]).toMatchObject(Array(3).fill({ id, state: 'failed' }));
  await expect(there.jobs.wait(999)).rejects.toMatchObject({ code: 'NOT_FOUND' });

  const endless = there.jobs.wait((await queue.enqueue(named('b'))).id).catch((error) => error);
  await there.close();
  expect(await endless).toMatchObject({ code: 'NOT_CONNECTED' });
});
