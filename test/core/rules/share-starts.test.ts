import fc from 'fast-check';
import { expect, test } from 'vitest';
import { byPriorityThenDeadline, shareStarts } from '../../../core/rules/share-starts.js';

const NOW = 1000;
const NO_DEADLINE = Number.MAX_SAFE_INTEGER;
const LATE = { deadline: NOW - 1 };
const NEW_ROTATION = { after: 0, until: 0 };

const jobsOf = (...jobs) =>
  jobs.map((job, at) => ({ id: at + 1, type: 'plain', priority: 0, deadline: NO_DEADLINE, runnable: 99, ...job }));

/** The id of the job of each start, as text. */
function share(jobs, starts, { rotation = NEW_ROTATION, limits = {} } = {}) {
  const sharing = {
    starts,
    now: NOW,
    rotation,
    newestJobId: jobs.length,
    jobTypeAllowances: new Map(Object.entries(limits)),
  };
  const shared = shareStarts(jobs.toSorted(byPriorityThenDeadline), sharing);
  return {
    ids: shared.turns.map(({ job, starts }) => String(job.id).repeat(starts)).join(''),
    rotation: shared.rotation,
  };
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
  fc.assert(property, { seed: 1, numRuns: 300 });
});
