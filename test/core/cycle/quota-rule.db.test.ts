import fc from 'fast-check';
import { expect } from 'vitest';
import * as z from 'zod';
import { runtimeOf } from '../../../core/api/connection.js';
import { Claimer } from '../../../core/cycle/claim/claimer.js';
import { test } from '../../support/fixtures.js';
import { recordingQueue } from '../../support/recording-queue.js';

const MINUTE = 60_000;
const WINDOWS = { '1m': MINUTE, '15m': 15 * MINUTE, '1h': 60 * MINUTE };

const upTo = (max, min = 0) => fc.noBias(fc.integer({ min, max }));
const limits = fc.record({ '1m': upTo(40, 20), '15m': upTo(90, 20), '1h': upTo(200, 20) }, { requiredKeys: ['1h'] });
/** The second entry is active from 12:30 to 13:10. */
const profiles = fc.tuple(limits, limits);
const costs = fc.array(fc.oneof(upTo(3), upTo(20), fc.constant(0.5)), { minLength: 60, maxLength: 60, size: 'max' });
const steps = fc.array(
  fc.record({
    pause: fc.oneof(fc.constantFrom(0, MINUTE - 1, MINUTE, 15 * MINUTE), upTo(10 * MINUTE)),
    type: upTo(1),
    action: fc.oneof(
      { arbitrary: fc.constant('cycle'), weight: 5 },
      { arbitrary: fc.constantFrom('both', 'crash'), weight: 3 },
      { arbitrary: profiles, weight: 1 },
    ),
  }),
  { minLength: 25, maxLength: 35 },
);

const entriesOf = ([usual, late]) => [{ maxPer: usual }, { start: '12:30', end: '13:10', rank: 1, maxPer: late }];

/** The windows that hold more than the highest limit under which any of it was spent. */
function overspent(starts) {
  return Object.entries(WINDOWS).flatMap(([window, length]) =>
    starts.flatMap(({ at }, first) => {
      let [sum, highest] = [0, 0];
      for (const start of starts.slice(first).filter((one) => one.at < at + length)) {
        highest = Math.max(highest, start.limits[window] ?? Infinity);
        if ((sum += start.cost) > highest) return `${sum} in ${window} from ${new Date(at).toISOString()}`;
      }
      return [];
    }),
  );
}

test('a quota is never overspent, whatever the costs, edits and crashes', async ({ open, clock, dialect }) => {
  const seen = { runs: 0, held: 0, crashes: 0 };
  const property = fc.asyncProperty(profiles, costs, costs, steps, async (profile, ofA, ofB, plan) => {
    clock.set(new Date(Date.UTC(2027, 0, 4 + 2 * ++seen.runs, 12)));
    const name = `tokens${seen.runs}`;
    const starts = [];
    const start = ({ cost }) => {
      const time = clock.now().toISOString().slice(11, 16);
      if (cost > 0) starts.push({ at: +clock.now(), cost, limits: profile[Number(time >= '12:30' && time < '13:10')] });
    };
    const options = {
      schema: z.object({ cost: z.number() }),
      spends: { [name]: ({ cost }) => cost },
      concurrency: 3,
      run: ({ data }) => start(data),
    };
    const queues = ['a', 'b'].map((type) => recordingQueue({ name: type + seen.runs, ...options }).queue);
    const offpeak = await open({ queues, quotas: [{ name, profile: entriesOf(profile) }] });
    for (const [at, own] of [ofA, ofB].entries()) await queues[at].enqueue(own.map((cost) => ({ cost })));

    // A process claims tasks, starts them all, and is never heard of again.
    const crash = async (queue) => {
      const runtime = runtimeOf(offpeak);
      const request = { size: 6, endsAt: +clock.now() + MINUTE, started: 0, startedByJobType: new Map() };
      const { tasks = [] } = await new Claimer(runtime, runtime.clients.get(queue.name)).claim(request);
      // One that has been through a crash would not start before that was written.
      for (const { json, crashes } of tasks) if (crashes === 0) start(JSON.parse(json));
      seen.crashes += Number(tasks.length > 0);
    };
    const cycle = async (queue) => (seen.held += Number((await queue.runCycle()).stoppedBy === 'quota-limit'));
    for (const { pause, type, action } of plan) {
      clock.advance({ ms: pause });
      if (action === 'cycle') await cycle(queues[type]);
      else if (action === 'both') await Promise.all(queues.map(cycle));
      else if (action === 'crash') await crash(queues[type]);
      else await offpeak.quotas.setProfile(name, entriesOf((profile = action)));
    }
    expect(overspent(starts)).toEqual([]);
    expect(starts.length).toBeGreaterThan(5);
    await offpeak.close();
  });
  const numRuns = Number(process.env.QUOTA_RUNS ?? (dialect === 'sqlite' ? 5 : 1));
  await fc.assert(property, { seed: 20_270_104, numRuns, endOnFailure: true });
  expect(Math.min(seen.held, seen.crashes)).toBeGreaterThan(0);
});
