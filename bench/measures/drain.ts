import { againstPeers, enqueueAndDrain, SERVER_PEERS } from '../enqueue-and-drain.js';
import { defineMeasure } from '../measure.js';

export const drain = defineMeasure({
  title: 'Draining one large job of tasks that do nothing, in one process',
  sizes: { tasks: 50_000, concurrency: 24 },
  quickSizes: { tasks: 2_000, concurrency: 24 },
  rounds: 3,
  contenders: (sizes, servers) => enqueueAndDrain(servers, 'drain', sizes),
  targets: againstPeers(SERVER_PEERS, { must: 2, aim: 3 }),
});
