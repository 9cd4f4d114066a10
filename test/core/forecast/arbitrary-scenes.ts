import fc from 'fast-check';
import { arbitraryProfile, sometimes } from '../rules/profiles/arbitrary-profile.js';

// Each begins at 23:00 in Berlin: an ordinary night, and the nights in which the clocks go forward and back.
const NIGHTS = ['2027-01-04T22:00Z', '2027-03-27T22:00Z', '2027-10-30T21:00Z'];
const DATES = ['2027-01-04', '2027-01-05', '2027-03-27', '2027-03-28', '2027-10-30', '2027-10-31'];

export const upTo = (max, min = 0) => fc.noBias(fc.integer({ min, max }));
export const profile = arbitraryProfile({ minutes: upTo(240, -60), limit: upTo(40), dates: DATES });
export const job = {
  tasks: upTo(25, 1),
  type: fc.constantFrom('plain', 'plain', 'limited'),
  priority: upTo(1),
  deadline: sometimes(upTo(120, -30)),
  runAt: fc.oneof(fc.constant(undefined), sometimes(upTo(90))),
};
export const scene = {
  night: fc.constantFrom(...NIGHTS),
  everyMinutes: fc.constantFrom(1, 1, 5),
  limited: fc.record({ maxPerHour: sometimes(upTo(20)), maxPerSession: sometimes(upTo(3, 1)) }),
  /** Real cycles run for this long before the forecast, so that it inherits a ledger and a rotation. */
  headStart: upTo(15),
};

const rarely = (arbitrary) => fc.oneof(fc.constant(undefined), sometimes(arbitrary));
const windows = (most) => ({
  maxPerMinute: rarely(upTo(Math.ceil(most / 6), 1)),
  maxPer: sometimes(fc.record({ '15m': upTo(Math.ceil(most / 2), 1) })),
  maxPerHour: sometimes(upTo(most, 2)),
  maxRunning: rarely(upTo(2, 1)),
});

const entry = fc
  .record({
    ...windows(40),
    maxPerSession: rarely(upTo(6, 1)),
    perGroup: sometimes(fc.record(windows(12))),
    groups: rarely(fc.record({ p: fc.record(windows(20)) })),
    reservePercent: sometimes(upTo(50, 10)),
  })
  .map((given) => ((given.maxPer ?? given.maxPerHour) ? given : { ...given, reservePercent: undefined }));
const twoEntries = fc.tuple(entry, sometimes(entry)).map(([usual, late]) => {
  return [
    { name: 'usual', ...usual },
    ...(late ? [{ name: 'late', start: '23:40', end: '00:50', rank: 1, ...late }] : []),
  ];
});
const anyJob = fc.record({
  ...job,
  tasks: upTo(14, 1),
  groups: fc.constantFrom('p', 'q', 'pq', 'ppqr', 'r-', '-'),
  maxRunning: rarely(upTo(2, 1)),
  secondStage: rarely(fc.constant(0)),
  waitsFor: rarely(fc.constant(true)),
  urgent: rarely(fc.constant(true)),
  useReserve: rarely(fc.constant(true)),
});
const mixed = fc.record({
  ...scene,
  watchedMinutes: fc.constant(130),
  limited: fc.record(windows(20)),
  queue: fc.record({ fair: fc.boolean(), concurrency: fc.constantFrom(1, 4) }),
  profiles: fc.record({ work: twoEntries }),
  edits: rarely(fc.record({ work: twoEntries })),
  jobs: fc.array(anyJob, { minLength: 2, maxLength: 5 }),
});

const without = (object, ...names) =>
  Object.fromEntries(Object.entries(object).filter(([name]) => !names.includes(name)));
const inEntries = (given, change) => {
  const changed = (profiles) => profiles && { work: profiles.work.map(change) };
  return { ...given, profiles: changed(given.profiles), edits: changed(given.edits) };
};

// A job keeps none of a group's allowance or turns between its steps, so who gets them depends on the size of the real
// batches. A scene therefore has no groups, or no steps, or one start in a cycle.
export const withEverything = fc.oneof(
  mixed.map((given) => ({
    ...inEntries(given, (one) => without(one, 'perGroup', 'groups')),
    queue: { ...given.queue, fair: false },
  })),
  mixed.map((given) => ({
    ...given,
    limited: without(given.limited, 'maxRunning'),
    jobs: given.jobs.map((one) => without(one, 'maxRunning', 'secondStage', 'waitsFor')),
  })),
  mixed.map((given) => inEntries(given, (one) => ({ ...one, maxPerSession: 1 }))),
);

const quota = fc
  .record({
    maxPerMinute: rarely(upTo(12, 6)),
    maxPer: fc.record({ '15m': upTo(30, 8) }),
    maxPerHour: sometimes(upTo(90, 20)),
    reservePercent: rarely(upTo(25, 10)),
  })
  .chain((usual) =>
    fc.constantFrom(
      [usual],
      [
        { ...usual, start: '23:00', end: '23:50' },
        { start: '00:10', end: '23:00', maxPer: { '15m': 12 } },
      ],
    ),
  );
const costs = fc.array(upTo(6, 1), { minLength: 1, maxLength: 3 });
const ownLimits = fc.record({ maxPerHour: rarely(upTo(30, 5)), maxPerSession: rarely(upTo(4, 1)) }).map((one) => [one]);

/** Two task types that spend one quota. */
export const withQuota = fc.record({
  ...scene,
  watchedMinutes: fc.constant(130),
  profiles: fc.record({ message: ownLimits, work: ownLimits }),
  costs: fc.record({ message: costs, work: costs }),
  quota,
  quotaEdit: rarely(quota),
  jobs: fc.array(fc.record({ ...job, tasks: upTo(10, 1), urgent: rarely(fc.constant(true)) }), {
    minLength: 2,
    maxLength: 4,
  }),
});
