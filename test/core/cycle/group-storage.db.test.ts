import fc from 'fast-check';
import { expect } from 'vitest';
import { PermanentError, RetryLater } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import { recordingQueue } from '../../support/recording-queue.js';
import { sometimes } from '../rules/profiles/arbitrary-profile.js';

const upTo = (max, min = 0) => fc.noBias(fc.integer({ min, max }));
const task = fc.record({
  group: fc.constantFrom('a', 'a', 'b', 'b', 'c', 'x'),
  fate: fc.constantFrom('ok', 'ok', 'ok', 'ok', 'ok', 'fails', 'later'),
  runAt: fc.constantFrom(...Array(7).fill(undefined), 30),
});
const job = fc.record({
  stages: fc.array(fc.array(task, { minLength: 8, maxLength: 30 }), { minLength: 1, maxLength: 2 }),
  runAt: sometimes(upTo(40)),
});
const step = fc.tuple(
  fc.constantFrom('cycle', 'cycle', 'cycle', 'move', 'move', 'priority', 'pause', 'resume', 'cancel', 'retry'),
  upTo(1),
  upTo(40),
);
const scenes = fc.record({
  jobs: fc.array(job, { minLength: 2, maxLength: 2 }),
  steps: fc.array(step, { minLength: 8, maxLength: 12 }),
});

test('groups that nothing holds change nothing that can be seen, however a job is steered', async ({
  open,
  clock,
  dialect,
}) => {
  const start = clock.now();
  const inMinutes = (minutes) => (minutes === undefined ? undefined : new Date(+clock.now() + minutes * 60_000));
  let plays = 0;
  const play = async ({ jobs, steps }, options) => {
    clock.set(start);
    const run = ({ data: { name } }) => {
      if (ran.indexOf(name) < ran.length - 1 || name.endsWith('ok')) return;
      throw name.endsWith('fails') ? new PermanentError('no') : new RetryLater(inMinutes(15));
    };
    const { queue, ran } = recordingQueue({ name: `work${++plays}`, run, profile: [{ maxPerSession: 7 }], ...options });
    const offpeak = await open({ queues: [queue] });
    const ids = [];
    for (const [number, { stages, runAt }] of jobs.entries()) {
      const { id } = await offpeak.jobs.create({ type: 'job', runAt: inMinutes(runAt) }, async (builder) => {
        for (const [stage, tasks] of stages.entries()) {
          const items = tasks.map(({ group, fate }, at) => ({ name: `${group} ${number} ${stage} ${at} ${fate}` }));
          const taskOptions = ({ name }) => ({ runAt: inMinutes(tasks[name.split(' ')[3]].runAt) });
          await builder.add(queue, items, { stage: stage + 1, taskOptions });
        }
      });
      ids.push(id);
    }
    const actions = {
      cycle: (_, minutes) => (clock.advance({ minutes }), queue.runCycle()),
      move: (id, minutes) => offpeak.jobs.update(id, { runAt: inMinutes(minutes) }),
      priority: (id, priority) => offpeak.jobs.update(id, { priority }),
      pause: (id) => offpeak.jobs.pause(id),
      resume: (id) => offpeak.jobs.resume(id),
      cancel: (id) => offpeak.jobs.cancel(id),
      retry: (id) => offpeak.jobs.retry(id, { states: ['failed', 'cancelled'] }),
    };
    const seen = [];
    for (const [action, which, amount] of steps) {
      await actions[action](ids[which], amount).catch((error) => expect(error.code).toBe('WRONG_STATE'));
      const tasks = await offpeak.jobs.tasks(ids[which]);
      seen.push(tasks.map(({ state, runAt }) => `${state} ${runAt?.toISOString()}`));
    }
    await queue.setProfile([{}]);
    for (let cycle = 0; cycle < 2; cycle++) await actions.cycle(undefined, 60);
    const counts = await Promise.all(ids.map(async (id) => (await offpeak.jobs.get(id)).counts));
    await offpeak.close();
    return { seen, ran, counts };
  };
  const groupBy = ({ name }) => (name[0] === 'x' ? undefined : name[0]);
  const property = fc.asyncProperty(scenes, async (scene) => {
    expect(await play(scene, { groupBy })).toEqual(await play(scene, {}));
  });
  await fc.assert(property, { seed: 20_270_104, numRuns: dialect === 'sqlite' ? 10 : 3, endOnFailure: true });
});
