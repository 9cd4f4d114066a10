import { expect } from 'vitest';
import { PermanentError, UncertainError } from '../../../core/index.js';
import { keepFailureDetails } from '../../../db/migrations/002-failure-details.js';
import { test } from '../../support/fixtures.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';
import { recordingLogger } from '../scenes.js';

const failing = (errorOf, options = {}) =>
  recordingQueue({
    ...options,
    run: function chargeCard({ data }) {
      throw errorOf(data.name);
    },
  }).queue;

test.for(['at-least-once', 'at-most-once', 'transactional'])(
  'a failed %s task keeps its stack and causes until it is retried',
  async (guarantee, { open }) => {
    const cause = new RangeError('limit 名');
    const queue = failing((name) => (name === 'text' ? name : new Error('declined', { cause })), {
      guarantee,
      maxAttempts: 1,
    });
    const { lines, logger } = recordingLogger();
    const offpeak = await open({ queues: [queue], logger });
    const heard = [];
    offpeak.on('task.failed', (event) => heard.push(event));
    const { id } = await queue.enqueue(named('error', 'text'));
    await queue.runCycle();

    const [task, other] = await offpeak.jobs.tasks(id);
    expect(task.stack).toMatch(/^Error: declined\n.*chargeCard.*\nCaused by: RangeError: limit 名\n +at /s);
    expect([task.message, other.message, other.stack]).toEqual(['declined', 'text', null]);
    expect(heard.find((event) => event.id === task.id).stack).toBe(task.stack);
    expect(lines).toContainEqual(expect.objectContaining({ event: 'task.failed', stack: task.stack }));

    await offpeak.jobs.retry(id);
    expect(await offpeak.jobs.tasks(id)).toMatchObject([{ stack: null }, { stack: null }]);
  },
);

async function linesAbout(open, tasks, errorOf) {
  const queue = failing(errorOf, { concurrency: tasks.length });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(tasks);
  await queue.runCycle();
  return (await offpeak.events.list({ type: 'task.failed' })).map(({ message }) => message).reverse();
}

test('the event log merges only failures with the same error and cause', async ({ open }) => {
  const errorOf = (name) =>
    name === 'full' ? new PermanentError('disk full') : new PermanentError('fetch failed', { cause: name });
  expect(await linesAbout(open, named('full', 'refused', 'full', 'timeout'), errorOf)).toEqual([
    'Task 1 and 1 other of job 1 failed: disk full',
    'Task 2 of job 1 failed: fetch failed (refused)',
    'Task 4 of job 1 failed: fetch failed (timeout)',
  ]);
});

test('many different errors at once do not flood the log, nor pass for one', async ({ open }) => {
  const lines = await linesAbout(open, items('a', 50), (name) => new PermanentError(name));
  expect(lines).toHaveLength(21);
  expect(lines[20]).toContain('Task 21 and 29 others of job 1 failed, with other errors.');
});

test('the migration fills in earlier failures, and can run again', async ({ open, clock }) => {
  const queue = failing((name) => new (name === 'a' ? PermanentError : UncertainError)(name));
  const sql = (await open({ queues: [queue] })).sql();
  await queue.enqueue(named('a', 'b'));
  await queue.runCycle();
  await sql.execute('UPDATE {task_failures} SET task_type = NULL, state = NULL, failed_ts = NULL');
  await sql.execute('ALTER TABLE {task_failures} DROP COLUMN stack');
  await keepFailureDetails.up!(sql);
  const common = { task_type: 'work', failed_ts: Number(clock.now()), stack: null };
  expect(await sql.query('SELECT * FROM {task_failures} ORDER BY seq')).toMatchObject([
    { ...common, state: 'failed' },
    { ...common, state: 'uncertain' },
  ]);
});
