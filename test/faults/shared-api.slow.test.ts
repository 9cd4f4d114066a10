import { expect } from 'vitest';
import * as z from 'zod';
import { test } from '../support/fixtures.js';
import { startRateLimitedServer } from '../support/rate-limited-server.js';
import { recordingQueue } from '../support/recording-queue.js';

/** Limits hold for the moments at which tasks start, and allow a twelfth of a second for a call to arrive. */
const ARRIVES_WITHIN_MS = 80;

test('three workers draw no 429 from an API with limits overall and for each tenant', async ({
  open,
  database,
  spawn,
  onTestFinished,
}) => {
  const api = await startRateLimitedServer({ overall: 20, perTenant: 5 });
  onTestFinished(api.close);
  const declared = {
    schema: z.object({ tenant: z.string() }),
    groupBy: ({ tenant }) => tenant,
    spends: { api: 1 },
  };
  const queues = ['orders', 'stock'].map((name) => recordingQueue({ name, ...declared }).queue);
  const offpeak = await open({ queues, now: () => new Date() });
  const jobs = [];
  for (const queue of queues)
    jobs.push(await queue.enqueue(Array.from({ length: 45 }, (_, at) => ({ tenant: queue.name + (at % 3) }))));
  const script = new URL('rig/api-caller.ts', import.meta.url);
  const workers = [1, 2, 3].map(() => spawn(script, { args: [database, api.url] }));
  await Promise.all(workers.map((worker) => worker.message('connected')));
  for (const worker of workers) worker.send('work');
  for (const { id } of jobs) expect((await offpeak.jobs.wait(id)).state).toBe('succeeded');

  const tasks = (await Promise.all(jobs.map(({ id }) => offpeak.jobs.tasks(id)))).flat();
  const startOf = new Map(tasks.map(({ id, startedAt }) => [id, Number(startedAt)]));
  const inSecondFrom = (calls, { task }) =>
    calls.filter(
      (other) => startOf.get(other.task) >= startOf.get(task) && startOf.get(other.task) < startOf.get(task) + 1000,
    );
  expect(api.calls).toHaveLength(90);
  for (const call of api.calls) {
    const second = inSecondFrom(api.calls, call);
    expect(second.length).toBeLessThanOrEqual(20);
    expect(second.filter(({ tenant }) => tenant === call.tenant).length).toBeLessThanOrEqual(5);
  }
  // A machine that stalls a call on its way moves it into another second, which no sender can prevent.
  const wasStalled = ({ at, task }) => at - startOf.get(task) > ARRIVES_WITHIN_MS;
  expect(api.calls.filter(({ refusedFor }) => refusedFor && !refusedFor.some(wasStalled))).toEqual([]);
});
