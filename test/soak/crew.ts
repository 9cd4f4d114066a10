import { setTimeout as sleep } from 'node:timers/promises';
import { TYPES, type Order } from '../faults/rig/orders.js';
import { Worker, type WorkerSpec } from '../faults/rig/worker.js';
import { Dice } from './dice.js';

const [WORKERS, PRODUCERS] = [3, 2];
const CYCLE_SECONDS = 2;
const IDLE_MS = 50;

/** The soak's processes. One that dies is replaced, and an order that got no answer is placed again. */
export class Crew {
  /** It stands still while cycles run, so all processes agree on it and every start has an exact time. */
  time = Date.parse('2027-01-04T12:00:00Z');
  /** While true, new workers are due to be killed in the middle of their work. */
  isMortal = true;
  kills = 0;
  /** How often a worker has run a cycle of every type. */
  rounds = 0;
  readonly waitingOrders: Order[] = [];
  /** Errors that no kill or restart explains. */
  readonly problems: string[] = [];
  readonly workers = new Set<Worker>();
  readonly producers = new Set<Worker>();
  readonly #seats: Promise<void>[];
  readonly #cycling = new Set<Worker>();
  #isAdvancing = false;
  #placing = 0;
  /** Odd while the database is away. */
  #outages = 0;
  #isDismissed = false;

  constructor(
    seed: number,
    private readonly spec: Omit<WorkerSpec, 'name' | 'time'>,
  ) {
    const seats = (count: number, role: string, group: Set<Worker>, job: (worker: Worker) => Promise<void>) =>
      Array.from({ length: count }, (_, at) => this.#fill(`${role}${at}`, new Dice(seed, `${role}${at}`), group, job));
    this.#seats = [
      ...seats(WORKERS, 'worker', this.workers, (worker) => this.#work(worker)),
      ...seats(PRODUCERS, 'producer', this.producers, (worker) => this.#produce(worker)),
    ];
  }

  get hasOrders(): boolean {
    return this.waitingOrders.length + this.#placing > 0;
  }

  /** Moves the clock between cycles. A `frozen` worker is not waited for, and finds the new time when it wakes. */
  async advance(ms: number, frozen?: Worker): Promise<void> {
    this.#isAdvancing = true;
    // Others may be waiting for the frozen one's locks, so a freeze moves every clock at once.
    while (!frozen && this.#cycling.size > 0) await sleep(5);
    this.time += ms;
    for (const worker of this.#cycling) worker.call('setTime', this.time).catch(() => undefined);
    this.#isAdvancing = false;
  }

  /** Calls may fail while `outage` goes on. */
  async excuse(outage: () => Promise<unknown>): Promise<void> {
    this.#outages++;
    await outage();
    this.#outages++;
  }

  async killAll(): Promise<void> {
    await Promise.all([...this.workers, ...this.producers].map(({ script }) => script.kill()));
  }

  async dismiss(): Promise<void> {
    this.#isDismissed = true;
    await this.killAll();
    await Promise.all(this.#seats);
  }

  async #fill(name: string, dice: Dice, group: Set<Worker>, job: (worker: Worker) => Promise<void>): Promise<void> {
    while (!this.#isDismissed) {
      const lifespan = this.isMortal ? { runs: dice.between(5, 120), ms: dice.between(0, 30) } : undefined;
      const worker = new Worker({ ...this.spec, name, time: this.time, lifespan });
      group.add(worker);
      let isAlive = true;
      const exited = worker.script.exited.finally(() => (isAlive = false));
      let isConnected = false;
      while (isAlive) {
        const outages = this.#outages;
        try {
          isConnected ||= Boolean(await worker.call('connect'));
          await worker.call('setTime', this.time);
          await job(worker);
        } catch (error) {
          const wasAway = outages % 2 === 1 || outages !== this.#outages;
          if (isAlive && !wasAway) this.problems.push(`${name}: ${(error as Error).message}`);
        }
        await sleep(IDLE_MS);
      }
      group.delete(worker);
      const { signal, stderr } = await exited;
      if (signal !== 'SIGKILL') return void this.problems.push(`${name} ended by itself: ${stderr}`);
      if (!this.#isDismissed) this.kills++;
    }
  }

  async #work(worker: Worker): Promise<void> {
    if (this.#isAdvancing) return;
    this.#cycling.add(worker);
    try {
      await worker.call('setTime', this.time);
      const cycles = await Promise.allSettled(TYPES.map((type) => worker.call('cycle', type, CYCLE_SECONDS)));
      this.rounds++;
      for (const cycle of cycles) if (cycle.status === 'rejected') throw cycle.reason;
    } finally {
      this.#cycling.delete(worker);
    }
  }

  async #produce(worker: Worker): Promise<void> {
    for (let next; (next = this.waitingOrders.shift()); this.#placing--) {
      this.#placing++;
      await worker.call('enqueue', next).catch((error) => {
        this.waitingOrders.unshift(next);
        this.#placing--;
        throw error;
      });
    }
  }
}
