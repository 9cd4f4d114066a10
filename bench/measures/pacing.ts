import { onFreshDatabases } from '../enqueue-and-drain.js';
import { defineMeasure, type Target } from '../measure.js';
import { runStep } from '../run-node.js';
import { SERVER_STORES } from '../servers.js';

export const pacing = defineMeasure({
  title: 'Working through a backlog under a limit for each second',
  sizes: { perSecond: 100, seconds: 6, concurrency: 24 },
  quickSizes: { perSecond: 100, seconds: 1, concurrency: 24 },
  rounds: 1,
  contenders: (sizes, servers) => ({
    ...onFreshDatabases(servers, ['Offpeak on MariaDB', 'Offpeak on PostgreSQL', 'BullMQ'], 'pace', sizes),
    'Bottleneck, minTime': () => runStep('bottleneck', 'pace', { way: 'minTime', ...sizes }),
    'Bottleneck, reservoir': () => runStep('bottleneck', 'pace', { way: 'reservoir', ...sizes }),
  }),
  targets: SERVER_STORES.map((store): Target => ({
    kind: 'figure',
    of: `Offpeak on ${store}`,
    figure: 'Peak in a second, % of limit',
    must: 100,
  })),
});
