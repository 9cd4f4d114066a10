import { join } from 'node:path';
import { expect, inject } from 'vitest';
import type { AnyQueue } from '../../../core/api/queue.js';
import type { Offpeak } from '../../../core/index.js';
import { test as base } from '../../support/fixtures.js';
import { Journal } from './journal.js';
import { tracedQueue, type QueueSpec, type Tracing } from './traced-queues.js';
import { Worker, type WorkerSpec } from './worker.js';

export const GUARANTEES = ['at-least-once', 'transactional', 'at-most-once'] as const;
export const ON_SQLITE = (inject('dialect') ?? 'sqlite') === 'sqlite';
/** On SQLite a transactional task holds the only write lock, so that nobody can take it over or cancel it. */
export const NOT_LOCKING = GUARANTEES.filter((guarantee) => !ON_SQLITE || guarantee !== 'transactional');
export const PAST_THE_LEASE = { seconds: 61 };

interface FaultFixtures {
  journal: Journal;
  /** Starts a process with this queue, at the test's time. It has not connected yet. */
  load: (queue: QueueSpec, spec?: Partial<WorkerSpec>) => Worker;
  /** The same, connected. */
  start: (queue: QueueSpec, spec?: Partial<WorkerSpec>) => Promise<Worker>;
  /** Connects the test's own process with this queue. Its name in the journal is "survivor". */
  attend: (
    queue: QueueSpec,
    options?: Pick<Tracing, 'finish'> & { also?: AnyQueue[]; database?: string },
  ) => Promise<{ offpeak: Offpeak; queue: ReturnType<typeof tracedQueue> }>;
}

export const test = base.extend<FaultFixtures>({
  journal: ({ directory }, use) => use(new Journal(join(directory, 'journal'))),

  load: async ({ database, journal, clock, spawn }, use) => {
    let count = 0;
    await use((queue, spec) => {
      const usual = { name: `worker${++count}`, database, journal: journal.file, time: clock.now().getTime() };
      return new Worker({ ...usual, queues: [queue], ...spec }, spawn);
    });
  },

  start: ({ load }, use) =>
    use(async (queue, spec) => {
      const worker = load(queue, spec);
      await worker.call('connect');
      return worker;
    }),

  attend: ({ open, journal, clock }, use) =>
    use(async (spec, { finish, also = [], ...options } = {}) => {
      const queue = tracedQueue(spec, { worker: 'survivor', journal, now: clock.now, finish });
      return { offpeak: await open({ queues: [queue, ...also], ...options }), queue };
    }),
});

/** The committed effects of transactional tasks, in order. */
export function effectsOf(offpeak: Offpeak): Promise<{ name: string; worker: string }[]> {
  return offpeak.sql().query('SELECT name, worker FROM {effects} ORDER BY name, id');
}

export async function dieInCycle(worker: Worker): Promise<void> {
  await expect(worker.call('cycle')).rejects.toThrow('ended with SIGKILL');
}
