import { expect } from 'vitest';
import { recordingQueue } from '../support/recording-queue.js';
import { test } from './command-line.js';

test('refused rows and subscriptions are listed, retried and removed', async ({ cli, open }) => {
  const { queue } = recordingQueue({ subscribes: ['signup'] });
  const offpeak = await open({ queues: [queue] });
  await offpeak.sql().execute("INSERT INTO {offpeak_inbox} (task_type, data) VALUES ('work', '{oops'), ('wrok', '1')");
  await queue.runCycle();
  expect(await cli.text('inbox')).toMatch(/2 +wrok .*no task type "wrok".*\n +1 +work .*\{oops +The data is not JSON/);
  expect(await cli.run('inbox', 'remove')).toMatchObject({ code: 2, stderr: expect.stringContaining('or --all') });
  expect(await cli.json('inbox', 'retry', '1')).toEqual({ rows: 1 });
  expect(await cli.text('inbox', 'remove', '--all', '--yes')).toBe('Removed 1 row.\n');

  expect(await cli.text('subscriptions')).toMatch(/signup +work/);
  expect(await cli.text('subscriptions', 'remove', 'signup', 'work')).toContain('It comes back');
  expect(await offpeak.subscriptions.list()).toEqual([]);
});
