import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, type Offpeak } from '../../core/index.js';
import { audit, isDrained } from '../faults/rig/audit.js';
import { Journal, layered } from '../faults/rig/journal.js';
import {
  MANNERS,
  order,
  PLAIN_AND_TRANSACTIONAL,
  sharedQuota,
  spending,
  TYPES,
  type Order,
} from '../faults/rig/orders.js';
import type { MariaDbServer } from '../support/mariadb-server.js';
import type { PostgresServer } from '../support/postgres-server.js';
import { startSmtpServer } from '../support/smtp-server.js';
import { Crew } from './crew.js';
import { Dice } from './dice.js';

interface SoakOptions {
  seed: number;
  seconds: number;
  directory: string;
  /** Without one the soak uses SQLite. */
  server?: MariaDbServer | PostgresServer;
}

const MINUTE = 60_000;
/** Each step of the soak moves the queue's clock on by this much, so a minute covers several hours of limits. */
const STEP = 5 * MINUTE;
const STEP_MS = 150;
const DRAIN_MS = 5 * MINUTE;
/** Less than the three types could spend under their usual profiles. */
const QUOTA = 450;
const TUNING = { leaseSeconds: 1800, maxAttempts: 20, retryDelays: [60], profile: layered(100) };
/** Taken in turn, so that even a short soak has each. The seed decides when, and to whom. */
const TROUBLES = ['profile edits', 'restarts', 'freezes', 'profile edits', 'producer kills'] as const;

export async function soak(options: SoakOptions): Promise<{ problems: string[]; facts: Record<string, number> }> {
  const { seed, directory, server } = options;
  const database = server ? await server.createDatabase() : `sqlite:${join(directory, 'offpeak.db')}`;
  const journal = new Journal(join(directory, 'journal'));
  const smtp = await startSmtpServer();
  const crew = new Crew(seed, {
    database,
    journal: journal.file,
    queues: PLAIN_AND_TRANSACTIONAL.map((queue) => ({
      ...queue,
      ...TUNING,
      ...spending(queue.name),
      grouped: true,
      fair: queue.name === 'plain',
    })),
    mail: { smtp: smtp.url, concurrency: 3, ...TUNING, ...spending() },
    quotas: sharedQuota(QUOTA),
    taskMs: 5,
  });
  let offpeak: Offpeak | undefined;
  try {
    offpeak = await connect({ database, timeZone: 'UTC', now: () => new Date(crew.time) });
    const { orders, counts } = await makeTrouble(options, crew, offpeak);
    await drain(crew, offpeak);
    await crew.dismiss();
    const { problems, states } = await audit({
      offpeak,
      orders,
      journal,
      delivered: smtp.recipients,
      crashes: true,
      isLayered: true,
      quota: QUOTA,
    });
    const facts = { jobs: orders.length, ...states, kills: crew.kills, ...counts };
    return { problems: [...crew.problems, ...problems], facts };
  } finally {
    await crew.dismiss();
    await offpeak?.close();
    await smtp.close();
  }
}

async function makeTrouble({ seed, seconds, server }: SoakOptions, crew: Crew, offpeak: Offpeak) {
  const dice = new Dice(seed, 'steps');
  const orders: Order[] = [];
  const counts = Object.fromEntries(TROUBLES.map((trouble) => [trouble, 0]));
  const troubles = {
    'profile edits': () => offpeak.taskTypes.setProfile(dice.pick(TYPES), layered(dice.pick([5, 40, 80, 200]))),
    // SQLite has no server. What it must survive is that every process dies at once.
    restarts: () => (server ? crew.excuse(() => server.restart({ crash: dice.pick([true, false]) })) : crew.killAll()),
    freezes: async () => {
      const worker = dice.pick([...crew.workers]);
      worker?.script.signal('SIGSTOP');
      await crew.advance(TUNING.leaseSeconds * 1000, worker);
      await sleep(dice.between(200, 1000));
      worker?.script.signal('SIGCONT');
    },
    'producer kills': async () => {
      await sleep(dice.between(0, 60));
      await dice.pick([...crew.producers])?.script.kill();
    },
  };

  await nextRound(crew, Date.now() + DRAIN_MS);
  const endsAt = Date.now() + seconds * 1000;
  for (let step = 0, turn = 0, due = 3; Date.now() < endsAt; step++) {
    const job = order(step, dice.pick(TYPES), dice.between(1, 40), dice.pick(MANNERS));
    orders.push(job);
    crew.waitingOrders.push(job);
    if (step === due) {
      const trouble = TROUBLES[turn++ % TROUBLES.length]!;
      await troubles[trouble]();
      counts[trouble]++;
      due += dice.between(2, 10);
    }
    await nextRound(crew, endsAt);
    await crew.advance(STEP);
  }
  return { orders, counts };
}

/** Ends in any case. The audit then names whatever is unfinished. */
async function drain(crew: Crew, offpeak: Offpeak): Promise<void> {
  const giveUpAt = Date.now() + DRAIN_MS;
  crew.isMortal = false;
  for (const type of TYPES) await offpeak.taskTypes.setProfile(type, layered(1000));
  while (Date.now() < giveUpAt && (crew.hasOrders || !(await isDrained(offpeak)))) {
    await nextRound(crew, giveUpAt);
    await crew.advance(STEP);
  }
}

/** The clock waits for the workers, so that a slow machine gets fewer steps and not a backlog without end. */
async function nextRound(crew: Crew, until: number): Promise<void> {
  const { rounds } = crew;
  do await sleep(STEP_MS);
  while (crew.rounds === rounds && Date.now() < until);
}
