import { expect, vi } from 'vitest';
import { runtimeOf } from '../../core/api/connection.js';
import { PermanentError } from '../../core/index.js';
import { test } from '../support/fixtures.js';
import { items, recordingQueue } from '../support/recording-queue.js';

/** The tables that grow with the work. The others hold a row for each type, entry or live claim. */
const GROWING = /^(tasks|jobs|task_ranges|task_failures|queue_stats|job_keys|events|[tjrf])$/;

/** Every statement that the connection sends from now on, one of each shape. */
function recordStatements({ driver }) {
  const statements = new Map();
  const spyOn = (channel) => {
    for (const method of ['rows', 'write']) {
      const send = channel[method].bind(channel);
      vi.spyOn(channel, method).mockImplementation((text) => {
        if (/^\s*(SELECT|UPDATE|DELETE)/.test(text)) statements.set(text.replace(/[\d,]+|'[^']*'/g, ''), text);
        return send(text);
      });
    }
    return channel;
  };
  const begin = spyOn(driver).begin.bind(driver);
  vi.spyOn(driver, 'begin').mockImplementation(async () => spyOn(await begin()));
  return statements;
}

async function faultsOf({ driver, dialect }, statement) {
  const sortsTheLine = /ORDER BY r\./.test(statement);
  if (dialect === 'mysql') {
    return (await driver.rows(`EXPLAIN ${statement}`))
      .filter(({ table }) => GROWING.test(table))
      .filter(({ type, Extra }) => type === 'ALL' || type === 'index' || (sortsTheLine && /filesort/.test(Extra)));
  }
  return (await driver.rows(`EXPLAIN QUERY PLAN ${statement}`)).filter(
    ({ detail }) => GROWING.test(/^SCAN (\w+)/.exec(detail)?.[1] ?? '') || (sortsTheLine && /TEMP B-TREE/.test(detail)),
  );
}

test('no statement of an enqueue, a cycle or a status scans a growing table or sorts the line', async ({
  open,
  clock,
  dialect,
}) => {
  const run = ({ data }) => {
    if (data.name.endsWith('2')) throw new PermanentError('no');
    if (data.name.endsWith('3')) throw new Error('later');
  };
  const { queue } = recordingQueue({ run, concurrency: 5, maxRunning: 100, profile: [{ maxPerSession: 1 }] });
  const offpeak = await open({ queues: [queue] });
  await offpeak.sequelize.transaction(async (transaction) => {
    for (let job = 0; job < 400; job++) await queue.enqueue(items('a', 20), { transaction, key: `job ${job}` });
  });
  for (let cycle = 0; cycle < 60; cycle++, clock.advance({ hours: 1 })) await queue.runCycle();
  await queue.setProfile([{ maxPerHour: 1000, maxPerDay: 9000, maxPerSession: 40 }]);
  await offpeak.jobTypes.set('work', { maxPerHour: 1000 });
  if (dialect === 'mysql') await offpeak.sql().query('ANALYZE TABLE {jobs}, {tasks}, {task_ranges}, {queue_stats}');

  const { database } = runtimeOf(offpeak);
  const statements = recordStatements(database);
  await queue.runCycle();
  const late = await queue.enqueue(items('b', 4), { deadline: new Date(0), key: 'late', notify: 'a@example.edu' });
  for (let cycle = 0; cycle < 2; cycle++, clock.advance({ hours: 1 })) await queue.runCycle();
  await offpeak.jobs.tasks(1, { states: ['failed'] });
  await offpeak.jobs.tasks(late.id, { states: ['pending', 'succeeded'] });
  await offpeak.status();
  vi.restoreAllMocks();

  expect(statements.size).toBeGreaterThan(25);
  const scans = [];
  for (const statement of statements.values()) {
    // The backlog is a sum over the line, which has a row for each waiting job and not for each task.
    if (/SUM\(r\.ready\)/.test(statement)) continue;
    const faults = await faultsOf(database, statement);
    if (faults.length > 0) scans.push({ statement: statement.slice(0, 400), faults });
  }
  expect(scans).toEqual([]);
});
