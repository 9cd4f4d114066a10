import { setTimeout as sleep } from 'node:timers/promises';
import { expect, vi } from 'vitest';
import { PermanentError } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import { gate, items, recordingQueue } from '../../support/recording-queue.js';

const ALL = items('t', 30);
const NAMES = ALL.map(({ name }) => name);
const migrations = [{ name: '001', tables: [{ name: 'notes', columns: { name: 'string' }, primaryKey: ['name'] }] }];
const note = (sql, name) => sql.execute('INSERT INTO {notes} (name) VALUES (?)', [name]);

/** Makes every task quick, however busy the machine is. */
function stopTime(onTestFinished): void {
  const stopped = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
  onTestFinished(() => stopped.mockRestore());
}

/** Each task notes its name. `special` then runs for the first task that has followed two others into a transaction. */
async function setUp({ open, onTestFinished }, special, options = {}) {
  stopTime(onTestFinished);
  const seen = { transactions: [], committed: [], special: undefined };
  const { queue, ran } = recordingQueue({
    guarantee: 'transactional',
    maxAttempts: 1,
    migrations,
    ...options,
    run: async (task) => {
      const { id } = task.transaction;
      seen.transactions.push(id);
      task.transaction.afterCommit(() => void seen.committed.push(task.data.name));
      await note(task.sql, task.data.name);
      if (seen.special || seen.transactions.at(-3) !== id) return;
      seen.special = task.data.name;
      await special?.(task);
    },
  });
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue(ALL);
  const noted = async () => (await offpeak.sql().query('SELECT name FROM {notes}')).map(({ name }) => name).sort();
  const expectAllDoneOnce = async () => {
    expect(seen.special).toBeDefined();
    expect(await noted()).toEqual(NAMES.toSorted());
    expect(seen.committed).toEqual(NAMES);
    expect(await offpeak.jobs.tasks(job.id, { limit: 100 })).toMatchObject(
      ALL.map(() => ({ state: 'succeeded', attempts: 1 })),
    );
  };
  return { offpeak, queue, job, ran, seen, noted, expectAllDoneOnce };
}

test('quick tasks share commits, in order', async ({ open, onTestFinished }) => {
  const { queue, ran, seen, expectAllDoneOnce } = await setUp({ open, onTestFinished });
  expect(await queue.runCycle()).toMatchObject({ started: 30, succeeded: 30 });
  expect(ran).toEqual(NAMES);
  expect(new Set(seen.transactions).size).toBeLessThan(15);
  await expectAllDoneOnce();
});

test('a queue can keep a commit for each', async ({ open, onTestFinished }) => {
  const { queue, seen } = await setUp({ open, onTestFinished }, undefined, { shareCommits: false });
  await queue.runCycle();
  expect(new Set(seen.transactions).size).toBe(30);
  expect(() => recordingQueue({ shareCommits: false })).toThrow('only for transactional');
});

test.for([
  ['fails', () => Promise.reject(new PermanentError('No.')), {}],
  ['times out', () => new Promise(() => {}), { timeoutSeconds: 0.15 }],
])('one that %s leaves nothing, and no task runs twice', async ([, special, options], { open, onTestFinished }) => {
  const { queue, ran, seen, noted } = await setUp({ open, onTestFinished }, special, options);
  const { failed, succeeded } = await queue.runCycle();
  expect(ran).toEqual(NAMES);
  expect(seen.committed).not.toContain(seen.special);
  expect([failed > 0, succeeded]).toEqual([true, seen.committed.length]);
  expect(await noted()).toEqual(seen.committed.toSorted());
});

test('those before a slow one commit while it runs, and nothing that it writes then', async ({
  open,
  onTestFinished,
}) => {
  const [aborted, release, refused] = [gate(), gate(), []];
  const { queue, seen, noted, expectAllDoneOnce } = await setUp({ open, onTestFinished }, async (task) => {
    const { sequelize } = task.transaction;
    const inner = await sequelize.transaction({ transaction: task.transaction });
    task.signal.addEventListener('abort', aborted.open);
    await release.opened;
    await note(task.sql, 'late').catch(() => refused.push('sql'));
    await sequelize
      .query("INSERT INTO notes VALUES ('later')", { transaction: inner })
      .catch(() => refused.push('inner'));
  });
  const cycle = queue.runCycle();
  await aborted.opened;
  const before = NAMES.slice(0, NAMES.indexOf(seen.special)).sort();
  await expect.poll(noted, { timeout: 20_000 }).toEqual(before).finally(release.open);
  await cycle;
  expect(refused).toEqual(['sql', 'inner']);
  await expectAllDoneOnce();
});

test('one that is stuck in a statement is interrupted', async ({ open, onTestFinished, dialect }) => {
  // A statement of SQLite blocks the process, so it cannot be stuck while anything else goes on.
  const wait = { mysql: 'SELECT SLEEP(600)', postgres: 'SELECT pg_sleep(600)' }[dialect];
  const { queue, expectAllDoneOnce } = await setUp({ open, onTestFinished }, ({ sql }) =>
    wait ? sql.query(wait) : sleep(300),
  );
  await queue.runCycle();
  await expectAllDoneOnce();
});

test.for([
  ['the database refuses', ({ sql }) => note(sql, 't1')],
  ['loses the whole transaction', ({ transaction }) => transaction.rollback()],
])('one that %s costs no attempt, and the order holds', async ([, special], { open, onTestFinished }) => {
  const { queue, expectAllDoneOnce } = await setUp({ open, onTestFinished }, special);
  await queue.runCycle();
  await expectAllDoneOnce();
});

test('a task that is run again counts against the limit again', async ({ open, onTestFinished }) => {
  const lose = ({ transaction }) => transaction.rollback();
  const { queue, ran } = await setUp({ open, onTestFinished }, lose, { profile: [{ maxPerHour: 20 }] });
  await queue.runCycle();
  expect(ran).toHaveLength(20);
  expect(new Set(ran).size).toBeLessThan(20);
});

test('no task joins after a cancel', async ({ open, onTestFinished }) => {
  const { queue, ran, seen, noted } = await setUp({ open, onTestFinished }, async ({ sql, jobId }) => {
    // As another process would, which on SQLite has to wait for this transaction.
    await sql.execute("UPDATE {jobs} SET status = 'cancelled' WHERE id = ?", [jobId]);
    vi.mocked(performance.now).mockReturnValue(performance.now() + 250);
  });
  await queue.runCycle();
  expect(ran.at(-1)).toBe(seen.special);
  expect(await noted()).toEqual(ran.toSorted());
});

test('the first failure deep in a large job costs the others no attempt', async ({ open, onTestFinished }) => {
  stopTime(onTestFinished);
  const { queue, ran } = recordingQueue({
    guarantee: 'transactional',
    maxAttempts: 1,
    migrations,
    run: async ({ sql, data: { name } }) => {
      if (/^t6[01]\d$/.test(name)) await note(sql, name);
      if (name === 't605' || name === 't615') throw new Error('No.');
    },
  });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(items('t', 1600));
  expect(await queue.runCycle()).toMatchObject({ succeeded: 1598, failed: 2 });
  expect(ran.filter((name) => name === 't604')).toHaveLength(2);
  expect(ran.filter((name) => name === 't614')).toHaveLength(1);
  expect(await offpeak.sql().query('SELECT name FROM {notes}')).toHaveLength(18);
});
