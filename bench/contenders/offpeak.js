import { drainQueue, openQueue, startWorking, streamNumbered } from './offpeak-queue.js';
import { createTally, expectCount, fromCallers, inBatches, numbered, runNamedStep, secondsFor } from './steps.js';
import { latencySteps, measurePacing } from './workers.js';

async function openSender({ url }) {
  const { offpeak, queue } = await openQueue({ url });
  return { add: (data) => queue.enqueue([data]), close: () => offpeak.close() };
}

const startWorker = async (input, run) => startWorking((await openQueue(input, run)).offpeak);

await runNamedStep({
  ...latencySteps(openSender, startWorker),

  pace: ({ url, concurrency, perSecond, seconds }) =>
    measurePacing({ perSecond, seconds }, async (tasks, run) => {
      const { offpeak, queue } = await openQueue({ url, concurrency, limits: { maxPerSecond: perSecond } }, run);
      await queue.enqueue(numbered(tasks));
      return startWorking(offpeak);
    }),

  async enqueue({ url, tasks, callers, tasksPerJob = callers ? 1 : tasks, streamed }) {
    const { offpeak, queue } = await openQueue({ url });
    const jobs = streamed ? [streamNumbered(tasks)] : inBatches(numbered(tasks), tasksPerJob);
    const seconds = await secondsFor(() => fromCallers(callers ?? 1, jobs, (items) => queue.enqueue(items)));
    await offpeak.close();
    return { seconds };
  },

  async drain({ url, tasks, concurrency, firstJob = 1 }) {
    const tally = createTally(tasks);
    const { offpeak, queue } = await openQueue({ url, concurrency }, tally.record);
    const seconds = await secondsFor(() => drainQueue(queue, tasks));

    // Ending the jobs is part of the work, so none may be left for a later cycle. A new database counts from 1.
    let stored = 0;
    for (
      let page, before;
      (page = await offpeak.jobs.list({ before, limit: 200 })).length > 0;
      before = page.at(-1).id
    ) {
      for (const { id, state, counts } of page) {
        if (id < firstJob) continue;
        if (state !== 'succeeded') throw new Error(`Job ${id} is ${state} after the drain.`);
        stored += counts.succeeded;
      }
    }
    expectCount('stored results', stored, tasks);
    expectCount('tasks left', (await queue.runCycle()).started, 0);
    tally.expectEachRanOnce();
    await offpeak.close();
    return { seconds };
  },
});
