import { z } from 'zod';
import { connect, defineQueue } from '../../dist/core/index.js';
import { expectCount } from './steps.js';

/** The limit is counted at every claim, and never reached. */
export const LIMITED = { name: 'always', maxPerHour: 10_000_000 };

export async function openQueue({ url, concurrency, now, limits }, run = () => {}) {
  const queue = defineQueue({
    name: 'noop',
    schema: z.object({ n: z.number() }),
    run: async ({ data }) => run(data),
    profile: [{ ...LIMITED, ...limits }],
    ...(concurrency && { concurrency }),
  });
  const offpeak = await connect({ database: url, timeZone: 'UTC', queues: [queue], ...(now && { now }) });
  return { offpeak, queue };
}

/** Gives a function that stops the worker and closes the connection. */
export function startWorking(offpeak) {
  const stop = new AbortController();
  const working = offpeak.work({ signal: stop.signal });
  return async () => {
    stop.abort();
    await working;
    await offpeak.close();
  };
}

/** Runs cycles until `tasks` have succeeded. A large backlog outlasts one cycle's time. */
export async function drainQueue(queue, tasks) {
  let succeeded = 0;
  while (succeeded < tasks) {
    const cycle = await queue.runCycle();
    if (cycle.succeeded === 0) throw new Error(`Stuck after ${succeeded} of ${tasks} tasks: ${JSON.stringify(cycle)}`);
    succeeded += cycle.succeeded;
  }
  expectCount('tasks that succeeded', succeeded, tasks);
}

/** The same data as `numbered`, never all in memory. */
export async function* streamNumbered(count, first = 0) {
  for (let n = first; n < first + count; n++) yield { n };
}
