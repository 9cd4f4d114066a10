import { enqueueAndDrain } from '../enqueue-and-drain.js';
import { defineMeasure } from '../measure.js';

export const enqueue = defineMeasure({
  title: 'Enqueueing in bulk',
  sizes: { tasks: 50_000 },
  quickSizes: { tasks: 2_000 },
  contenders: (sizes, servers) =>
    enqueueAndDrain(
      servers,
      ['Offpeak on MariaDB', 'Offpeak on PostgreSQL', 'Offpeak on SQLite', 'Graphile Worker', 'BullMQ', 'pg-boss'],
      'enqueue',
      sizes,
    ),
  targets: [
    { kind: 'speed', of: 'Offpeak on MariaDB', against: 'Graphile Worker', must: 1.5, aim: 2 },
    { kind: 'speed', of: 'Offpeak on PostgreSQL', against: 'Graphile Worker' },
    { kind: 'speed', of: 'Offpeak on SQLite', against: 'Graphile Worker' },
    { kind: 'speed', of: 'Offpeak on MariaDB', against: 'BullMQ' },
    { kind: 'speed', of: 'Offpeak on MariaDB', against: 'pg-boss' },
  ],
});
