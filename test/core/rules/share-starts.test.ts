import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Allowance } from '../../../core/rules/limits/allowance.js';
import { boundsOf } from '../../../core/rules/limits/bounds.js';
import { Ledger } from '../../../core/rules/limits/ledger.js';
import { Line } from '../../../core/rules/order/line.js';
import { shareStarts } from '../../../core/rules/order/share-starts.js';
import { Waiting } from '../../../core/rules/order/waiting.js';

const NOW = 1000;
const NO_DEADLINE = Number.MAX_SAFE_INTEGER;
const LATE = { deadline: NOW - 1 };
const NEW_ROTATION = { after: 0, until: 0 };

const jobsOf = (...jobs) =>
  jobs.map((job, at) => ({ id: at + 1, type: 'plain', priority: 0, deadline: NO_DEADLINE, runnable: 99, ...job }));

const allowanceOf = (limits) =>
  new Allowance(boundsOf(limits), { ledger: new Ledger(null, 1, NOW), running: 0, inCycle: 0, spreadSlot: 0 }, NOW);

/** The id of the job of each start, as text. */
function share(given, starts, { rotation = NEW_ROTATION, limits = {}, pace = {} } = {}) {
  const [line, turns, limited] = [new Line(), { ...rotation }, allowanceOf({ maxPerSession: limits.limited })];
  const blank = { place: 0, mayUseReserve: false, maxRunning: Infinity, taskMs: 0, awaits: 0, running: 0 };
  const jobs = given.map((job) => ({ ...blank, pending: job.runnable, ...job, followers: [] }));
  for (const job of jobs) {
    job.limitedType = job.type === 'limited' ? job.type : undefined;
    job.hasSteps ??= job.maxRunning < Infinity;
    if (job.after) jobs[job.after - 1].followers.push(Object.assign(job, { awaits: 1 }));
    if (job.runnable > 0) line.add(new Waiting(job, 0, 0, 1, job.runnable));
  }
  let ids = '';
  shareStarts(line, {
    starts,
    turns,
    newestJobId: jobs.length,
    busy: jobs.filter(({ running }) => running > 0),
    tasksPerSlot: 1,
    cycleMs: 50_000,
    ofType: allowanceOf(pace),
    ofJobType: ({ limitedType }) => limitedType && limited,
    setAside: () => undefined,
    give: ({ job }, most) => ((ids += String(job.id).repeat(most)), most),
  });
  return { ids, rotation: turns };
}

test.each([
  [
    'priority, then deadline, then id',
    [{}, { runnable: 1, deadline: 3000 }, { runnable: 1, deadline: 2000 }, { runnable: 2, priority: 1 }, {}],
    '443211',
  ],
  ['a job is not late at its deadline', [{}, { deadline: NOW }], '222222'],
  ['a late first job makes all take turns', [{}, LATE, { priority: -5 }], '123123'],
  ['a late job behind the first changes nothing', [LATE, { priority: 1 }], '222222'],
  ['turns begin when the late job becomes the first', [LATE, { priority: 1, runnable: 2 }, {}], '221313'],
  ['turns end with the late job', [{ ...LATE, runnable: 2 }, {}, {}], '123122'],
  ['a job that runs out leaves its turns to the rest', [LATE, { runnable: 1 }, {}], '123131'],
  ['a job type at its limit holds no other back', [{ type: 'limited' }, { type: 'limited' }, {}], '113333'],
  ['nor does its late job make others take turns', [{ type: 'limited', ...LATE }, {}, {}], '123122'],
  ['starts that nobody can use are left', [{ runnable: 2 }, { runnable: 0 }], '11'],
])('%s', (_, jobs, ids) => {
  expect(share(jobsOf(...jobs), 6, { limits: { limited: 2 } }).ids).toBe(ids);
});

const HOUR = 3_600_000;

test.each([
  ['all that its next steps need', [{ maxRunning: 1, runnable: 4 }, {}], '122'],
  ['as much while it runs', [{ maxRunning: 1, running: 1, runnable: 3 }, {}], '222'],
  ['what its later stages need', [{ hasSteps: true, runnable: 2, pending: 5 }, {}], '112'],
  ['what the jobs that wait for it need', [{ runnable: 1 }, { after: 1, runnable: 0, pending: 2 }, {}], '1333'],
  ['only what it can use at its speed', [{ maxRunning: 1, taskMs: HOUR / 2 }, {}], '1222'],
  ['nothing from the jobs ahead of it', [{}, { maxRunning: 1, running: 1 }], '111111'],
  ['its turn, when jobs take turns', [{ maxRunning: 1, ...LATE }, {}], '12'],
  ['but not a turn that it is too slow for', [{ maxRunning: 1, taskMs: HOUR }, LATE, {}], '123232'],
])('a job that waits for its own tasks keeps %s', (_, jobs, ids) => {
  expect(share(jobsOf(...jobs), 99, { pace: { maxPerHour: 6 } }).ids).toBe(ids);
});

test('a stream of new jobs does not keep the round from returning to the late job', () => {
  let [jobs, rotation, ids] = [jobsOf(LATE, {}), NEW_ROTATION, ''];
  for (let cycle = 0; cycle < 7; cycle++) {
    const shared = share(jobs, 1, { rotation });
    [jobs, rotation, ids] = [jobsOf(...jobs, {}), shared.rotation, ids + shared.ids];
  }
  expect(ids).toBe('1212341');
});

const scenes = fc.record({
  jobs: fc
    .array(
      fc.record({
        type: fc.constantFrom('plain', 'limited'),
        priority: fc.integer({ min: 0, max: 2 }),
        deadline: fc.constantFrom(NOW - 2, NOW - 1, NOW + 1, NO_DEADLINE),
        runnable: fc.integer({ min: 0, max: 8 }),
      }),
      { maxLength: 9 },
    )
    .map((jobs) => jobsOf(...jobs)),
  starts: fc.integer({ min: 0, max: 40 }),
  limited: fc.integer({ min: 0, max: 10 }),
  rotation: fc.record({ after: fc.integer({ min: 0, max: 9 }), until: fc.integer({ min: 0, max: 9 }) }),
});
const count = (ids, { id }) => ids.split(id).length - 1;

test('no start is wasted, and none goes beyond a job’s tasks or its type’s allowance', () => {
  const property = fc.property(scenes, ({ jobs, starts, limited, rotation }) => {
    const { ids } = share(jobs, starts, { rotation, limits: { limited } });
    const total = (type, of) => jobs.reduce((sum, job) => sum + (job.type === type ? of(job) : 0), 0);
    const runnable = (type) => total(type, (job) => job.runnable);
    expect(ids).toHaveLength(Math.min(starts, runnable('plain') + Math.min(limited, runnable('limited'))));
    expect(jobs.filter((job) => count(ids, job) > job.runnable)).toEqual([]);
    expect(total('limited', (job) => count(ids, job))).toBeLessThanOrEqual(limited);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('the order is the same in one claim as in claims of one start that pass the rotation on', () => {
  const property = fc.property(scenes, ({ jobs, starts, limited, rotation }) => {
    let oneByOne = { ids: '', rotation };
    for (let start = 0; start < starts; start++) {
      const left = jobs.map((job) => ({ ...job, runnable: job.runnable - count(oneByOne.ids, job) }));
      const spent = [...oneByOne.ids].filter((id) => jobs[id - 1].type === 'limited').length;
      const next = share(left, 1, { rotation: oneByOne.rotation, limits: { limited: limited - spent } });
      oneByOne = { ids: oneByOne.ids + next.ids, rotation: next.rotation };
    }
    expect(oneByOne).toEqual(share(jobs, starts, { rotation, limits: { limited } }));
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
