import Database from 'better-sqlite3';
import { better, defineQueue, defineWorker, JobStatus } from 'plainjob';
import { createTally, expectCount, fromCallers, numbered, runNamedStep, secondsFor } from './steps.js';

// plainjob sets `synchronous = NORMAL`, so unlike Offpeak it does not flush each commit. It keeps what succeeds.
const logger = { error: console.error, warn: console.error, info() {}, debug() {} };

const open = (url) => defineQueue({ connection: better(new Database(url.slice('sqlite:'.length))), logger });

await runNamedStep({
  async enqueue({ url, tasks, callers }) {
    const queue = open(url);
    const items = numbered(tasks);
    const seconds = await secondsFor(() =>
      callers ? fromCallers(callers, items, (data) => queue.add('noop', data)) : queue.addMany('noop', items),
    );
    queue.close();
    return { seconds };
  },

  // Its calls are synchronous, so a second worker in the process would add nothing.
  async drain({ url, tasks }) {
    const tally = createTally(tasks);
    const queue = open(url);
    let completed = 0;
    const worker = defineWorker('noop', (job) => tally.record(JSON.parse(job.data)), {
      queue,
      logger,
      onCompleted: () => ++completed === tasks && void worker.stop(),
    });
    const seconds = await secondsFor(() => worker.start());

    tally.expectEachRanOnce();
    expectCount('completed jobs', queue.countJobs({ status: JobStatus.Done }), tasks);
    queue.close();
    return { seconds };
  },
});
