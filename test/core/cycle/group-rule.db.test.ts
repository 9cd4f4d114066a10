import fc from 'fast-check';
import { expect } from 'vitest';
import { runtimeOf } from '../../../core/api/connection.js';
import { Claimer } from '../../../core/cycle/claim/claimer.js';
import { test } from '../../support/fixtures.js';
import { items, recordingQueue } from '../../support/recording-queue.js';
import { sometimes } from '../rules/profiles/arbitrary-profile.js';

const MINUTE = 60_000;
const WINDOWS = { '2s': 2000, '1m': MINUTE, '15m': 15 * MINUTE, '2d': 2880 * MINUTE };

const upTo = (max, min = 0) => fc.noBias(fc.integer({ min, max }));
const limits = (scale) =>
  fc.tuple(...[3, 5, 9, 25].map((most) => sometimes(upTo(most * scale, 1)))).map((all) => ({
    maxPer: Object.fromEntries(Object.keys(WINDOWS).flatMap((name, at) => (all[at] ? [[name, all[at]]] : []))),
  }));
const entry = fc
  .record({ own: limits(3), perGroup: limits(1), groups: sometimes(fc.record({ a: limits(2) })) })
  .map(({ own, ...rest }) => ({ ...own, ...rest, maxPerSession: 12 }));
const pause = fc.oneof(fc.constantFrom(0, 1999, 2000, MINUTE - 1, MINUTE, 15 * MINUTE), upTo(3000), upTo(5 * MINUTE));
const step = fc.record({
  pause,
  edit: fc.oneof(...Array(5).fill(fc.constant(undefined)), entry),
  /** A process claims a batch, starts it this far into the time that it has for that, and dies. */
  crashAt: fc.constantFrom(undefined, undefined, undefined, undefined, 0, 0.99),
});
const scenes = fc.record({ first: entry, fair: fc.boolean(), steps: fc.array(step, { minLength: 15, maxLength: 20 }) });

/** The windows that hold more starts than the highest limit under which any of them started. */
function breaches(starts, limitsOf) {
  return Object.entries(WINDOWS).flatMap(([name, length]) =>
    starts.flatMap(({ at }, first) => {
      let highest = 0;
      const inside = starts.slice(first).filter((start) => start.at < at + length);
      const isOver = (start, count) => count >= (highest = Math.max(highest, limitsOf(start).maxPer[name] ?? Infinity));
      return inside.some(isOver) ? `${name} from ${at}` : [];
    }),
  );
}

test('no window of a group or of its type breaks the rule, through edits and crashes', async ({
  open,
  clock,
  dialect,
}) => {
  const seen = { runs: 0, held: 0, crashed: 0 };
  const property = fc.asyncProperty(scenes, async ({ first, fair, steps }) => {
    const [name, starts] = [`work${++seen.runs}`, []];
    let active = first;
    const start = (group) => void starts.push({ at: +clock.now(), group, entry: active });
    const options = { name, fair, groupBy: (data) => data.name[0], run: ({ data }) => start(data.name[0]) };
    const { queue } = recordingQueue({ ...options, profile: [first], concurrency: 3, leaseSeconds: 120 });
    const runtime = runtimeOf(await open({ queues: [queue] }));
    const { id } = await queue.enqueue(items('', 120).map((item, at) => ({ name: 'aabac'[at % 5] + item.name })));
    for (const { pause: ms, edit, crashAt } of steps) {
      clock.advance({ ms });
      if (edit) await queue.setProfile([(active = edit)]);
      if (crashAt === undefined) {
        seen.held += Number((await queue.runCycle()).stoppedBy === 'group-limit');
        continue;
      }
      const request = { size: 5, endsAt: Infinity, started: 0, startedByJobType: new Map() };
      const { batch, tasks = [] } = await new Claimer(runtime, runtime.clients.get(name)).claim(request);
      if (batch) clock.advance({ ms: Math.floor((batch.startBy - clock.now()) * crashAt) });
      for (const { group_key } of tasks) start(group_key);
      seen.crashed += tasks.length;
    }
    expect(breaches(starts, ({ entry }) => entry)).toEqual([]);
    for (const group of 'abc') {
      const own = starts.filter((one) => one.group === group);
      expect(breaches(own, ({ entry }) => entry.groups?.[group] ?? entry.perGroup)).toEqual([]);
    }

    // Nothing that was set aside is forgotten.
    await queue.setProfile([{}]);
    clock.advance({ minutes: 3 });
    await queue.runCycle();
    expect((await queue.offpeak.jobs.get(id)).counts).toMatchObject({ pending: 0, running: 0 });
    await queue.offpeak.close();
  });
  await fc.assert(property, { seed: 20_270_104, numRuns: dialect === 'sqlite' ? 8 : 3, endOnFailure: true });
  expect(Math.min(seen.held, seen.crashed)).toBeGreaterThan(2);
});
