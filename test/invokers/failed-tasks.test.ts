import { expect } from 'vitest';
import { test } from './command-line.js';

const SEND = ['mail', 'send', '--subject', 'Hi', '--text', 'Hello.', '--to'];

test('failures of several jobs are one error, and are retried after a count', async ({ cli, smtp }) => {
  smtp.script.recipient = (address) => `550 5.1.1 <${address}> No such user`;
  for (const name of ['ana', 'ben']) await cli.text(...SEND, `${name}@example.edu`);
  await cli.text('cycle');
  const [error, ...others] = await cli.json('failures');
  expect([error, others]).toMatchObject([{ tasks: 2, jobs: 2 }, []]);
  expect(await cli.run('failures', 'retry', error.id)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('This would retry 2 tasks in 2 jobs. To go on, add --yes.'),
  });
  expect(await cli.text('failures', 'retry', error.id, '--yes')).toContain('2 tasks in 2 jobs will run again.');
  expect(await cli.run('jobs', 'cancel', '1', '99')).toMatchObject({ code: 1, stdout: '' });
  expect(await cli.json('jobs', 'cancel', '1', '2')).toMatchObject([{ state: 'cancelled' }, { state: 'cancelled' }]);
});
