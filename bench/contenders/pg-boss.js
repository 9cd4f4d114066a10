import { PgBoss } from 'pg-boss';
import { createTally, expectCount, fromCallers, numbered, runNamedStep, secondsFor } from './steps.js';
import { latencySteps } from './workers.js';

// fetch() and complete() in a loop do what work() does in a burst, and let us see the last job's completion.
const LOOPS = 2;
const FETCH = { batchSize: 5000 };

const start = (url, options) =>
  new PgBoss({ connectionString: url, supervise: false, schedule: false, ...options }).start();

async function openSender({ url }) {
  const boss = await start(url);
  return { boss, add: (data) => boss.send('noop', data), close: () => boss.stop({ graceful: false }) };
}

// NOTIFY shortens a wait and slows an insert, so it is on only where the wait is measured.
async function startWorker({ url }, run) {
  const boss = await start(url, { useListenNotify: true });
  await boss.createQueue('noop', { notify: true });
  await boss.work('noop', FETCH, async (jobs) => jobs.forEach((job) => run(job.data)));
  return () => boss.stop();
}

await runNamedStep({
  ...latencySteps(openSender, startWorker),

  async enqueue({ url, tasks, callers }) {
    const { boss, add, close } = await openSender({ url });
    await boss.createQueue('noop');
    const jobs = numbered(tasks).map((data) => ({ data }));
    const seconds = await secondsFor(() =>
      callers ? fromCallers(callers, jobs, ({ data }) => add(data)) : boss.insert('noop', jobs),
    );
    await close();
    return { seconds };
  },

  async drain({ url, tasks }) {
    const tally = createTally(tasks);
    const boss = await start(url);
    const loop = async () => {
      for (let jobs; (jobs = await boss.fetch('noop', FETCH)).length > 0;) {
        for (const job of jobs) tally.record(job.data);
        await boss.complete(
          'noop',
          jobs.map((job) => job.id),
        );
      }
    };
    const seconds = await secondsFor(() => Promise.all(Array.from({ length: LOOPS }, loop)));

    tally.expectEachRanOnce();
    const { rows } = await boss.getDb().executeSql("SELECT count(*) FROM pgboss.job WHERE state = 'completed'");
    expectCount('completed jobs', rows[0].count, tasks);
    await boss.stop({ graceful: false });
    return { seconds };
  },
});
