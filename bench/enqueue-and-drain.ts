import { smallEnough, type Bounds, type Contender, type Sample, type Target } from './measure.js';
import { runStep } from './run-node.js';
import { OFFPEAK_STORES, SERVER_STORES, type Servers, type Store } from './servers.js';

export interface Entrant {
  /** A file in contenders/ that has the steps `enqueue` and `drain`. */
  script: string;
  store: Store;
}

export const ENTRANTS = {
  'Offpeak on MariaDB': { script: 'offpeak', store: 'MariaDB' },
  'Offpeak on PostgreSQL': { script: 'offpeak', store: 'PostgreSQL' },
  'Offpeak on SQLite': { script: 'offpeak', store: 'SQLite' },
  'Graphile Worker': { script: 'graphile-worker', store: 'PostgreSQL' },
  BullMQ: { script: 'bullmq', store: 'Redis' },
  'pg-boss': { script: 'pg-boss', store: 'PostgreSQL' },
  plainjob: { script: 'plainjob', store: 'SQLite' },
} satisfies Record<string, Entrant>;

export type EntrantName = keyof typeof ENTRANTS;

export const SERVER_PEERS = ['Graphile Worker', 'BullMQ', 'pg-boss'] as const;

/** Contenders that each run one step on a fresh database. */
export function onFreshDatabases(
  servers: Servers,
  names: EntrantName[],
  step: string,
  input: object,
): Record<string, Contender> {
  const takeSample = ({ script, store }: Entrant): Promise<Sample> =>
    servers.withDatabase(store, ({ url }) => runStep(script, step, { url, ...input }));
  return Object.fromEntries(names.map((name) => [name, () => takeSample(ENTRANTS[name])]));
}

/**
 * Contenders that fill a fresh database in one process and drain it in another, and report one of the two steps.
 * The drain always follows, because it is what shows that each task was stored once. Two measures with the same input
 * share their runs. With `callers`, each task is enqueued by a call of its own.
 */
export function enqueueAndDrain(
  servers: Servers,
  reported: 'enqueue' | 'drain',
  input: { tasks: number; concurrency: number; callers?: number },
): Record<string, Contender> {
  const runBoth = ({ script, store }: Entrant): Promise<Record<typeof reported, Sample>> =>
    servers.withDatabase(store, async ({ url, tidy }) => {
      const enqueue = await runStep(script, 'enqueue', { url, ...input });
      await tidy?.();
      return { enqueue, drain: await runStep(script, 'drain', { url, ...input }) };
    });
  return Object.fromEntries(
    Object.entries(ENTRANTS).map(([name, entrant]) => {
      let round = 0;
      const takeSample = async (): Promise<Sample> => {
        const both = await servers.once(JSON.stringify([name, input, round++]), () => runBoth(entrant));
        return { ...both[reported], tasks: input.tasks };
      };
      return [name, takeSample];
    }),
  );
}

/** The bounds hold on both servers. Offpeak is also compared with the fastest peer, and on SQLite with plainjob. */
export function againstPeers(against: EntrantName | typeof SERVER_PEERS, bounds: Bounds): Target[] {
  const onServers = SERVER_STORES.map((store) => `Offpeak on ${store}`);
  return [
    ...onServers.map((of): Target => ({ kind: 'speed', of, against, ...bounds })),
    ...(against === SERVER_PEERS ? [] : onServers).map((of): Target => ({ kind: 'speed', of, against: SERVER_PEERS })),
    { kind: 'speed', of: 'Offpeak on SQLite', against: 'plainjob' },
    ...OFFPEAK_STORES.map((store) => smallEnough(`Offpeak on ${store}`)),
  ];
}
