import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from 'vitest';
import { test } from './command-line.js';
import { configWith } from './own-queues.js';

test("the command line shows a failure's causes, and the sets and maps in its data", async ({ cli, directory }) => {
  const config = configWith(`
    const queue = defineQueue({ name: 'sync', schema: z.any(), maxAttempts: 1, run() {
      throw new Error('sync failed', { cause: new RangeError('no such shop') });
    } });
    const items = [{ ids: new Set([7]), names: new Map([[7, 'a']]) }];
    export default { queues: [queue], recurring: [{ name: 'sync', cron: '* * * * *', queue, items }] };`);
  await writeFile(join(directory, 'offpeak.config.mjs'), config);
  await cli.text('cycle');

  const [task] = await cli.json('jobs', 'tasks', '1', '--limit', '1');
  expect(task).toMatchObject({ data: { ids: [7], names: [[7, 'a']] }, stack: expect.stringContaining('no such shop') });
  expect(await cli.text('jobs', 'tasks', '1', '--stack')).toMatch(
    /"ids":\[7\].*Task 1:\n +Error: sync failed\n.*offpeak\.config\.mjs.*Caused by: RangeError: no such shop/s,
  );
  expect(await cli.text('status')).toMatch(/Failures:? +1 failed in 7 days/);
});
