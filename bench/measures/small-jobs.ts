import { enqueueAndDrain } from '../enqueue-and-drain.js';
import { defineMeasure } from '../measure.js';

export const smallJobs = defineMeasure({
  title: 'Draining jobs of one task each',
  sizes: { jobs: 10_000, concurrency: 24 },
  quickSizes: { jobs: 300, concurrency: 24 },
  contenders: ({ jobs, concurrency }, servers) => {
    const input = { tasks: jobs, tasksPerJob: 1, concurrency };
    return enqueueAndDrain(
      servers,
      ['Offpeak on MariaDB', 'Offpeak on PostgreSQL', 'Offpeak on SQLite', 'Graphile Worker, unbatched'],
      'drain',
      input,
    );
  },
  targets: [
    { kind: 'speed', of: 'Offpeak on MariaDB', against: 'Graphile Worker, unbatched', must: 1, aim: 3 },
    { kind: 'speed', of: 'Offpeak on PostgreSQL', against: 'Graphile Worker, unbatched' },
    { kind: 'speed', of: 'Offpeak on SQLite', against: 'Graphile Worker, unbatched' },
  ],
});
