import { setTimeout as sleep } from 'node:timers/promises';
import { connect, type Offpeak } from '../../core/index.js';
import { audit, isDrained } from '../faults/rig/audit.js';
import { hourly, repeated, type Journal } from '../faults/rig/journal.js';
import {
  MANNERS,
  order,
  PLAIN_AND_TRANSACTIONAL,
  sharedQuota,
  spending,
  TYPES,
  type Order,
} from '../faults/rig/orders.js';
import { Worker } from '../faults/rig/worker.js';
import { createClock } from '../support/clock.js';
import type { GaleraCluster } from '../support/galera-cluster.js';
import type { TestSmtpServer } from '../support/smtp-server.js';
import { startFailover } from './failover.js';

const WORKERS = 6;
const LIMIT = 50;
/** Less than the three types could spend under their own limits. */
const QUOTA = 240;
const DOOMED_NODE = 2;
const MAX_ROUNDS = 30;

/** The steps run in order, and each returns the promises that it found broken. */
export class ClusterTrial {
  readonly #clock = createClock();
  readonly #workers: Worker[] = [];
  readonly #orders: Order[] = [];
  #offpeak!: Offpeak;

  constructor(
    private readonly cluster: GaleraCluster,
    private readonly smtp: TestSmtpServer,
    private readonly journal: Journal,
  ) {}

  async migrate(): Promise<string[]> {
    const urls = await this.cluster.createDatabase();
    const profile = hourly(LIMIT);
    for (let at = 0; at < WORKERS; at++) {
      const node = at % urls.length;
      const worker = new Worker({
        name: `node${node}`,
        database: await startFailover(this.cluster, node, urls[node]!),
        journal: this.journal.file,
        time: this.#clock.now().getTime(),
        queues: PLAIN_AND_TRANSACTIONAL.map((queue) => ({ ...queue, profile, ...spending(queue.name) })),
        mail: { smtp: this.smtp.url, concurrency: 2, profile, ...spending() },
        quotas: sharedQuota(QUOTA),
        taskMs: 10,
      });
      this.#workers.push(worker);
    }
    await Promise.all(this.#workers.map(({ loaded }) => loaded));
    const applied = (await Promise.all(this.#workers.map((worker) => worker.call('connect')))).flat();
    await this.cluster.caughtUp();
    this.#offpeak = await connect({ database: urls[0]!, now: this.#clock.now });
    return repeated(applied).map((name) => `${name} was applied twice`);
  }

  /** With the servers' default of reads that may lag behind another node's commit. */
  async raceForLimits(): Promise<string[]> {
    await this.#enqueue(90, 10);
    for (let round = 0; round < MAX_ROUNDS && !(await this.#isDrained()); round++) {
      await this.#cycleEverywhere();
      await this.#nextHour();
    }
    const nodes = new Set(this.journal.read().map(({ worker }) => worker));
    return [...(await this.#audit(QUOTA)), ...(nodes.size === 3 ? [] : [`only ${[...nodes].join()} ran tasks`])];
  }

  async loseNode(): Promise<string[]> {
    // A process that moves to another node must find its own claims there.
    await Promise.all(this.cluster.nodes.map((node) => node.query('SET GLOBAL wsrep_sync_wait = 1')));
    for (const type of TYPES) await this.#offpeak.taskTypes.setProfile(type, hourly(1000));
    await this.#offpeak.quotas.setProfile('shared', [{ maxPerHour: 100_000 }]);
    await this.#enqueue(30, 60);
    const before = this.journal.read().length;
    const runsOnDoomedNode = () =>
      this.journal
        .read()
        .slice(before)
        .filter(({ worker }) => worker === `node${DOOMED_NODE}`).length;

    let isWorking = true;
    const cycles = this.#cycleEverywhere().finally(() => (isWorking = false));
    const kill = async (): Promise<number> => {
      while (isWorking && runsOnDoomedNode() < 30) await sleep(10);
      await this.cluster.kill(DOOMED_NODE);
      return runsOnDoomedNode();
    };
    const [, runsAtKill] = await Promise.all([cycles, kill()]);
    await this.cluster.settled();
    // The clock stands still, so no lease runs out: each worker has to write its own results, through another node.
    for (let round = 0; round < MAX_ROUNDS && !(await this.#isDrained()); round++) await this.#cycleEverywhere();
    const wentOn = runsOnDoomedNode() > runsAtKill;
    return [...(await this.#audit()), ...(wentOn ? [] : ["the dead node's workers ran nothing more"])];
  }

  async close(): Promise<void> {
    await Promise.all(this.#workers.map(({ script }) => script.kill()));
    await this.#offpeak?.close();
  }

  async #enqueue(jobs: number, size: number): Promise<void> {
    const first = this.#orders.length;
    for (let n = 0; n < jobs; n++) {
      this.#orders.push(order(first + n, TYPES[Math.floor(n / 3) % 3]!, size, MANNERS[Math.floor(n / 9) % 3]!));
    }
    const place = async (worker: Worker, at: number): Promise<void> => {
      for (const job of this.#orders.slice(first).filter((_, n) => n % WORKERS === at))
        await worker.call('enqueue', job);
    };
    await Promise.all(this.#workers.map(place));
    await this.cluster.caughtUp();
  }

  async #cycleEverywhere(): Promise<void> {
    await Promise.all(TYPES.flatMap((type) => this.#workers.map((worker) => worker.call('cycle', type))));
  }

  async #nextHour(): Promise<void> {
    this.#clock.advance({ hours: 1 });
    await Promise.all(this.#workers.map((worker) => worker.call('setTime', this.#clock.now().getTime())));
  }

  async #isDrained(): Promise<boolean> {
    await this.cluster.caughtUp();
    return isDrained(this.#offpeak);
  }

  async #audit(quota?: number): Promise<string[]> {
    const { journal, smtp } = this;
    const evidence = { offpeak: this.#offpeak, orders: this.#orders, journal, delivered: smtp.recipients };
    return (await audit({ ...evidence, quota, crashes: false })).problems;
  }
}
