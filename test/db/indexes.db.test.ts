import { expect } from 'vitest';
import { runtimeOf } from '../../core/api/connection.js';
import { PermanentError } from '../../core/index.js';
import { test } from '../support/fixtures.js';
import { items, recordingQueue } from '../support/recording-queue.js';
import { trafficOf } from '../support/traffic.js';

/** The tables that grow with the work. The others hold a row for each type, entry or live claim. */
const GROWING = /^(tasks|jobs|task_ranges|task_failures|queue_stats|job_keys|events|[tjrf])$/;

/** One of each shape. */
function distinct(statements) {
  const searches = statements.filter((text) => /^\s*(SELECT|UPDATE|DELETE)/.test(text));
  return [...new Map(searches.map((text) => [text.replace(/[\d,]+|'[^']*'/g, ''), text])).values()];
}

async function faultsOf({ driver, sql: { dialect } }, statement) {
  const sortsTheLine = /ORDER BY r\./.test(statement);
  if (dialect === 'mysql') {
    return (await driver.rows(`EXPLAIN ${statement}`))
      .filter(({ table }) => GROWING.test(table))
      .filter(({ type, Extra }) => type === 'ALL' || type === 'index' || (sortsTheLine && /filesort/.test(Extra)));
  }
  if (dialect === 'postgres') {
    // Our transactions steer the planner.
    const open = await driver.begin();
    const [row] = await open.rows(`EXPLAIN (FORMAT JSON) ${statement}`).finally(open.rollback);
    const nodesOf = ({ Plans = [], ...node }) => [node, ...Plans.flatMap(nodesOf)];
    const scans = (node) => /^(Seq|Index|Index Only) Scan/.test(node['Node Type']) && !node['Index Cond'];
    return nodesOf(row['QUERY PLAN'][0].Plan).filter(
      (node) =>
        (GROWING.test(node['Relation Name']) && scans(node)) || (sortsTheLine && /Sort/.test(node['Node Type'])),
    );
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
  if (dialect === 'postgres') await offpeak.sql().execute('ANALYZE');

  const { database } = runtimeOf(offpeak);
  const traffic = await trafficOf(offpeak, async () => {
    await queue.runCycle();
    const late = await queue.enqueue(items('b', 4), { deadline: new Date(0), key: 'late', notify: 'a@example.edu' });
    for (let cycle = 0; cycle < 2; cycle++, clock.advance({ hours: 1 })) await queue.runCycle();
    await offpeak.jobs.tasks(1, { states: ['failed'] });
    await offpeak.jobs.tasks(late.id, { states: ['pending', 'succeeded'] });
    await offpeak.status();
  });

  const statements = distinct(traffic.statements);
  expect(statements.length).toBeGreaterThan(25);
  const scans = [];
  for (const statement of statements) {
    // The backlog is a sum over the line, which has a row for each waiting job and not for each task.
    if (/SUM\(r\.ready\)/.test(statement)) continue;
    const faults = await faultsOf(database, statement);
    if (faults.length > 0) scans.push({ statement: statement.slice(0, 400), faults });
  }
  expect(scans).toEqual([]);
});

test('with few jobs stored, a claim does not sort the tasks that have priorities of their own', async ({
  open,
  dialect,
}) => {
  const { queue } = recordingQueue({ profile: [{ maxPerSession: 1 }] });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(items('', 2000), { deadline: new Date(0), taskOptions: ({ name }) => ({ priority: +name }) });
  if (dialect === 'mysql') await offpeak.sql().query('ANALYZE TABLE {jobs}, {task_ranges}');
  const { statements } = await trafficOf(offpeak, () => queue.runCycle());
  const ofTheLine = distinct(statements).filter((text) => /ORDER BY r\./.test(text));
  expect(ofTheLine.length).toBeGreaterThan(1);
  for (const statement of ofTheLine) expect(await faultsOf(runtimeOf(offpeak).database, statement)).toEqual([]);
});
