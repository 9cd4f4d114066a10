import { onFreshDatabases, SERVER_PEERS } from '../enqueue-and-drain.js';
import { defineMeasure } from '../measure.js';

export const latency = defineMeasure({
  title: 'From the call of enqueue to the start, in an idle worker of another process',
  sizes: { tasks: 22, pauseMs: 200, concurrency: 24 },
  quickSizes: { tasks: 4, pauseMs: 100, concurrency: 24 },
  rounds: 1,
  contenders: (sizes, servers) =>
    onFreshDatabases(
      servers,
      ['Offpeak on MariaDB', 'Offpeak on PostgreSQL', 'Offpeak on SQLite', ...SERVER_PEERS],
      'latency',
      sizes,
    ),
  targets: [
    { kind: 'milliseconds', of: 'Offpeak on MariaDB', must: 100 },
    { kind: 'milliseconds', of: 'Offpeak on PostgreSQL', must: 15 },
    { kind: 'time', of: 'Offpeak on MariaDB', against: 'Graphile Worker', aim: 1 },
    { kind: 'time', of: 'Offpeak on PostgreSQL', against: 'Graphile Worker', aim: 1 },
  ],
});
