import { defineMeasure, smallEnough, type Target } from '../measure.js';
import { runStep } from '../run-node.js';
import { SERVER_STORES } from '../servers.js';

export const idleWorker = defineMeasure({
  title: 'The queries of a worker that has nothing to do',
  sizes: { taskTypes: 50, seconds: 10 },
  quickSizes: { taskTypes: 5, seconds: 1 },
  rounds: 1,
  contenders: (sizes, servers) =>
    Object.fromEntries(
      SERVER_STORES.map((store) => [
        `Offpeak on ${store}`,
        () => servers.withDatabase(store, ({ url }) => runStep('offpeak-idle', 'idle', { url, ...sizes })),
      ]),
    ),
  targets: SERVER_STORES.flatMap((store): Target[] => [
    { kind: 'figure', of: `Offpeak on ${store}`, figure: 'Queries a second', must: 20 },
    smallEnough(`Offpeak on ${store}`),
  ]),
});
