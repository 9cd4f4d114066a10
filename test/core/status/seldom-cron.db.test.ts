import { expect } from 'vitest';
import { test } from '../../support/fixtures.js';
import { recordingQueue } from '../../support/recording-queue.js';

const problems = async (offpeak) =>
  (await offpeak.doctor()).filter(({ level }) => level !== 'ok').map(({ level, message }) => `${level}: ${message}`);

test.for([1, 5, 15])(
  'cron every %d minutes is sound between its runs, and missed after two',
  async (minutes, { open, clock }) => {
    const { queue } = recordingQueue();
    const offpeak = await open({ queues: [queue], recurring: [{ name: 'poll', cron: '* * * * *', queue, items: [] }] });
    await offpeak.runScheduled('minutely');
    clock.advance({ minutes });
    for (let run = 0; run < 3; run++) {
      await offpeak.runScheduled('minutely');
      clock.advance({ minutes });
      expect(await problems(offpeak)).toEqual([]);
      expect((await offpeak.status()).workers).toMatchObject([{ alive: true }]);
    }
    clock.advance({ minutes: minutes + 2 });
    expect(await problems(offpeak)).toContain(`error: No cycle has run for ${2 * minutes + 2} minutes.`);
  },
);

test('so is an application that runs its own cycles seldom, and a long stop is not taken for an interval', async ({
  open,
  clock,
}) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const errors = async () => (await problems(offpeak)).filter((line) => line.startsWith('error'));
  for (const minutes of [120, 4]) {
    await queue.runCycle();
    clock.advance({ minutes });
  }
  expect(await errors()).toEqual(['error: No cycle has run for 4 minutes.']);
  for (const minutes of [15, 14]) {
    await queue.runCycle();
    clock.advance({ minutes });
  }
  expect(await errors()).toEqual([]);
});
