import { EventEmitter } from 'node:events';
import { Logger, makeWorkerUtils, run, runOnce } from 'graphile-worker';
import pg from 'pg';
import { createTally, expectCount, fromCallers, numbered, runNamedStep, secondsFor } from './steps.js';
import { latencySteps } from './workers.js';

// From https://worker.graphile.org/docs/performance. Graphile Worker deletes a job that succeeds.
const WORKERS = { concurrentJobs: 24, maxPoolSize: 25 };
const BATCHING = { localQueue: { size: 500 }, completeJobBatchDelay: 0, failJobBatchDelay: 0 };

const logger = new Logger(() => (level, message) => level === 'error' && console.error(message));

const preset = { worker: { ...WORKERS, ...BATCHING } };

async function openSender({ url }) {
  const utils = await makeWorkerUtils({ connectionString: url, logger, preset });
  await utils.migrate();
  return { utils, add: (payload) => utils.addJob('noop', payload), close: () => utils.release() };
}

async function startWorker({ url }, noop) {
  const runner = await run({ connectionString: url, logger, taskList: { noop }, preset });
  return () => runner.stop();
}

await runNamedStep({
  ...latencySteps(openSender, startWorker),

  async enqueue({ url, tasks, callers }) {
    const { utils, add, close } = await openSender({ url });
    const jobs = numbered(tasks).map((payload) => ({ identifier: 'noop', payload }));
    const seconds = await secondsFor(() =>
      callers ? fromCallers(callers, jobs, ({ payload }) => add(payload)) : utils.addJobs(jobs),
    );
    await close();
    return { seconds };
  },

  async drain({ url, tasks }) {
    const tally = createTally(tasks);
    const pgPool = new pg.Pool({ connectionString: url, max: WORKERS.maxPoolSize });
    // The clock starts once it has connected and checked its schema, as it does for the others.
    let began;
    const events = new EventEmitter().once('pool:create', () => (began = performance.now()));
    await runOnce({
      pgPool,
      logger,
      events,
      taskList: { noop: tally.record },
      preset,
    });
    const seconds = (performance.now() - began) / 1000;

    tally.expectEachRanOnce();
    const { rows } = await pgPool.query('SELECT count(*) FROM graphile_worker.jobs');
    expectCount('jobs left', rows[0].count, 0);
    await pgPool.end();
    return { seconds };
  },
});
