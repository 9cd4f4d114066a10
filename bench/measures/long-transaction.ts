import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { ENTRANTS, type Entrant } from '../enqueue-and-drain.js';
import { defineMeasure, type Sample, type Target } from '../measure.js';
import { runStep } from '../run-node.js';

const NAMES = ['Offpeak on PostgreSQL', 'Graphile Worker', 'pg-boss'] as const;
const beside = (name: string): string => `${name}, beside it`;

/** Until the snapshot is given up, no row that dies can be removed. */
async function holdSnapshot(url: string): Promise<pg.Client> {
  const client = new pg.Client(url);
  await client.connect();
  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
  return client;
}

export const longTransaction = defineMeasure({
  title: 'The last of many drains, beside a transaction that has been open since before the first',
  sizes: { tasks: 20_000, drains: 10, openSeconds: 180, concurrency: 24 },
  quickSizes: { tasks: 1_000, drains: 2, openSeconds: 1, concurrency: 24 },
  rounds: 1,
  contenders({ drains, openSeconds, ...input }, servers) {
    const lastDrain = ({ script, store }: Entrant, isHeld: boolean): Promise<Sample> =>
      servers.withDatabase(store, async ({ url, tidy }) => {
        const holder = isHeld ? await holdSnapshot(url) : undefined;
        const began = Date.now();
        try {
          for (let drain = 1; ; drain++) {
            await runStep(script, 'enqueue', { url, ...input });
            await tidy?.();
            if (holder) await sleep(Math.max(0, began + (openSeconds * 1000 * drain) / drains - Date.now()));
            const sample = await runStep(script, 'drain', { url, ...input, firstJob: drain });
            if (drain === drains) return { ...sample, tasks: input.tasks };
          }
        } finally {
          await holder?.end();
        }
      });
    return Object.fromEntries(
      NAMES.flatMap((name) => [
        [name, () => lastDrain(ENTRANTS[name], false)],
        [beside(name), () => lastDrain(ENTRANTS[name], true)],
      ]),
    );
  },
  targets: [
    ...NAMES.map((name): Target => ({ kind: 'speed', of: beside(name), against: name })),
    ...NAMES.slice(1).map((peer): Target => ({ kind: 'speed', of: beside(NAMES[0]), against: beside(peer) })),
  ],
});
