import { expect } from 'vitest';
import { hangingQueue, startIsWritten } from '../support/hanging-task.js';
import { named } from '../support/recording-queue.js';
import { test } from './admin-fixtures.js';

test('failures, halted jobs and stuck tasks reach the API and the metrics', async ({ site, open, clock }) => {
  await site.queue.enqueue(named('bad', 'b'), { pauseAfterFailures: 1, maxRunning: 1 });
  await site.queue.runCycle();
  const failedAt = Number(clock.now()) / 1000;
  const { queue, release } = hangingQueue({ name: 'sync' });
  const offpeak = await open({ queues: [queue] });
  const { id } = await queue.enqueue(named('hangs'));
  const cycle = queue.runCycle();
  await startIsWritten(offpeak, id);
  clock.advance({ hours: 1 });
  const metrics = await site.api('GET', '/metrics').finally(release);
  await cycle;

  expect(metrics.body.split('\n')).toEqual(
    expect.arrayContaining([
      'offpeak_tasks_failed{task_type="work",state="failed"} 1',
      'offpeak_tasks_failed{task_type="sync",state="failed"} 0',
      `offpeak_last_failure_timestamp_seconds{task_type="work"} ${failedAt}`,
      'offpeak_jobs_halted 1',
      'offpeak_tasks_stuck{task_type="sync"} 1',
      'offpeak_longest_task_seconds{task_type="sync"} 3600',
    ]),
  );
  expect((await site.api('GET', '/api/jobs/1/tasks')).body.tasks[0].stack).toMatch(/^PermanentError: Cannot do bad\n/);
});
