import { expect } from 'vitest';
import { MessageQueue } from '../../../clients/messaging/index.js';
import { test } from '../../support/fixtures.js';
import { named, recordingQueue } from '../../support/recording-queue.js';

const inMinutes = (clock, minutes) => new Date(clock.now().getTime() + minutes * 60_000);

test.for([
  ['while-kept', [true, true, true]],
  ['until-ended', [true, true, false]],
  ['while-waiting', [true, false, false]],
])(
  '%s: which repeats are duplicates, before, during and after the run',
  async ([keyHolds, expected], { open, clock }) => {
    const duplicates = [];
    const again = async (key) => {
      const job = await queue.enqueue(named('again'), { key, keyHolds, runAt: inMinutes(clock, 60) });
      duplicates.push(job.duplicate);
    };
    const { queue } = recordingQueue({ run: ({ data }) => data.name === 'during' && again('during') });
    await open({ queues: [queue] });
    for (const key of ['before', 'during', 'after']) await queue.enqueue(named(key), { key, keyHolds });
    await again('before');
    await queue.runCycle();
    await again('after');
    expect(duplicates).toEqual(expected);
  },
);

test('replace makes one run of a burst, with the last items at the last time', async ({ open, clock }) => {
  const { queue, ran } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const change = (items) =>
    queue.enqueue(items, { key: 'k', keyHolds: 'while-waiting', replace: true, runAt: inMinutes(clock, 5) });
  const first = await change(named('a', 'b'));
  clock.advance({ minutes: 4 });
  expect(await change(named('c'))).toMatchObject({ id: first.id, duplicate: false, counts: { total: 1 } });
  await expect(change([{ name: 'd' }, {}])).rejects.toMatchObject({ code: 'INVALID_DATA' });
  clock.advance({ minutes: 4 });
  expect((await queue.runCycle()).started).toBe(0);
  clock.advance({ minutes: 1 });
  await queue.runCycle();
  expect(ran).toEqual(['c']);

  const second = await change(named('e'));
  await offpeak.jobs.pause(second.id);
  expect(await change(named('f'))).toMatchObject({ id: second.id, state: 'paused' });
  await offpeak.jobs.cancel(second.id);
  const third = await change(named('g'));
  await queue.enqueue(named('other'), { key: 'K' });
  expect((await offpeak.jobs.list({ key: 'k' })).map(({ id }) => id)).toEqual([third.id, second.id, first.id]);
  await expect(queue.enqueue([], { replace: true })).rejects.toThrow('"replace" needs a "key"');
});

test('a replaced mailing keeps nothing of the first', async ({ open }) => {
  const mail = new MessageQueue({ from: 'registry@example.edu' });
  const offpeak = await open({ queues: [mail] });
  for (const subject of ['One', 'Two']) {
    await mail.enqueueMailing(
      { recipients: [{ email: 'ana@example.edu' }], subject, text: 'Hi.' },
      { key: 'k', replace: true },
    );
  }
  expect(await offpeak.sql().query('SELECT subject FROM {messages}')).toEqual([{ subject: 'Two' }]);
});

test.for([false, true])(
  'among processes, the job that a change is given sees it (replace: %s)',
  async (replace, { open, database, spawn }) => {
    const offpeak = await open({ now: undefined });
    await offpeak.migrate('test', [
      { name: '001', tables: [{ name: 'record', columns: { id: 'id', version: 'integer' } }] },
    ]);
    await offpeak.sql().execute('INSERT INTO {record} (version) VALUES (0)');
    const scripts = [1, 2, 3].map(() => spawn('test/core/jobs/debouncer.ts', { args: [database, String(replace)] }));
    await Promise.all(scripts.map((script) => script.message('ready')));
    for (const script of scripts) script.send('go');
    for (const script of scripts) expect(await script.exited).toMatchObject({ code: 0, stderr: '' });

    const told = (type) => scripts.flatMap(({ messages }) => messages.filter((message) => message.type === type));
    const synced = new Map(told('synced').map(({ jobId, version }) => [jobId, version]));
    expect(told('changed')).toHaveLength(60);
    expect(told('changed').filter(({ jobId, version }) => !(synced.get(jobId) >= version))).toEqual([]);
    expect(told('synced')).toHaveLength(synced.size);
  },
);

test("a job's start moves either way, and tasks keep their own times", async ({ open, clock }) => {
  const { queue, ran } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const taskOptions = ({ name }) => (name === 'now' ? {} : { runAt: inMinutes(clock, Number(name)) });
  const { id } = await queue.enqueue(named('now', '10', '30'), { runAt: inMinutes(clock, 20), taskOptions });
  const runAt = inMinutes(clock, 60);
  expect(await offpeak.jobs.update(id, { runAt })).toMatchObject({ runAt });
  expect((await queue.runCycle()).nextRunAt).toEqual(runAt);
  await offpeak.jobs.update(id, { runAt: null });
  for (const expected of [['now'], ['now', '10'], ['now', '10'], ['now', '10', '30']]) {
    if (ran.length === 1) await expect(offpeak.jobs.update(id, { runAt })).rejects.toThrow('pause it until');
    await queue.runCycle();
    expect(ran).toEqual(expected);
    clock.advance({ minutes: 10 });
  }
});

test("add commits and rolls back with the caller's transaction", async ({ open }) => {
  const { queue, ran } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const { id } = await queue.enqueue([], { sealed: false });
  for (const end of ['rollback', 'commit']) {
    const transaction = await offpeak.sequelize.transaction();
    await queue.add(id, named(end), { transaction });
    await transaction[end]();
  }
  await offpeak.jobs.seal(id);
  await queue.runCycle();
  expect(ran).toEqual(['commit']);
  expect(await offpeak.jobs.get(id)).toMatchObject({ state: 'succeeded', counts: { total: 1 } });
});
