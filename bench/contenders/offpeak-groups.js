import { z } from 'zod';
import { createTally, expectCount, runNamedStep, secondsFor } from './steps.js';

const DAY = 86_400_000;
const HELD = 'held';

/** Task `n` is in one of `groups` that alternate, and a negative one in the held group. `dist` is a build of Offpeak. */
async function open({ url, groups, fair, profile, concurrency, now, dist = '../../dist' }, run = () => {}) {
  const { connect, defineQueue } = await import(`${dist}/core/index.js`);
  const queue = defineQueue({
    name: 'noop',
    schema: z.object({ n: z.number() }),
    run: async ({ data }) => run(data),
    profile,
    ...(concurrency && { concurrency }),
    ...(groups && { groupBy: ({ n }) => (n < 0 ? HELD : `tenant${n % groups}`), fair }),
  });
  return { queue, offpeak: await connect({ database: url, timeZone: 'UTC', queues: [queue], ...(now && { now }) }) };
}

function* numbers(first, count) {
  for (let n = first; n < first + count; n++) yield { n };
}

async function drain(queue, tasks) {
  for (let succeeded = 0; succeeded < tasks;) {
    const cycle = await queue.runCycle();
    if (cycle.succeeded === 0) throw new Error(`Stuck after ${succeeded} of ${tasks} tasks: ${JSON.stringify(cycle)}`);
    succeeded += cycle.succeeded;
  }
}

await runNamedStep({
  async fill({ tasks, held = 0, pastCycles = 0, ...input }) {
    let time = Date.now() - 29 * DAY;
    const { offpeak, queue } = await open({ ...input, now: () => new Date(time) });
    for (let cycle = 0; cycle < pastCycles; cycle++, time += Math.floor((29 * DAY) / pastCycles)) {
      await queue.enqueue([{ n: 0 }]);
      await drain(queue, 1);
    }
    time = Date.now();
    if (held > 0) await queue.pause({ group: HELD });
    const seconds = await secondsFor(() => queue.enqueue(numbers(-held, held + tasks)));
    await offpeak.close();
    return { seconds };
  },

  async cycles({ cycles, tasksPerCycle, ...input }) {
    const ran = [];
    const { offpeak, queue } = await open(input, ({ n }) => void ran.push(n));
    const times = [];
    while (times.length < cycles) times.push(await secondsFor(() => queue.runCycle()));
    expectCount('runs (too many rounds use a small backlog up)', new Set(ran).size, cycles * tasksPerCycle);
    expectCount('runs of held tasks', ran.filter((n) => n < 0).length, 0);
    await offpeak.close();
    return { times };
  },

  async drain({ tasks, ...input }) {
    const tally = createTally(tasks);
    const { offpeak, queue } = await open(input, tally.record);
    const seconds = await secondsFor(() => drain(queue, tasks));
    tally.expectEachRanOnce();
    await offpeak.close();
    return { seconds };
  },

  /** One tenant has `tasks`. Another then enqueues ten, which must get every second start. */
  async latecomer({ url, tasks }) {
    const ran = [];
    const input = { url, groups: 1, fair: true, profile: [{ maxPerSession: 30 }] };
    const { offpeak, queue } = await open(input, ({ n }) => void ran.push(n));
    await queue.enqueue(numbers(0, tasks));
    await queue.runCycle();
    await queue.enqueue(numbers(-10, 10));
    ran.length = 0;
    const seconds = await secondsFor(() => queue.runCycle());
    const turns = ran.map((n) => (n < 0 ? 'b' : 'a')).join('');
    if (!turns.startsWith('ba'.repeat(10))) throw new Error(`The tenants did not take turns: ${turns}`);
    await offpeak.close();
    return { seconds };
  },
});
