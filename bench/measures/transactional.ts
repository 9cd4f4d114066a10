import { defineMeasure, smallEnough, type Contender, type Target } from '../measure.js';
import { runStep } from '../run-node.js';
import { SERVER_STORES } from '../servers.js';

const CASES = SERVER_STORES.flatMap((store) =>
  [1, 4].map((concurrency) => ({ store, concurrency, name: `${store}, ${concurrency} at once` })),
);

export const transactional = defineMeasure({
  title: 'Transactional tasks of one insert, against the same inserts with a commit each',
  sizes: { tasks: 5_000 },
  quickSizes: { tasks: 200 },
  rounds: 3,
  contenders: ({ tasks }, servers) =>
    Object.fromEntries(
      CASES.flatMap(({ store, concurrency, name }) => {
        const by =
          (step: string): Contender =>
          async () => ({
            ...(await servers.withDatabase(store, ({ url }) => runStep('inserts', step, { url, tasks, concurrency }))),
            tasks,
          });
        return [
          [`Offpeak on ${name}`, by('asTasks')],
          [`Bare inserts on ${name}`, by('bare')],
        ];
      }),
    ),
  targets: CASES.flatMap(({ name }): Target[] => [
    { kind: 'speed', of: `Offpeak on ${name}`, against: `Bare inserts on ${name}`, must: 0.7, aim: 2 },
    smallEnough(`Offpeak on ${name}`),
  ]),
});
