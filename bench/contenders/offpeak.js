import { drainQueue, openQueue, streamNumbered } from './offpeak-queue.js';
import { createTally, expectCount, inBatches, numbered, runNamedStep, secondsFor } from './steps.js';

await runNamedStep({
  async enqueue({ url, tasks, tasksPerJob = tasks, streamed }) {
    const { offpeak, queue } = await openQueue({ url });
    const jobs = streamed ? [streamNumbered(tasks)] : inBatches(numbered(tasks), tasksPerJob);
    const seconds = await secondsFor(async () => {
      for (const items of jobs) await queue.enqueue(items);
    });
    await offpeak.close();
    return { seconds };
  },

  async drain({ url, tasks, tasksPerJob = tasks, concurrency, firstJob = 1 }) {
    const tally = createTally(tasks);
    const { offpeak, queue } = await openQueue({ url, concurrency }, tally.record);
    const seconds = await secondsFor(() => drainQueue(queue, tasks));

    // Ending the jobs is part of the work, so none may be left for a later cycle. A new database counts from 1.
    let stored = 0;
    for (let id = firstJob; id < firstJob + Math.ceil(tasks / tasksPerJob); id++) {
      const { state, counts } = await offpeak.jobs.get(id);
      if (state !== 'succeeded') throw new Error(`Job ${id} is ${state} after the drain.`);
      stored += counts.succeeded;
    }
    expectCount('stored results', stored, tasks);
    expectCount('tasks left', (await queue.runCycle()).started, 0);
    tally.expectEachRanOnce();
    await offpeak.close();
    return { seconds };
  },
});
