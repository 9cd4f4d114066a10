import type { Sample } from './measure.js';
import { runStep } from './run-node.js';
import type { Servers, Store } from './servers.js';

export interface Entrant {
  /** A file in contenders/ that has the steps `enqueue` and `drain`. */
  script: string;
  store: Store;
  settings?: object;
}

export const ENTRANTS = {
  'Offpeak on MariaDB': { script: 'offpeak', store: 'MariaDB' },
  'Offpeak on PostgreSQL': { script: 'offpeak', store: 'PostgreSQL' },
  'Offpeak on SQLite': { script: 'offpeak', store: 'SQLite' },
  'Graphile Worker': { script: 'graphile-worker', store: 'PostgreSQL', settings: { batched: true } },
  'Graphile Worker, unbatched': { script: 'graphile-worker', store: 'PostgreSQL' },
  BullMQ: { script: 'bullmq', store: 'Redis' },
  'pg-boss': { script: 'pg-boss', store: 'PostgreSQL' },
} satisfies Record<string, Entrant>;

export type EntrantName = keyof typeof ENTRANTS;

/**
 * Contenders that fill a fresh database in one process and drain it in another, and report one of the two steps.
 * The drain always follows, because it is what shows that each task was stored once.
 */
export function enqueueAndDrain(
  servers: Servers,
  names: EntrantName[],
  reported: 'enqueue' | 'drain',
  input: { tasks: number },
): Record<string, () => Promise<Sample>> {
  const takeSample = ({ script, store, settings }: Entrant): Promise<Sample> =>
    servers.withDatabase(store, async ({ url, tidy }) => {
      const enqueue = await runStep(script, 'enqueue', { url, ...settings, ...input });
      await tidy?.();
      const drain = await runStep(script, 'drain', { url, ...settings, ...input });
      return { ...{ enqueue, drain }[reported], tasks: input.tasks };
    });
  return Object.fromEntries(names.map((name) => [name, () => takeSample(ENTRANTS[name])]));
}
