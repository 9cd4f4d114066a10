import { expect } from 'vitest';
import { OutageError } from '../../../core/index.js';
import { test as base } from '../../support/fixtures.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';
import { trafficOf } from '../../support/traffic.js';
import { statusOf } from '../scenes.js';

/** A task's group is its name without the number, and `x` is none. */
const groupBy = ({ name }) => (name.startsWith('x') ? undefined : name.replace(/\d+$/, ''));
const mixed = (groups, count) =>
  items('', count).flatMap(({ name }) => [...groups].map((group) => ({ name: group + name })));
const groupsIn = (names) => names.map((name) => name[0]).join('');

const test = base.extend({
  start: async ({ open }, use) => {
    await use(async (options = {}) => {
      const { queue, ran } = recordingQueue({ groupBy, ...options });
      const offpeak = await open({ queues: [queue] });
      const cycle = async () => ({ ...(await queue.runCycle()), names: ran.splice(0) });
      return { offpeak, queue, cycle };
    });
  },
});

test('while no group is held, tasks go in the order in which they were added, and share ranges', async ({ start }) => {
  const { offpeak, queue, cycle } = await start({ profile: [{ perGroup: { maxPerHour: 1000 } }] });
  const tasks = [...mixed('abxc', 100), ...items('d', 50), ...mixed('da', 3)];
  await queue.enqueue(tasks);
  const names = tasks.map(({ name }) => name);
  expect((await offpeak.sql().query('SELECT id FROM {task_ranges}')).length).toBeLessThan(25);
  const inView = await offpeak.sql().query('SELECT data_json FROM {tasks_ordered}');
  expect(inView.map(({ data_json }) => JSON.parse(data_json).name)).toEqual(names);
  expect((await statusOf(offpeak)).backlog.ready).toBe(names.length);
  expect((await cycle()).names).toEqual(names);
});

test('a group at its limit holds no other back, also inside one job, and then takes its place again', async ({
  start,
  clock,
}) => {
  const profile = [{ maxPerSession: 8, perGroup: { maxPerHour: 2 }, groups: { b: { maxPerHour: 3 }, c: {} } }];
  const { offpeak, queue, cycle } = await start({ profile });
  const { id } = await queue.enqueue([...mixed('ab', 4), ...named('c1', 'x1', 'x2', 'x3', 'x4', 'x5')]);
  expect((await cycle()).names).toEqual(['a1', 'b1', 'a2', 'b2', 'b3', 'c1', 'x1', 'x2']);
  const until = new Date(+clock.now() + 3_600_000);
  expect(await cycle()).toMatchObject({ names: ['x3', 'x4', 'x5'], stoppedBy: 'group-limit', nextRunAt: until });

  const reason = 'The group "a" has reached its 2 tasks an hour.';
  expect(await offpeak.whyWaiting(id)).toContainEqual({
    cause: 'group-limit',
    group: 'a',
    reason,
    taskType: 'work',
    until,
  });
  expect(await offpeak.taskTypes.groups('work', { limit: 1 })).toMatchObject([
    { name: 'a', cause: 'group-limit', reason, until },
  ]);
  expect(await offpeak.taskTypes.groups('work', { after: 'a' })).toMatchObject([{ name: 'b' }]);
  expect(await statusOf(offpeak)).toMatchObject({
    groups: { atLimit: 2 },
    backlog: { ready: 3, held: 0 },
    nextRunAt: until,
  });
  expect((await offpeak.jobs.forecast(id)).finishesAt).toEqual(until);

  await queue.enqueue(named('x6'));
  clock.set(until);
  expect((await cycle()).names).toEqual(['a3', 'a4', 'b4', 'x6']);
});

test('an edit opens a group at once, and the starts before it count', async ({ start }) => {
  const { queue, cycle } = await start({ profile: [{ perGroup: { maxPerDay: 2 } }] });
  await queue.enqueue(items('a', 9));
  await cycle();
  await queue.setProfile([{ perGroup: { maxPerHour: 5 } }]);
  expect((await cycle()).started).toBe(3);
  await queue.setProfile([{}]);
  expect(await cycle()).toMatchObject({ started: 4, stoppedBy: 'empty' });
});

test('groups are compared exactly, however long or odd their names are', async ({ start }) => {
  const long = 'é'.repeat(300);
  const groups = [
    'a',
    'A',
    'a ',
    '',
    '%',
    '%reserve',
    "o'brien\\",
    '\0',
    '😀',
    '\ud800',
    '__proto__',
    `${long}1`,
    `${long}2`,
  ];
  const { offpeak, queue, cycle } = await start({
    groupBy: ({ name }) => groups[name],
    profile: [{ perGroup: { maxPerHour: 1 } }],
  });
  await queue.enqueue([...groups.keys(), ...groups.keys()].map((at) => ({ name: String(at) })));
  expect((await cycle()).started).toBe(groups.length);
  const names = (await offpeak.taskTypes.groups('work')).map(({ name }) => name);
  expect(names).toHaveLength(groups.length);
  expect(names).toEqual(expect.arrayContaining(groups.slice(0, -2)));
});

test("a group's maxRunning holds over processes, while other groups use the slots", async ({ start }) => {
  const [running, most] = [
    { a: 0, b: 0, all: 0 },
    { a: 0, b: 0, all: 0 },
  ];
  const run = async ({ data }) => {
    for (const key of [data.name[0], 'all']) most[key] = Math.max(most[key], ++running[key]);
    await new Promise((resolve) => setTimeout(resolve, 10));
    for (const key of [data.name[0], 'all']) running[key]--;
  };
  const options = { profile: [{ perGroup: { maxRunning: 1 }, groups: { b: { maxRunning: 2 } } }], concurrency: 6, run };
  const both = [await start(options), await start(options)];
  await both[0].queue.enqueue([...items('a', 6), ...items('b', 12)]);
  const cycles = await Promise.all(both.map(({ cycle }) => cycle()));
  expect([cycles[0].started + cycles[1].started, most]).toEqual([18, { a: 1, b: 2, all: 3 }]);
});

test('with fair, the groups of the highest priority take turns, however many jobs each has', async ({ start }) => {
  const { queue, cycle } = await start({ fair: true, profile: [{ maxPerSession: 14 }] });
  await queue.enqueue(items('a', 5000));
  for (const item of items('b', 30)) await queue.enqueue([item], { useReserve: item.name === 'b2' });
  await queue.enqueue(items('c', 3));
  await queue.enqueue(items('d', 9), { priority: -1 });
  await queue.enqueue(mixed('ec', 1), { priority: 1 });
  const { names } = await cycle();
  expect(groupsIn(names)).toBe('ceabcabcabcaba');
  expect(names.filter((name) => name[0] === 'b')).toEqual(['b1', 'b2', 'b3', 'b4']);
  expect(groupsIn((await cycle()).names)).toBe('bababababababa');
});

test('the turns are stored, so they hold with one start in each process', async ({ start }) => {
  const options = { fair: true, profile: [{ maxPerSession: 1 }] };
  await (await start(options)).queue.enqueue([...items('a', 9), ...items('b', 9), ...items('x', 9)]);
  const names = [];
  for (let process = 0; process < 5; process++) names.push(...(await (await start(options)).cycle()).names);
  expect(groupsIn(names)).toBe('xabxa');
});

test('a paused group waits, also for the rest of a batch, and goes on when it is resumed', async ({ start, clock }) => {
  const run = ({ data }) => data.name === 'a20' && queue.pause({ group: 'a' });
  const { offpeak, queue, cycle } = await start({ run });
  const { id } = await queue.enqueue(mixed('ab', 40));
  expect(await cycle()).toMatchObject({ started: 60, stoppedBy: 'group-limit' });
  expect(await offpeak.whyWaiting(id)).toMatchObject([{ cause: 'paused', group: 'a', until: null }]);
  expect(await statusOf(offpeak)).toMatchObject({
    paused: false,
    groups: { paused: 1 },
    summary: 'The group "a" is paused.',
  });
  expect(await offpeak.jobs.forecast(id)).toMatchObject({
    finishesAt: null,
    reason: expect.stringContaining('"a" is paused'),
  });

  const until = new Date(+clock.now() + 3 * 86_400_000);
  await queue.pause({ group: 'a', until });
  expect((await offpeak.jobs.forecast(id)).finishesAt).toEqual(until);
  await offpeak.jobs.update(id, { priority: 1 });
  expect((await cycle()).started).toBe(0);
  await queue.resume({ group: 'a' });
  expect(await cycle()).toMatchObject({ started: 20, stoppedBy: 'empty' });
});

test('tasks that are set aside can be cancelled, and keep their groups when they are retried', async ({
  start,
  clock,
}) => {
  const { offpeak, queue, cycle } = await start({ profile: [{ perGroup: { maxPerHour: 2 } }] });
  const { id } = await queue.enqueue(mixed('abc', 50));
  await cycle();
  expect(await offpeak.jobs.cancel(id)).toMatchObject({ counts: { succeeded: 6, cancelled: 144, pending: 0 } });
  expect((await cycle()).stoppedBy).toBe('empty');
  await offpeak.jobs.retry(id, { states: ['cancelled'] });
  expect((await cycle()).started).toBe(0);
  clock.advance({ hours: 1 });
  expect((await cycle()).names).toEqual(['a3', 'b3', 'c3', 'a4', 'b4', 'c4']);
});

test("a group's outage ends at the time that it names, and one task then tests it", async ({ start, clock }) => {
  const until = new Date(+clock.now() + 600_000);
  const run = ({ data }) => {
    if (data.name[0] === 'a' && clock.now() <= until)
      throw new OutageError('429 from the shop', { until, scope: 'group' });
  };
  const { offpeak, queue, cycle } = await start({ run });
  const { id } = await queue.enqueue(mixed('ab', 3));
  expect(await cycle()).toMatchObject({ names: ['a1', 'b1', 'b2', 'b3'], stoppedBy: 'group-limit', nextRunAt: until });
  const reason = 'The group "a" is in an outage: 429 from the shop';
  expect(await offpeak.whyWaiting(id)).toMatchObject([{ cause: 'outage', group: 'a', reason, until }]);
  expect(await statusOf(offpeak)).toMatchObject({ outage: null, groups: { inOutage: 1 } });
  clock.set(until);
  expect((await cycle()).names).toEqual(['a1']);
  clock.advance({ minutes: 1 });
  expect((await cycle()).names).toEqual(['a1', 'a2', 'a3']);
  expect((await offpeak.jobs.tasks(id)).map(({ attempts }) => attempts)).toEqual([1, 1, 1, 1, 1, 1]);
  expect(await offpeak.taskTypes.groups('work')).toEqual([]);
});

test('a task that always reports an outage of its group does not stop that group for long', async ({
  start,
  clock,
}) => {
  const run = ({ data }) => data.name === 'a1' && Promise.reject(new OutageError('down', { scope: 'group' }));
  const { offpeak, queue, cycle } = await start({ run });
  const { id } = await queue.enqueue(items('a', 20));
  for (let minute = 0; minute < 3; minute++, clock.advance({ minutes: 1 })) await cycle();
  expect((await offpeak.jobs.get(id)).counts).toMatchObject({ succeeded: 19, pending: 1 });
});

test('without a scope, or a group, the whole type waits until the time', async ({ start, clock }) => {
  const until = new Date(+clock.now() + 7_200_000);
  const run = () => clock.now() < until && Promise.reject(new OutageError('429', { until, scope: 'group' }));
  const { queue, cycle } = await start({ run });
  await queue.enqueue(named('x1', 'a1'));
  expect(await cycle()).toMatchObject({ started: 1, stoppedBy: 'outage', nextRunAt: until });
  clock.set(until);
  expect(await cycle()).toMatchObject({ succeeded: 2, stoppedBy: 'empty' });
});

test('a claim reads as little behind a held group, or among many groups, as with few tasks', async ({ start }) => {
  const rowsRead = async (name, fair, held, groups) => {
    const { offpeak, queue, cycle } = await start({
      name,
      fair,
      profile: [{ maxPerSession: 5, perGroup: { maxPerHour: 50 } }],
    });
    await queue.pause({ group: 'held' });
    await queue.enqueue(items('held', held), {
      taskOptions: (item) => ({ priority: item.name.length % 2, deadline: new Date(+item.name.slice(4)) }),
      priority: 1,
    });
    await queue.enqueue(items('', groups).map((item) => ({ name: `${item.name}-1` })));
    await cycle();
    return (await trafficOf(offpeak, cycle)).rows;
  };
  for (const fair of [false, true]) {
    expect(await rowsRead(`many ${fair}`, fair, 600, 2000)).toBeLessThan(
      1.5 * (await rowsRead(`few ${fair}`, fair, 1, 20)),
    );
  }
});

test('maintenance removes the rows of groups that have nothing to remember', async ({ start, clock }) => {
  const { offpeak, queue, cycle } = await start({ profile: [{ perGroup: { maxPerDay: 1 } }] });
  await queue.enqueue(named('a1', 'b1'));
  await queue.pause({ group: 'c' });
  await cycle();
  const keptAfter = async (hours) => {
    clock.advance({ hours });
    for (const period of ['hourly', 'daily']) await offpeak.runScheduled(period);
    return (await offpeak.sql().query('SELECT group_key FROM {offpeak_groups}')).length;
  };
  expect([await keptAfter(1), await keptAfter(24)]).toEqual([3, 1]);
});

test('what cannot work is refused, with the cause', async ({ start, open }) => {
  const { queue } = await start({ groupBy: ({ name }) => (name === 'bad' ? 7 : name.missing.field) });
  await expect(queue.enqueue(named('bad'))).rejects.toThrow(
    'Item 1 (index 0) is not valid: groupBy gave a value of type number',
  );
  await expect(queue.enqueue(named('a'))).rejects.toThrow('groupBy threw');
  await expect(queue.setProfile([{ groups: { acme: { maxPerHours: 1 } } }])).rejects.toThrow(
    /groups\.acme.*maxPerHours/,
  );
  expect(() => recordingQueue({ fair: true })).toThrow('needs a "groupBy"');
  expect(() => new OutageError('down', { until: new Date(NaN) })).toThrow('"until"');
  const plain = recordingQueue({ name: 'plain' }).queue;
  await open({ queues: [plain] });
  await expect(plain.pause({ group: 'a' })).rejects.toThrow('The tasks of "plain" have no groups');
  await expect(plain.setProfile([{ perGroup: { maxRunning: 1 } }])).rejects.toThrow('have no groups');
});

test("what its job holds does not hold the rest of a group's tasks that were set aside", async ({ start, clock }) => {
  const { offpeak, queue, cycle } = await start({ profile: [{ perGroup: { maxPerHour: 1 } }] });
  for (const item of items('a', 5)) await queue.enqueue([item], { type: item.name === 'a5' ? 'other' : 'bulk' });
  await cycle();
  await offpeak.jobTypes.set('bulk', { maxPerDay: 1 });
  clock.advance({ hours: 1 });
  expect((await cycle()).names).toEqual(['a5']);
});

test("while a job is late, the other jobs share its group's limit", async ({ start, clock }) => {
  const { queue, cycle } = await start({ profile: [{ perGroup: { maxPerHour: 1 } }] });
  await queue.enqueue(mixed('ab', 40), { deadline: new Date(+clock.now() - 1) });
  await cycle();
  await queue.enqueue(named('a900'));
  const names = [];
  for (let hour = 0; hour < 3; hour++, clock.advance({ hours: 1 })) names.push(...(await cycle()).names);
  expect(names).toContain('a900');
});
