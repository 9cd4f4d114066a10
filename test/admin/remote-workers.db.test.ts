import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import { createAdmin } from '../../admin/index.js';
import { runtimeOf } from '../../core/api/connection.js';
import { defineQueue } from '../../core/index.js';
import { items, named, recordingQueue } from '../support/recording-queue.js';
import { apiAt, PASSWORD, refusal, test as base, TOKEN } from './admin-fixtures.js';

const schema = z.looseObject({});
const succeeded = ({ id }) => ({ id, outcome: 'succeeded' });
const namesOf = ({ tasks }) => tasks.map(({ data }) => data.name);

const test = base.extend({
  serve: ({ open, listen }, use) =>
    use(async ({ quotas, ...options } = {}) => {
      const queue = defineQueue({ name: 'far', schema, remote: true, ...options });
      const offpeak = await open({ queues: [queue, recordingQueue().queue], quotas });
      const url = await listen(createAdmin(offpeak, { password: PASSWORD, tokens: { work: TOKEN } }));
      const api = apiAt(url);
      const claim = async (body = {}) => (await api('POST', '/api/task-types/far/claims', body)).body;
      const report = (work, results = [], more = {}) => api('POST', `/api/claims/${work.claim}`, { results, ...more });
      return { queue, offpeak, jobs: offpeak.jobs, url, api, claim, report };
    }),
});

test('each outcome is kept, and sending it again changes nothing', async ({ serve, clock }) => {
  const { queue, jobs, claim, report } = await serve();
  const { id } = await queue.enqueue(items('a', 7));
  expect(await queue.runCycle()).toMatchObject({ started: 0, stoppedBy: 'remote' });
  const work = await claim({ max: 10 });
  expect(work).toMatchObject({
    leaseSeconds: 60,
    tasks: items('a', 7).map((data) => ({ jobId: id, attempt: 1, data })),
  });
  await report(work, [], { progress: [{ id: work.tasks[0].id, fraction: 0.5 }] });
  expect((await jobs.tasks(id))[0]).toMatchObject({ state: 'running', progress: { fraction: 0.5 } });

  const until = new Date(Number(clock.now()) + 3_600_000);
  const results = [
    { outcome: 'succeeded', result: { pages: 2 }, message: 'Done.' },
    { outcome: 'error', message: 'Again.' },
    { outcome: 'permanent', message: 'No.' },
    { outcome: 'later', until },
    { outcome: 'uncertain' },
    { outcome: 'unstarted' },
    { outcome: 'outage', until },
  ].map((result, at) => ({ id: work.tasks[at].id, ...result }));
  for (const sent of [results.slice(0, 3), results, results, work.tasks.map(succeeded)])
    expect(await report(work, sent)).toMatchObject({ status: 200, body: { cancelled: [] } });
  expect(await jobs.tasks(id)).toMatchObject([
    { state: 'succeeded', attempts: 1, result: { pages: 2 }, message: 'Done.' },
    { state: 'pending', attempts: 1, message: 'Again.' },
    { state: 'failed', attempts: 1, message: 'No.', stack: null },
    { state: 'pending', attempts: 0, runAt: until },
    { state: 'uncertain' },
    { state: 'pending', attempts: 0 },
    { state: 'pending', attempts: 0 },
  ]);
  expect(await claim()).toMatchObject({ claim: null, tasks: [], stoppedBy: 'outage', nextRunAt: until.toISOString() });

  clock.advance({ minutes: 61 });
  const probe = await claim({ max: 10 });
  expect(probe.tasks).toHaveLength(1);
  await report(probe, probe.tasks.map(succeeded));
  expect((await claim({ max: 10 })).tasks).toHaveLength(3);
});

test('workers on two servers share the limits of the type and its groups', async ({ serve, clock }) => {
  const options = { groupBy: ({ name }) => name[0], profile: [{ maxPerHour: 5, perGroup: { maxRunning: 2 } }] };
  const [one, other] = [await serve(options), await serve(options)];
  await one.queue.enqueue([...items('a', 5), ...items('b', 5)]);
  const works = await Promise.all([one, other, one, other].map(({ claim }) => claim({ max: 3 })));
  expect(works.flatMap(namesOf).sort()).toEqual(['a1', 'a2', 'b1', 'b2']);
  for (const work of works) if (work.claim) await other.report(work, work.tasks.map(succeeded));
  const unused = await one.claim({ max: 3 });
  await one.report(unused, [{ id: unused.tasks[0].id, outcome: 'unstarted' }]);
  const last = await one.claim({ max: 3 });
  await one.report(last, last.tasks.map(succeeded));
  expect([last.tasks.length, (await other.claim()).stoppedBy]).toEqual([1, 'hour-limit']);
  clock.advance({ minutes: 62 });
  expect((await other.claim()).tasks).toHaveLength(1);
});

test.for([
  ['maxPerMinute', 'window-limit'],
  ['maxPerSession', 'cycle-limit'],
])('%s counts from when tasks are handed out', async ([limit, stoppedBy], { serve, clock }) => {
  const { queue, claim } = await serve({ leaseSeconds: 600, profile: [{ [limit]: 2 }] });
  await queue.enqueue(items('a', 5));
  expect(namesOf(await claim({ max: 9 }))).toEqual(['a1', 'a2']);
  expect(await claim()).toMatchObject({ stoppedBy });
  clock.advance({ seconds: 70 });
  expect(namesOf(await claim({ max: 9 }))).toEqual(['a3', 'a4']);
});

test('they spend quotas, and get back what they did not start', async ({ serve }) => {
  const quotas = [{ name: 'tokens', profile: [{ maxPerHour: 10 }] }];
  const { queue, claim, report } = await serve({ quotas, spends: { tokens: 4 } });
  await queue.enqueue(items('a', 4));
  const work = await claim({ max: 9 });
  expect([namesOf(work), namesOf(await claim())]).toEqual([['a1', 'a2'], []]);
  await report(work, [succeeded(work.tasks[0]), { id: work.tasks[1].id, outcome: 'unstarted' }]);
  expect(namesOf(await claim({ max: 9 }))).toEqual(['a2']);
});

test('a lease is renewed or lost, and what was lost is then handed out alone', async ({ serve, clock }) => {
  const { queue, claim, report } = await serve();
  await queue.enqueue(named('a', 'b'));
  const work = await claim({ max: 2 });
  for (let beat = 0; beat < 2; beat++) {
    clock.advance({ seconds: 50 });
    expect([(await claim()).tasks, (await report(work)).status]).toEqual([[], 200]);
  }
  clock.advance({ seconds: 61 });
  expect([namesOf(await claim({ max: 2 })), namesOf(await claim({ max: 2 }))]).toEqual([['a'], ['b']]);
  expect(await report(work, work.tasks.map(succeeded))).toMatchObject(refusal(409, 'WRONG_STATE'));
});

test('the answer names the tasks that were cancelled or have timed out', async ({ serve, clock }) => {
  const { queue, jobs, claim, report } = await serve({ timeoutSeconds: 30, guarantee: 'at-most-once' });
  const [cancelled, slow] = [await queue.enqueue(named('a')), await queue.enqueue(named('b'))];
  const work = await claim({ max: 2 });
  const [a, b] = work.tasks.map(({ id }) => id);
  await jobs.cancel(cancelled.id);
  expect((await report(work)).body.cancelled).toEqual([a]);
  clock.advance({ seconds: 30 });
  expect((await report(work, [{ id: a, outcome: 'error' }])).body.cancelled).toEqual([b]);
  expect((await jobs.wait(cancelled.id)).counts.cancelled).toBe(1);
  expect((await jobs.wait(slow.id)).counts.uncertain).toBe(1);
});

test('a long poll gets a job that its tags allow, and ends when the server closes', async ({ serve }) => {
  const { queue, offpeak, claim } = await serve();
  const [plain, tagged] = [claim({ waitSeconds: 60 }), claim({ waitSeconds: 60, tags: ['gpu'] })];
  await vi.waitFor(async () => expect((await offpeak.status()).workers).toHaveLength(2), 20_000);
  await queue.enqueue(named('a'), { requires: ['gpu'] });
  expect(namesOf(await tagged)).toEqual(['a']);
  expect(await claim({ waitSeconds: 0.05 })).toMatchObject({ stoppedBy: 'empty', nextRunAt: null });
  await offpeak.close();
  expect(await plain).toMatchObject({ tasks: [], stoppedBy: 'aborted' });
});

test('a worker that has hung up gets no task, and the API enqueues with tags', async ({ serve, listen }) => {
  const { offpeak, url, claim } = await serve();
  const hangUp = new AbortController();
  const gone = fetch(`${url}/api/task-types/far/claims`, {
    method: 'POST',
    headers: { Authorization: `Bearer ${TOKEN}`, 'Content-Type': 'application/json' },
    body: JSON.stringify({ waitSeconds: 60, tags: ['gpu'] }),
    signal: hangUp.signal,
  });
  await vi.waitFor(async () => expect((await offpeak.status()).workers).toHaveLength(1), 20_000);
  hangUp.abort();
  await expect(gone).rejects.toThrow();
  await vi.waitFor(() => expect(runtimeOf(offpeak).cycles.size).toBe(0), 20_000);
  const api = apiAt(await listen(createAdmin(offpeak, { password: PASSWORD, token: TOKEN })));
  await api('POST', '/api/jobs', { taskType: 'far', items: named('a'), requires: ['gpu'] });
  expect([(await claim()).stoppedBy, namesOf(await claim({ tags: ['gpu'] }))]).toEqual(['missing-tags', ['a']]);
});

test('published items are checked and grouped before a worker sees them', async ({ serve, open }) => {
  const strict = z.object({ name: z.string().trim() });
  const { claim, jobs } = await serve({ schema: strict, subscribes: ['news'], groupBy: ({ name }) => name });
  await (await open()).publish('news', [{ name: 7 }, { name: ' a ' }]);
  expect(namesOf(await claim({ max: 9 }))).toEqual(['a']);
  expect((await jobs.tasks(1))[0]).toMatchObject({ state: 'failed', message: expect.stringContaining('refuses') });
});

test('status, doctor and forecast know whether remote workers come', async ({ serve, clock }) => {
  const { queue, offpeak, jobs, claim, report } = await serve({ leaseSeconds: 600 });
  const { id } = await queue.enqueue(items('a', 11));
  await offpeak.runScheduled('minutely');
  const absent = expect.stringMatching(/no remote worker/i);
  expect(await offpeak.whyWaiting(id)).toMatchObject([{ cause: 'no-worker', reason: absent }]);
  expect(await jobs.forecast(id)).toMatchObject({ finishesAt: null, reason: absent });
  expect(await offpeak.doctor()).toContainEqual(expect.objectContaining({ level: 'error', message: absent }));

  const work = await claim({ worker: 'lab' });
  clock.advance({ minutes: 4 });
  expect((await offpeak.status()).taskTypes[0]).toMatchObject({ remote: true, workers: ['lab'], obstacles: [] });
  await report(work, work.tasks.map(succeeded));
  await claim({ worker: 'lab' });
  const minutes = (Number((await jobs.forecast(id)).finishesAt) - Number(clock.now())) / 60_000;
  expect(minutes).toBeGreaterThan(35);
  expect(minutes).toBeLessThan(45);
  expect(await offpeak.doctor()).toContainEqual(expect.objectContaining({ check: 'cron', level: 'error' }));
});

test('mistakes are named', async ({ serve }) => {
  const { queue, api, claim, report } = await serve();
  await queue.enqueue(named('a'));
  expect(await api('POST', '/api/task-types/work/claims', {})).toMatchObject(refusal(409, 'WRONG_STATE'));
  expect(await api('POST', '/api/task-types/none/claims', {})).toMatchObject(refusal(404, 'NOT_FOUND'));
  expect((await claim({ max: 0 })).error.message).toContain('"max"');
  const held = await claim();
  expect(await report(held, [succeeded({ id: 99 })])).toMatchObject(refusal(400, 'INVALID_ARGUMENT'));
  for (const [field, value] of Object.entries({ until: '2030-01-01T00:00:00Z', scope: 'group', result: 1 })) {
    const { body } = await report(held, [{ id: held.tasks[0].id, outcome: 'error', [field]: value }]);
    expect(body.error.message).toContain(`"${field}" is for`);
  }
  expect(() => defineQueue({ name: 'x', schema, remote: true, guarantee: 'transactional' })).toThrow('cannot be');
});

test.for([
  ['at-least-once', 'running'],
  ['at-most-once', 'uncertain'],
])('%s: the Python worker is killed in the middle', async ([guarantee, fate], { serve, clock }) => {
  const { queue, jobs, url } = await serve({ guarantee });
  const start = () => {
    const env = { PATH: process.env.PATH, OFFPEAK_WORK_TOKEN: TOKEN };
    const worker = spawn('python3', ['examples/remote/worker.py', url, 'far'], { env, stdio: 'inherit' });
    onTestFinished(() => void worker.kill('SIGKILL'));
    return worker;
  };
  const { id } = await queue.enqueue([{ text: 'a b' }, { text: 'c', seconds: 600 }, { text: 'd e f' }]);
  const reach = (tasks) => vi.waitFor(async () => expect(await jobs.tasks(id)).toMatchObject(tasks), 30_000);
  const first = start();
  await reach([{ result: { words: 2 } }, { state: 'running' }, { state: 'pending' }]);
  first.kill('SIGKILL');
  await once(first, 'exit');
  const second = start();
  await reach([{}, { state: 'running' }, { result: { words: 3 } }]);
  clock.advance({ seconds: 61 });
  await reach([
    { attempts: 1 },
    { state: fate, ...(fate === 'running' && { startedAt: clock.now() }) },
    { attempts: 1 },
  ]);
  second.kill('SIGKILL');
});
