import { hangingQueue, startIsWritten } from '../../support/hanging-task.js';
import { named } from '../../support/recording-queue.js';
import { expectAccessible, press, sees, test } from './browser-fixtures.js';

test('the overview leads to a stuck task, a halted job and the stack of a failure', async ({
  site,
  open,
  clock,
  visit,
}) => {
  await site.queue.enqueue(named('bad', 'b'), { pauseAfterFailures: 1, maxRunning: 1, title: 'Invoices' });
  await site.queue.runCycle();
  const { queue, release } = hangingQueue({ name: 'sync' });
  const offpeak = await open({ queues: [queue] });
  const { id } = await queue.enqueue(named('hangs'));
  const cycle = queue.runCycle();
  try {
    await startIsWritten(offpeak, id);
    clock.advance({ hours: 3 });
    const page = await visit('');
    await sees(page.getByRole('region', { name: 'sync' }), /Task 3 of job 2 has run for 3 hours.*may be stuck/);
    await press(page, 'work');
    await sees(page.getByRole('region', { name: 'work', exact: true }), '1 task failed in 7 days');
    await expectAccessible(page);
    await page.getByRole('link', { name: '1 job', exact: true }).click();
    await page.getByRole('link', { name: 'Invoices' }).click();
    await page.locator('summary', { hasText: 'Cannot do bad' }).click();
    await sees(page, /PermanentError: Cannot do bad\s+at /);
    await expectAccessible(page);
  } finally {
    release();
    await cycle;
  }
});
