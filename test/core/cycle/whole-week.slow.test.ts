import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../../support/fixtures.js';
import { items, recordingQueue } from '../../support/recording-queue.js';

const university = JSON.parse(readFileSync('samples/university-profile.json', 'utf8'));

test('the sample profile starts exactly 25,325 tasks in a week', { timeout: 900_000 }, async ({ open, clock }) => {
  clock.set('2027-01-02T00:00:00+03:00');
  const { queue, ran } = recordingQueue({ profile: university, concurrency: 5 });
  await open({ queues: [queue], timeZone: 'Asia/Riyadh' });
  await queue.enqueue(items('a', 26_000));
  for (let minute = 0; minute < 7 * 24 * 60; minute++) {
    await queue.runCycle();
    clock.advance({ minutes: 1 });
  }
  expect(ran).toHaveLength(25_325);
});
