import { enqueueAndDrain } from '../enqueue-and-drain.js';
import { defineMeasure } from '../measure.js';

export const drain = defineMeasure({
  title: 'Draining tasks that do nothing, in one process',
  sizes: { tasks: 50_000, concurrency: 24 },
  quickSizes: { tasks: 2_000, concurrency: 24 },
  contenders: (sizes, servers) =>
    enqueueAndDrain(
      servers,
      ['Offpeak on MariaDB', 'Offpeak on PostgreSQL', 'Offpeak on SQLite', 'Graphile Worker', 'BullMQ', 'pg-boss'],
      'drain',
      sizes,
    ),
  targets: [
    { kind: 'speed', of: 'Offpeak on MariaDB', against: 'Graphile Worker', must: 1, aim: 2 },
    { kind: 'speed', of: 'Offpeak on PostgreSQL', against: 'Graphile Worker' },
    { kind: 'speed', of: 'Offpeak on SQLite', against: 'Graphile Worker', must: 3, aim: 5 },
    { kind: 'speed', of: 'Offpeak on MariaDB', against: 'BullMQ' },
    { kind: 'speed', of: 'Offpeak on MariaDB', against: 'pg-boss' },
  ],
});
