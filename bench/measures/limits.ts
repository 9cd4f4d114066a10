import { buildFirstRelease, STORES_OF_FIRST_RELEASE } from '../first-release.js';
import { defineMeasure, median, type Contender, type Target } from '../measure.js';
import { runStep } from '../run-node.js';
import { OFFPEAK_STORES, type Servers, type Store } from '../servers.js';

const TASKS_PER_CYCLE = 100;
const CYCLES_PER_SAMPLE = 9;
/** These are counted at every claim, and never reached. */
const PER_GROUP = { maxPerMinute: 1_000_000, maxPerHour: 10_000_000 };
const ENTRY = { maxPerHour: 10_000_000 };

const PAIRS = [
  ['many groups', 'few groups', 2],
  ['many groups in turns', 'few groups in turns', 2],
  ['behind a held group', 'few groups', 2],
  ['a full 30-day window', 'an empty 30-day window', 1.5],
] as const;

const onEachStore = (make: (store: Store) => Record<string, Contender>): Record<string, Contender> =>
  Object.fromEntries(
    OFFPEAK_STORES.flatMap((store) =>
      Object.entries(make(store)).map(([name, contender]) => [`Offpeak on ${store}, ${name}`, contender]),
    ),
  );

const compare = (kind: 'time' | 'speed', of: string, against: string, must: number): Target[] =>
  OFFPEAK_STORES.map((store) => {
    return { kind, of: `Offpeak on ${store}, ${of}`, against: `Offpeak on ${store}, ${against}`, must };
  });

/** The median leaves out the first cycle behind a held group, which sets its tasks aside once. */
function timeCycles(servers: Servers, store: Store, scene: object): Contender {
  return async () => {
    const url = await servers.once(JSON.stringify([store, scene]), async () => {
      const { url, tidy } = await servers.createDatabase(store);
      await runStep('offpeak-groups', 'fill', { url, ...scene });
      await tidy?.();
      return url;
    });
    const input = { url, ...scene, cycles: CYCLES_PER_SAMPLE, tasksPerCycle: TASKS_PER_CYCLE };
    const { times, megabytes } = await runStep<{ times: number[] }>('offpeak-groups', 'cycles', input);
    return { seconds: median(times), megabytes };
  };
}

function timeDrain(servers: Servers, store: Store, scene: { tasks: number }, more = async () => ({})): Contender {
  return () =>
    servers.withDatabase(store, async ({ url, tidy }) => {
      const input = { url, ...scene, ...(await more()) };
      await runStep('offpeak-groups', 'fill', input);
      await tidy?.();
      return { ...(await runStep('offpeak-groups', 'drain', input)), tasks: scene.tasks };
    });
}

export const limits = defineMeasure({
  title: 'A cycle of 100 tasks among many groups, behind a held group, and with a full window',
  sizes: { fewGroups: 100, manyGroups: 100_000, heldTasks: 1_000_000, pastCycles: 3_000 },
  quickSizes: { fewGroups: 100, manyGroups: 1_000, heldTasks: 5_000, pastCycles: 30 },
  contenders: ({ fewGroups, manyGroups, heldTasks, pastCycles }, servers) => {
    const entry = { ...ENTRY, maxPerSession: TASKS_PER_CYCLE };
    const few = {
      tasks: Math.max(2 * manyGroups, 20_000),
      groups: fewGroups,
      profile: [{ ...entry, perGroup: PER_GROUP }],
    };
    const month = { tasks: 20_000, profile: [{ ...entry, maxPer: { '30d': 100_000_000 } }] };
    const scenes: Record<(typeof PAIRS)[number][0 | 1], object> = {
      'few groups': few,
      'many groups': { ...few, groups: manyGroups },
      'few groups in turns': { ...few, fair: true },
      'many groups in turns': { ...few, groups: manyGroups, fair: true },
      'behind a held group': { ...few, held: heldTasks },
      'an empty 30-day window': month,
      'a full 30-day window': { ...month, pastCycles },
    };
    return onEachStore((store) =>
      Object.fromEntries(Object.entries(scenes).map(([name, scene]) => [name, timeCycles(servers, store, scene)])),
    );
  },
  targets: PAIRS.flatMap(([hard, easy, must]) => compare('time', hard, easy, must)),
});

export const interleavedGroups = defineMeasure({
  title: 'Draining one job whose groups alternate, with their limits counted',
  sizes: { tasks: 100_000, groups: 1_000, concurrency: 24 },
  quickSizes: { tasks: 2_000, groups: 100, concurrency: 24 },
  contenders: ({ groups, ...sizes }, servers) => {
    const [plain, grouped] = [
      { ...sizes, profile: [ENTRY] },
      { ...sizes, groups, profile: [{ ...ENTRY, perGroup: PER_GROUP }] },
    ];
    return onEachStore((store) => ({
      'no groups': timeDrain(servers, store, plain),
      groups: timeDrain(servers, store, grouped),
    }));
  },
  targets: compare('speed', 'groups', 'no groups', 0.4),
});

export const fairTurns = defineMeasure({
  title: 'A cycle in which ten tasks of one tenant get every second start, behind many of another',
  sizes: { tasks: 1_000_000 },
  quickSizes: { tasks: 5_000 },
  rounds: 1,
  contenders: (sizes, servers) =>
    onEachStore((store) => ({
      'two tenants': () =>
        servers.withDatabase(store, ({ url }) => runStep('offpeak-groups', 'latecomer', { url, ...sizes })),
    })),
  targets: [],
});

export const firstRelease = defineMeasure({
  title: 'Draining a queue that has an hourly limit and nothing newer, against release 1.0.0',
  sizes: { tasks: 200_000, concurrency: 24 },
  quickSizes: { tasks: 2_000, concurrency: 24 },
  contenders: (sizes, servers) => {
    const scene = { ...sizes, profile: [ENTRY] };
    const old = async () => ({ dist: await buildFirstRelease(servers) });
    return Object.fromEntries(
      STORES_OF_FIRST_RELEASE.flatMap((store) => [
        [`Offpeak on ${store}`, timeDrain(servers, store, scene)],
        [`Offpeak 1.0.0 on ${store}`, timeDrain(servers, store, scene, old)],
      ]),
    );
  },
  targets: STORES_OF_FIRST_RELEASE.map((store): Target => {
    return { kind: 'speed', of: `Offpeak on ${store}`, against: `Offpeak 1.0.0 on ${store}`, must: 0.95 };
  }),
});
