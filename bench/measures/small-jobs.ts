import { againstPeers, enqueueAndDrain } from '../enqueue-and-drain.js';
import { defineMeasure } from '../measure.js';

export const smallJobs = defineMeasure({
  title: 'Draining jobs of one task each',
  sizes: { jobs: 10_000, callers: 10, concurrency: 24 },
  quickSizes: { jobs: 300, callers: 10, concurrency: 24 },
  rounds: 3,
  contenders: ({ jobs, ...sizes }, servers) => enqueueAndDrain(servers, 'drain', { tasks: jobs, ...sizes }),
  targets: againstPeers('Graphile Worker', { must: 1, aim: 2 }),
});
