import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, inject, onTestFinished, vi } from 'vitest';
import { test } from '../../support/fixtures.js';
import { items, recordingQueue } from '../../support/recording-queue.js';

const CALLS = {
  'pauses the type': (offpeak) => offpeak.taskTypes.pause('work'),
  'pauses its group': (offpeak) => offpeak.taskTypes.pause('work', { group: 'b' }),
  'sets its limit to 0': (offpeak) => offpeak.taskTypes.setProfile('work', [{ maxPerHour: 0 }]),
  "sets the job type's limit to 0": (offpeak) => offpeak.jobTypes.set('work', { maxPerSession: 0 }),
  'pauses the job': (offpeak, id) => offpeak.jobs.pause(id),
  'cancels the job': (offpeak, id) => offpeak.jobs.cancel(id),
};

/** Returns a function that makes real time seem to pass. */
function controlRealTime(): (ms: number) => void {
  const now = performance.now.bind(performance);
  let skipped = 0;
  const spy = vi.spyOn(performance, 'now').mockImplementation(() => now() + skipped);
  onTestFinished(() => spy.mockRestore());
  return (ms) => void (skipped += ms);
}

// On SQLite a running transactional task holds the only write lock, so nobody can steer meanwhile.
const GUARANTEES = ['at-least-once', 'at-most-once', ...(inject('dialect') === 'sqlite' ? [] : ['transactional'])];

describe.for(GUARANTEES)('%s', (guarantee) => {
  test.for(Object.keys(CALLS))(
    'no claimed task starts a quarter of a second after another process %s',
    async (call, { open }) => {
      const pass = controlRealTime();
      const { queue, ran } = recordingQueue({
        guarantee,
        groupBy: ({ name }) => name[0],
        run: async ({ data }) => {
          if (data.name !== 'a20') return;
          await CALLS[call](other, behind.id);
          pass(250);
        },
      });
      const [offpeak, other] = [await open({ queues: [queue] }), await open()];
      await queue.enqueue(items('a', 20));
      const behind = await queue.enqueue(items('b', 100));
      expect(await queue.runCycle()).toMatchObject({ started: 20, succeeded: 20 });
      expect(ran).toHaveLength(20);
      expect((await offpeak.jobs.get(behind.id)).counts.running).toBe(0);
    },
  );
});

test('tasks still start when every look at the database is slow', async ({ open }) => {
  const pass = controlRealTime();
  const { queue } = recordingQueue({ run: () => pass(250) });
  const sql = (await open({ queues: [queue] })).sql();
  await queue.enqueue(items('a', 5));
  const query = sql.query.bind(sql);
  const looks = vi
    .spyOn(sql, 'query')
    .mockImplementation((...args) => sleep(0).then(() => (pass(100), query(...args))));
  expect((await queue.runCycle()).succeeded).toBe(5);
  expect(looks.mock.calls.length).toBeGreaterThan(15);
});
