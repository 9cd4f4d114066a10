import { readFile } from 'node:fs/promises';
import { expect, vi } from 'vitest';
import * as z from 'zod';
import { runtimeOf } from '../../../core/api/connection.js';
import { test } from '../../support/fixtures.js';
import { items, recordingQueue } from '../../support/recording-queue.js';

const insert = (sql, row) =>
  sql.execute(`INSERT INTO {offpeak_inbox} (${Object.keys(row)}) VALUES (?)`, [Object.values(row)]);
const rowFor = (name, more = {}) => ({ task_type: 'work', data: JSON.stringify({ name }), ...more });
const findings = async (offpeak) => (await offpeak.doctor()).filter(({ check }) => check === 'inbox');

test('cron makes a job of each row, with its priority, start time and key', async ({ open, clock }) => {
  const { queue, ran } = recordingQueue({ schema: z.object({ name: z.string().trim() }) });
  const offpeak = await open({ queues: [queue] });
  const awkward = `it's "?" \\ {jobs} \0 😀`;
  await queue.enqueue([{ name: 'keyed' }], { key: 'k' });
  for (const row of [
    rowFor(` ${awkward} `),
    rowFor('first', { priority: 5 }),
    rowFor('later', { run_ts: Number(clock.now()) + 60_000, job_key: 'l' }),
    rowFor('twice', { job_key: 'l' }),
    rowFor('again', { job_key: 'k' }),
  ]) {
    await insert(offpeak.sql(), row);
  }
  expect((await offpeak.runScheduled('minutely')).failures).toEqual([]);
  expect(ran).toEqual(['first', 'keyed', awkward]);
  clock.advance({ minutes: 1 });
  await queue.runCycle();
  expect(ran.slice(3)).toEqual(['later']);
  expect(await offpeak.sql().query('SELECT id FROM {offpeak_inbox}')).toEqual([]);
  expect(await findings(offpeak)).toEqual([]);
});

test('a row is refused if an integer in it would be rounded', async ({ open }) => {
  const { queue, ran } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  await insert(offpeak.sql(), rowFor('x', { data: '{"name":"x","id":9007199254740993}' }));
  const data = '{"name":"\\"9007199254740993","id":9007199254740991,"part":0.12345678901234567891}';
  await insert(offpeak.sql(), rowFor('x', { data }));
  await queue.runCycle();
  expect(ran).toEqual(['"9007199254740993']);
  expect(await offpeak.inbox.refused()).toMatchObject([{ reason: expect.stringMatching(/740993 .* rounded/) }]);
});

test('a bad row holds up no other, and is kept with its reason until it is retried or removed', async ({ open }) => {
  const { queue, ran } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const bad = [
    [rowFor('x', { data: '{oops' }), /not JSON/],
    [rowFor('x', { data: null }), /is NULL/],
    [rowFor(7), /field "name"/],
    [rowFor('x'.repeat(600_000)), /over the limit of 512 KB/],
    [rowFor('x', { task_type: 'wrok' }), /no task type "wrok".*are: work/],
    [rowFor('x', { task_type: 'work ' }), /no task type "work "/],
    [rowFor('x', { topic: 'signup' }), /either task_type or topic/],
    [rowFor('x', { task_type: null }), /either task_type or topic/],
    [rowFor('x', { task_type: null, topic: 'signup' }), /Nothing subscribes to "signup"/],
    [rowFor('x', { run_ts: 1_800_000_000 }), /"run_ts": expected milliseconds/],
    [rowFor('x', { priority: 2 ** 40 }), /"priority"/],
    [rowFor('x', { job_key: '' }), /"job_key"/],
  ];
  for (const [row] of [...bad, [rowFor('good')]]) await insert(offpeak.sql(), row);
  await queue.runCycle();
  expect(ran).toEqual(['good']);
  expect(await offpeak.jobs.list()).toHaveLength(1);
  const refused = (await offpeak.inbox.refused()).reverse();
  expect(refused.map(({ reason }) => reason)).toEqual(bad.map(([, reason]) => expect.stringMatching(reason)));
  expect(await findings(offpeak)).toMatchObject([
    { level: 'warning', message: expect.stringMatching(/^12 rows.*job_key/) },
  ]);

  const [{ id }] = refused;
  await offpeak.sql().execute('UPDATE {offpeak_inbox} SET data = ? WHERE id = ?', ['{"name":"mended"}', id]);
  expect(await offpeak.inbox.retry([id])).toBe(1);
  await expect(offpeak.inbox.remove([id])).rejects.toMatchObject({ code: 'NOT_FOUND' });
  expect(await offpeak.inbox.remove('all')).toBe(11);
  await queue.runCycle();
  expect(ran).toEqual(['good', 'mended']);
});

test('a row waits for a process with its code, also one that is deployed after the row', async ({ open }) => {
  await open({ queues: [recordingQueue({ name: 'known' }).queue] });
  const offpeak = await open({ queues: [recordingQueue().queue] });
  for (const name of ['known', 'new']) await insert(offpeak.sql(), rowFor(name, { task_type: name }));
  await offpeak.runScheduled('minutely');
  expect(await offpeak.inbox.refused()).toMatchObject([{ taskType: 'new' }]);
  expect((await findings(offpeak)).at(-1).message).toBe('No live worker takes the 1 row for "known".');

  const queues = ['known', 'new'].map((name) => recordingQueue({ name }));
  await (await open({ queues: queues.map(({ queue }) => queue) })).runScheduled('minutely');
  expect(queues.map(({ ran }) => ran)).toEqual([['known'], ['new']]);
});

test('connections that race make one job of each row', async ({ open }) => {
  const queues = [1, 2, 3].map(() => recordingQueue());
  const [offpeak] = await Promise.all(queues.map(({ queue }) => open({ queues: [queue] })));
  const all = items('a', 120);
  const rows = all.map((item) => ['work', JSON.stringify(item)]);
  await offpeak.sql().execute('INSERT INTO {offpeak_inbox} (task_type, data) VALUES ?', [rows]);
  await Promise.all(queues.map(({ queue }) => queue.runCycle()));
  await queues[0].queue.runCycle();
  expect(queues.flatMap(({ ran }) => ran).sort()).toEqual(all.map(({ name }) => name).sort());
});

test('a process that is killed halfway through some rows loses and doubles none', async ({ open, spawn, database }) => {
  const { queue, ran } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  for (const name of ['a', 'fatal', 'b']) await insert(offpeak.sql(), rowFor(name));
  const { signal } = await spawn(new URL('dies-in-inbox.ts', import.meta.url), { args: [database] }).exited;
  expect(signal).toBe('SIGKILL');
  await expect.poll(async () => (await queue.runCycle(), ran)).toEqual(['a', 'fatal', 'b']);
  expect(await offpeak.jobs.list()).toHaveLength(3);
});

test('a worker takes rows while their type is paused, and only its poll reads an idle inbox', async ({ open }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  await queue.pause();
  const query = vi.spyOn(runtimeOf(offpeak).database.sql, 'query');
  const sent = (table) => query.mock.calls.map(([text]) => text).filter((text) => text.includes(table));
  void offpeak.work();
  await expect.poll(() => sent('{task_ranges} r').length).toBeGreaterThan(3);
  expect(sent('offpeak_inbox').filter((text) => !/\{task_ranges\} r|\{job_dependencies\}/.test(text))).toEqual([]);

  await insert(offpeak.sql(), rowFor('a'));
  await expect.poll(() => offpeak.jobs.list()).toMatchObject([{ type: 'work', counts: { pending: 1 } }]);
});

test("the manual's trigger enqueues with the write that fires it", async ({ open, dialect }) => {
  const { queue, ran } = recordingQueue({
    subscribes: ['signup'],
    schema: z.object({ user: z.int() }).transform(({ user }) => ({ name: `user ${user}` })),
  });
  const offpeak = await open({ queues: [queue] });
  const manual = await readFile(new URL('../../../docs/inbox.md', import.meta.url), 'utf8');
  const label = { mysql: 'MySQL and MariaDB', postgres: 'PostgreSQL', sqlite: 'SQLite' }[dialect];
  const script = manual.split(`-- ${label}\n`)[1].split(/\n\n|```/)[0];
  await offpeak.sql().execute('CREATE TABLE users (id INTEGER PRIMARY KEY)');
  for (const statement of script.split(/^(?=CREATE)/m)) await offpeak.sql().execute(statement);
  const undone = offpeak.transaction(async (sql) => {
    await sql.execute('INSERT INTO users VALUES (6)');
    throw new Error('undone');
  });
  await expect(undone).rejects.toThrow('undone');
  await offpeak.sql().execute('INSERT INTO users VALUES (7)');
  await queue.runCycle();
  expect(ran).toEqual(['user 7']);
});
