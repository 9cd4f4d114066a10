import { execFileSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import { CommandQueue } from '../../../clients/commands/index.js';
import { connectForTest } from '../../../core/api/testing.js';
import { test } from '../../support/fixtures.js';

/** One task of a queue that runs `script` in sh, with the data as its first argument. */
async function taskOf(script, data = '', options = {}) {
  const args = (data) => ['-c', script, 'sh', data];
  const queue = new CommandQueue({ name: 'script', schema: z.any(), command: 'sh', args, maxAttempts: 1, ...options });
  const offpeak = await connectForTest({ queues: [queue] });
  onTestFinished(() => offpeak.close());
  const { id } = await queue.enqueue([data]);
  const run = async () => (await offpeak.drain(), (await offpeak.jobs.tasks(id))[0]);
  return { offpeak, id, run };
}
const outcomeOf = async (...given) => (await taskOf(...given)).run();

test('data is one argument, as it is, and JSON on standard input', async () => {
  const data = `it's "$HOME" *; é`;
  expect(await outcomeOf('printf "%s|" "$1"; cat', data)).toMatchObject({
    state: 'succeeded',
    result: { output: `${data}|${JSON.stringify(data)}` },
  });
  const typed = await outcomeOf('', { big: 1n, set: new Set([2]) }, { command: 'cat', args: undefined });
  expect(typed.result.output).toBe('{"big":"1","set":[2]}');
});

test('a failure keeps its status and the end of its output, and unread input does no harm', async () => {
  const args = () => ['-c', 'seq 100000 >&2; exit 3'];
  const { state, message } = await outcomeOf('', 'x'.repeat(400_000), { args });
  expect(state).toBe('failed');
  expect(message).toMatch(/^sh exited with status 3\.\n.*\n99999\n100000$/s);
});

test('status 75 runs it later, with no attempt used', async ({ directory }) => {
  const { offpeak, run } = await taskOf('test -e seen || { touch seen; exit 75; }', '', { cwd: directory });
  expect(await run()).toMatchObject({ state: 'pending', attempts: 0 });
  offpeak.clock.advance('59s');
  expect((await run()).state).toBe('pending');
  offpeak.clock.advance('1s');
  expect((await run()).state).toBe('succeeded');
});

test('secrets are passed on only when asked for', async () => {
  vi.stubEnv('APP_SECRET', 'made-up');
  const script = 'echo "[$APP_SECRET$OWN]"';
  expect((await outcomeOf(script, '', { env: { OWN: 'own' } })).result.output).toBe('[own]');
  expect((await outcomeOf(script, '', { inheritEnv: true })).result.output).toBe('[made-up]');
});

test.for(['timeout', 'cancel', 'exit'])('no process of the group outlives its %s', async (end, { directory }) => {
  const script = `trap '' TERM; sleep 600 & echo $! > pid; ${end === 'exit' ? '' : 'wait'}`;
  const { offpeak, id, run } = await taskOf(script, '', {
    cwd: directory,
    timeoutSeconds: end === 'timeout' ? 2 : 600,
  });
  const running = run();
  const readPid = () => readFile(join(directory, 'pid'), 'utf8');
  await expect.poll(readPid).toMatch(/\n/);
  if (end === 'cancel') await offpeak.jobs.cancel(id);
  expect((await running).state).toBe({ timeout: 'failed', cancel: 'cancelled', exit: 'succeeded' }[end]);
  const alive = new RegExp(`^ *${(await readPid()).trim()} +[^Z ]`, 'm');
  await expect.poll(() => execFileSync('ps', ['-A', '-o', 'pid=,stat='], { encoding: 'utf8' })).not.toMatch(alive);
});

test('a missing program costs no task, and wrong arguments and options are named', async () => {
  const missing = await outcomeOf('', '', { command: './no-such-program' });
  expect(missing).toMatchObject({
    state: 'pending',
    message: expect.stringContaining('Cannot start "./no-such-program"'),
  });
  expect(await outcomeOf('', 'a\0b')).toMatchObject({ state: 'failed', message: expect.stringContaining('NUL') });
  await expect(taskOf('', '', { args: ['a'] })).rejects.toThrow('"args": expected a function');
  await expect(taskOf('', '', { guarantee: 'transactional' })).rejects.toThrow('"guarantee"');
  await expect(taskOf('', '', { shell: true })).rejects.toThrow('shell');
});
