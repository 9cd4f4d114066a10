import { expect } from 'vitest';
import { test } from '../../support/fixtures.js';
import { gate, items, named, recordingQueue } from '../../support/recording-queue.js';
import { trafficOf } from '../../support/traffic.js';

const locksIn = (statements) => statements.filter((text) => /SET claim_number = claim_number/.test(text));

test('a worker goes from seeing a task to claiming it without housekeeping, and locks once', async ({ open }) => {
  const { queue } = recordingQueue({ concurrency: 5 });
  const offpeak = await open({ queues: [queue] });
  let cycle = gate();
  offpeak.on('cycle.ended', ({ started }) => started > 0 && cycle.open());
  void offpeak.work();
  await Promise.all([queue.enqueue(named('a')), cycle.opened]);
  const costOfTask = async () => {
    cycle = gate();
    const { statements } = await trafficOf(offpeak, () => Promise.all([queue.enqueue(named('b')), cycle.opened]));
    return [locksIn(statements).length, statements.filter((text) => /^SELECT \* FROM \Wprofiles/.test(text)).length];
  };
  // The worker's own schedules may fall within a try.
  await expect.poll(costOfTask).toEqual([1, 1]);
});

test('a link of a chain costs one claim', async ({ open }) => {
  const { queue, ran } = recordingQueue({ concurrency: 5 });
  const offpeak = await open({ queues: [queue] });
  let after = [];
  for (const item of items('a', 20)) after = [(await queue.enqueue([item], { after })).id];
  const { statements } = await trafficOf(offpeak, () => queue.runCycle());
  expect(ran).toHaveLength(20);
  // A tick of the cycle may add a claim that gets nothing.
  expect(locksIn(statements).length / 20).toBeLessThan(1.75);
  expect(statements.length / 20).toBeLessThan(50);
});
