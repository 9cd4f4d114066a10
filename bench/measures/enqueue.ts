import { againstPeers, enqueueAndDrain } from '../enqueue-and-drain.js';
import { defineMeasure } from '../measure.js';
import { drain } from './drain.js';
import { smallJobs } from './small-jobs.js';

export const enqueue = defineMeasure({
  ...drain,
  title: 'Enqueueing in bulk',
  contenders: (sizes, servers) => enqueueAndDrain(servers, 'enqueue', sizes),
  targets: againstPeers('Graphile Worker', { must: 1.5, aim: 2 }),
});

export const enqueueOne = defineMeasure({
  ...smallJobs,
  title: 'Enqueueing one task a call, from several callers at once',
  contenders: ({ jobs, ...sizes }, servers) => enqueueAndDrain(servers, 'enqueue', { tasks: jobs, ...sizes }),
  targets: againstPeers('Graphile Worker', { must: 1.2, aim: 2 }),
});
