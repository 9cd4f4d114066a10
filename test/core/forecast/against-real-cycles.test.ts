import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connect } from '../../../core/index.js';
import { createClock } from '../../support/clock.js';
import { items, recordingQueue } from '../../support/recording-queue.js';
import { arbitraryProfile, sometimes } from '../rules/profiles/arbitrary-profile.js';
import { MINUTE, realTimes, runCycles } from './real-cycles.js';

const RUNS = Number(process.env.FORECAST_RUNS ?? 1);
const WATCHED_MINUTES = 300;
// Each begins at 23:00 in Berlin: an ordinary night, and the nights in which the clocks go forward and back.
const NIGHTS = ['2027-01-04T22:00Z', '2027-03-27T22:00Z', '2027-10-30T21:00Z'];
const DATES = ['2027-01-04', '2027-01-05', '2027-03-27', '2027-03-28', '2027-10-30', '2027-10-31'];

const upTo = (max, min = 0) => fc.noBias(fc.integer({ min, max }));
const profile = arbitraryProfile({ minutes: upTo(240, -60), limit: upTo(40), dates: DATES });
const job = {
  tasks: upTo(25, 1),
  type: fc.constantFrom('plain', 'plain', 'limited'),
  priority: upTo(1),
  deadline: sometimes(upTo(120, -30)),
  runAt: fc.oneof(fc.constant(undefined), sometimes(upTo(90))),
};
const scene = {
  night: fc.constantFrom(...NIGHTS),
  everyMinutes: fc.constantFrom(1, 1, 5),
  limited: fc.record({ maxPerHour: sometimes(upTo(20)), maxPerSession: sometimes(upTo(3, 1)) }),
  /** Real cycles run for this long before the forecast, so that it inherits a ledger and a rotation. */
  headStart: upTo(15),
};

/** Forecasts the scene, lets it happen, and returns both. */
async function play({ night, everyMinutes, limited, headStart, profiles, edits = {}, jobs }) {
  const clock = createClock(night);
  const after = (minutes) => (minutes === undefined ? undefined : new Date(Date.parse(night) + minutes * MINUTE));
  const queues = Object.entries(profiles).map(([name, profile]) => recordingQueue({ name, profile }).queue);
  const offpeak = await connect({ database: 'sqlite::memory:', timeZone: 'Europe/Berlin', now: clock.now, queues });
  try {
    await offpeak.jobTypes.set('limited', limited);
    for (const [at, { tasks, deadline, runAt, waitsFor, pausedFor, secondStage, ...options }] of jobs.entries()) {
      const times = { deadline: after(deadline), runAt: after(runAt), after: waitsFor && at > 0 ? [at] : [] };
      const { id } = await offpeak.jobs.create({ ...options, ...times }, async (builder) => {
        await builder.add(queues[at % queues.length], items('a', tasks));
        if (secondStage !== undefined) await builder.add(queues[secondStage], items('b', 3), { stage: 2 });
      });
      if (pausedFor) await offpeak.jobs.pause(id, { until: after(pausedFor) });
    }
    await runCycles({ offpeak, clock, queues, everyMinutes, minutes: headStart });
    clock.advance({ seconds: 20 });

    const forecasts = await offpeak.jobs.forecastAll({ profiles: edits, cycleSeconds: everyMinutes * 60 });
    for (const [taskType, entries] of Object.entries(edits)) await offpeak.taskTypes.setProfile(taskType, entries);
    const horizon = clock.now().getTime() + WATCHED_MINUTES * MINUTE;
    await runCycles({ offpeak, clock, queues, everyMinutes, minutes: WATCHED_MINUTES });
    const watched = (time) => (time !== null && time <= horizon ? time : null);
    const real = await realTimes(offpeak, forecasts);
    const expected = forecasts.map(({ jobId, startsAt, finishesAt, late }, at) => {
      return {
        jobId,
        startsAt: watched(startsAt),
        finishesAt: watched(finishesAt),
        late: watched(finishesAt) ? late : real[at].late,
      };
    });
    return { real, expected };
  } finally {
    await offpeak.close();
  }
}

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
