import { expect } from 'vitest';
import { PermanentError, RetryLater, UncertainError } from '../../../core/index.js';
import { keepFailureDetails } from '../../../db/migrations/002-failure-details.js';
import { test as base } from '../../support/fixtures.js';
import { named, recordingQueue } from '../../support/recording-queue.js';

const test = base.extend({
  /** Two jobs, whose tasks fail as their names say until `mend` is called. */
  scene: async ({ open }, use) => {
    let broken = true;
    const { queue, ran } = recordingQueue({
      run: ({ id, data: { name } }) => {
        if (!broken || name === 'fine') return;
        if (name === 'later') throw new RetryLater(new Date('2027-02-01T00:00:00Z'));
        if (name === 'unsure') throw new UncertainError('The line went dead');
        if (name.startsWith('gone')) throw new PermanentError(`No file for task ${id}`);
        throw new PermanentError('fetch failed', { cause: new Error(name) });
      },
    });
    const offpeak = await open({ queues: [queue] });
    const first = await queue.enqueue(named('gone a', 'fine', 'gone b', 'refused'));
    const second = await queue.enqueue(named('gone c', 'unsure', 'timed out'));
    await queue.runCycle();
    ran.length = 0;
    await use({ offpeak, failures: offpeak.failures, queue, ran, first, second, mend: () => (broken = false) });
  },
});

test('failures are grouped across jobs by their error and its cause', async ({ scene: { failures, first } }) => {
  const errors = await failures.errors();
  expect(errors[0]).toMatchObject({ taskType: 'work', state: 'failed', tasks: 3, jobs: 2, cause: null });
  expect(
    errors
      .map(({ cause }) => cause)
      .filter(Boolean)
      .sort(),
  ).toEqual(['Error: refused', 'Error: timed out']);
  expect(await failures.count()).toMatchObject({ failed: 5, uncertain: 1, jobs: 2, errors: 4 });
  expect(await failures.count({ search: 'FETCH', jobId: first.id })).toMatchObject({ failed: 1, jobs: 1 });
  expect(await failures.count({ search: '%' })).toMatchObject({ failed: 0, lastAt: null });

  const filter = { errors: [errors[0].id], limit: 2 };
  const page = await failures.tasks(filter);
  const tasks = [...page, ...(await failures.tasks({ ...filter, before: page[1].id }))];
  expect(tasks.map(({ data }) => data.name)).toEqual(['gone c', 'gone b', 'gone a']);
  expect(tasks[0].stack).toMatch(/^PermanentError: No file/);
});

test('a retry takes one error, a selection or a filter, and uncertain tasks only when asked', async ({ scene }) => {
  const { failures, queue, ran, mend } = scene;
  mend();
  const rerun = async (filter) => {
    const { tasks } = await failures.retry(filter);
    await queue.runCycle();
    expect(ran).toHaveLength(tasks);
    return ran.splice(0).sort();
  };
  expect(await rerun({ errors: [(await failures.errors())[0].id] })).toEqual(['gone a', 'gone b', 'gone c']);
  expect(await rerun({ taskIds: [(await failures.tasks())[0].id] })).toEqual(['timed out']);
  expect(await rerun({ taskType: 'work' })).toEqual(['refused']);
  expect(await rerun({ states: ['uncertain'] })).toEqual(['unsure']);
  expect((await scene.offpeak.jobs.list()).map(({ state }) => state)).toEqual(['succeeded', 'succeeded']);
});

test('what fails after the count is left alone, and an empty selection is refused', async ({ scene, clock }) => {
  const { failures, queue } = scene;
  const { lastAt } = await failures.count();
  clock.advance({ seconds: 1 });
  const late = await queue.enqueue(named('gone d', 'fine'), { pauseAfterFailures: 1, maxRunning: 1 });
  await queue.runCycle();
  await expect(failures.cancel({ taskIds: [] })).rejects.toThrow('taskIds');
  expect(await failures.cancel({ until: lastAt })).toMatchObject({ tasks: 6, jobs: 2 });
  expect(await failures.retry({})).toEqual({ tasks: 1, jobs: 1, paused: [late.id], refused: [] });
});

test('a cancel clears the list and the status, and loses no error', async ({ scene }) => {
  const { offpeak, failures, second } = scene;
  await failures.cancel({ by: 'noor' });
  expect(await failures.errors()).toEqual([]);
  const { taskTypes } = await offpeak.status();
  expect(taskTypes.find(({ name }) => name === 'work').failures).toEqual({ failed: 0, uncertain: 0, lastAt: null });
  expect((await offpeak.jobs.get(second.id)).counts).toMatchObject({ failed: 0, cancelled: 2, uncertain: 1 });
  expect(await offpeak.jobs.tasks(second.id, { states: ['cancelled', 'uncertain'] })).toMatchObject([
    { state: 'cancelled', message: expect.stringContaining('No file') },
    { state: 'uncertain', message: 'The line went dead' },
    { state: 'cancelled', message: 'fetch failed' },
  ]);
  expect(await offpeak.events.list({ type: 'failures.cancelled' })).toMatchObject([{ by: 'noor' }, { by: 'noor' }]);
  expect(await offpeak.jobs.retry(second.id, { states: ['cancelled', 'uncertain'] })).toMatchObject({ retried: 3 });
});

test('a retry across jobs leaves a cancelled job alone, unless it is named', async ({ scene }) => {
  const { offpeak, failures, queue } = scene;
  const { id } = await queue.enqueue(named('gone d', 'later'));
  await queue.runCycle();
  await offpeak.jobs.cancel(id);
  expect(await failures.retry({ search: 'No file' })).toMatchObject({
    tasks: 3,
    refused: [{ jobId: id, reason: expect.stringContaining('was cancelled') }],
  });
  expect((await offpeak.jobs.get(id)).state).toBe('cancelled');
  expect(await failures.retry({ jobId: id })).toMatchObject({ tasks: 1, refused: [] });
});

test('giving up on a task does not make its unfinished job end as cancelled', async ({ scene }) => {
  const { offpeak, failures, queue } = scene;
  const { id } = await queue.enqueue(named('gone d', 'fine'), { sealed: false });
  await queue.runCycle();
  expect(await failures.cancel({ jobId: id })).toMatchObject({ tasks: 1 });
  expect(await failures.tasks({ jobId: id })).toEqual([]);
  await offpeak.jobs.seal(id);
  expect(await offpeak.jobs.get(id)).toMatchObject({ state: 'failed', counts: { succeeded: 1, failed: 1 } });
});

test('failures that were stored without their error are grouped by the migration', async ({ scene }) => {
  const sql = scene.offpeak.sql();
  await sql.execute('UPDATE {task_failures} SET error_key = NULL, failed_ts = NULL, stack = NULL');
  await keepFailureDetails.up(sql);
  expect((await scene.failures.errors()).map(({ tasks }) => tasks)).toEqual([3, 2, 1]);
});

test('a list of tasks gives their next try, and can leave large data unread', async ({ scene: { offpeak, queue } }) => {
  const { id } = await queue.enqueue(named('later', `gone ${'é'.repeat(5000)}`), { deadline: offpeak.now() });
  await queue.runCycle();
  expect(await offpeak.jobs.tasks(id, { maxDataLength: 16 })).toMatchObject([
    { runAt: new Date('2027-02-01T00:00:00Z'), data: { name: 'later' } },
    { runAt: null, data: null, dataStart: '{"name":"gone éé' },
  ]);
});
