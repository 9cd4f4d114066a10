import { startRateLimitedServer } from '../../test/support/rate-limited-server.js';
import { defineMeasure, type Sample, type Target } from '../measure.js';
import { runStep } from '../run-node.js';
import { OFFPEAK_STORES, type Store } from '../servers.js';

const [REFUSED, UNUSED] = ['429s', 'Unused, % of allowance'];

export const sharedApi = defineMeasure({
  title: 'Workers of two task types that call one API, which limits calls overall and for each tenant',
  sizes: { workers: 3, overall: 20, perTenant: 5, seconds: 20 },
  quickSizes: { workers: 3, overall: 20, perTenant: 5, seconds: 2 },
  rounds: 1,
  contenders: (sizes, servers) => {
    const on = (store: Store) => (): Promise<Sample> =>
      servers.withDatabase(store, async ({ url }) => {
        const { seconds, overall } = sizes;
        const api = await startRateLimitedServer(sizes);
        try {
          const step = (name: string) => runStep('offpeak-shared-api', name, { url, api: api.url, ...sizes });
          await step('enqueue');
          const workers = await Promise.all(Array.from({ length: sizes.workers }, () => step('work')));
          const taken = api.calls.filter(({ refusedFor }) => !refusedFor);
          const tasks = taken.filter(({ at }) => at < taken[0]!.at + seconds * 1000).length;
          const figures = {
            [REFUSED]: api.calls.length - taken.length,
            [UNUSED]: 100 - (100 * tasks) / (overall * seconds),
          };
          return { seconds, tasks, figures, megabytes: Math.max(...workers.map(({ megabytes }) => megabytes)) };
        } finally {
          api.close();
        }
      });
    return Object.fromEntries(OFFPEAK_STORES.map((store) => [`Offpeak on ${store}`, on(store)]));
  },
  targets: OFFPEAK_STORES.flatMap((store): Target[] => [
    { kind: 'figure', of: `Offpeak on ${store}`, figure: REFUSED, must: 0 },
    { kind: 'figure', of: `Offpeak on ${store}`, figure: UNUSED, must: 10 },
  ]),
});
