import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sometimes } from '../rules/profiles/arbitrary-profile.js';
import { job, profile, scene, upTo, withEverything, withQuota } from './arbitrary-scenes.js';
import { play } from './play-scene.js';
import { MINUTE } from './real-cycles.js';

const RUNS = Number(process.env.FORECAST_RUNS ?? 1);

async function check(scenes, numRuns) {
  const seen = { ended: 0, late: 0 };
  const property = fc.asyncProperty(scenes, async (given) => {
    const { real, expected } = await play(given);
    expect(real).toEqual(expected);
    seen.ended += real.filter(({ finishesAt }) => finishesAt).length;
    seen.late += real.filter(({ finishesAt, late }) => finishesAt && late).length;
  });
  await fc.assert(property, { seed: 20270104, numRuns: numRuns * RUNS, endOnFailure: true });
  expect(seen.ended).toBeGreaterThan(numRuns / 2);
  expect(seen.late).toBeGreaterThan(numRuns / 8);
}

test('with instant tasks, competing and late jobs start and end in the very cycle that was forecast', async () => {
  const profiles = fc.record({ work: profile });
  const jobs = fc.array(fc.record(job), { minLength: 2, maxLength: 6 });
  await check(fc.record({ ...scene, profiles, edits: sometimes(profiles), jobs }), 40);
});

// In a cycle of several starts, how soon a next stage or an email gets in depends on the size of the real batches.
test('so do stages, paused and waiting jobs and completion emails, over two task types', async () => {
  const oneAtATime = profile.map((entries) =>
    [{ name: 'otherwise', rank: -1 }, ...entries].map((entry) => ({ ...entry, maxPerSession: 1 })),
  );
  const linked = fc.record({
    ...job,
    tasks: upTo(12, 1),
    waitsFor: fc.boolean(),
    pausedFor: sometimes(upTo(40, 1)),
    secondStage: sometimes(upTo(1)),
    notify: fc.subarray(['ana@example.edu', 'ops@example.edu']),
  });
  const profiles = fc.record({ message: oneAtATime, work: oneAtATime });
  await check(fc.record({ ...scene, profiles, jobs: fc.array(linked, { minLength: 2, maxLength: 6 }) }), 15);
});

test.for([
  ['every kind of limit and of job at once', withEverything, 25],
  ['two task types that share a quota', withQuota, 8],
])('with %s, each job starts and ends within a cycle of its forecast', async ([, scenes, runs]) => {
  let ended = 0;
  const property = fc.asyncProperty(scenes, async (given) => {
    const { real, forecasts, horizon } = await play(given);
    const watched = (time) => Math.min(time ?? Infinity, horizon);
    for (const [at, forecast] of forecasts.entries()) {
      for (const field of ['startsAt', 'finishesAt']) {
        const cycles = Math.abs(watched(forecast[field]) - watched(real[at][field])) / (given.everyMinutes * MINUTE);
        expect(cycles, `${field} of job ${forecast.jobId}`).toBeLessThanOrEqual(1);
      }
    }
    ended += real.filter(({ finishesAt }) => finishesAt).length;
  });
  await fc.assert(property, { seed: 20270104, numRuns: runs * RUNS, endOnFailure: true });
  expect(ended).toBeGreaterThan(runs);
});
