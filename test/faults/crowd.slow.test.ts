import { expect, onTestFinished } from 'vitest';
import { hasMariaDb, startMariaDb } from '../support/mariadb-server.js';
import { startSmtpServer } from '../support/smtp-server.js';
import { audit, isDrained } from './rig/audit.js';
import { test } from './rig/fixtures.js';
import { hourly } from './rig/journal.js';
import { MANNERS, order, PLAIN_AND_TRANSACTIONAL, TYPES } from './rig/orders.js';

const [PROCESSES, CONNECTIONS] = [5, 10];
const LIMIT = 400;

test.runIf(hasMariaDb())(
  '50 producers and 50 consumers meet no deadlock, lose nothing and keep the limits',
  { timeout: 600_000 },
  async ({ load, open, clock, journal }) => {
    // A server of its own, because these open more connections than one allows by default.
    const server = await startMariaDb();
    onTestFinished(() => server.stop());
    const smtp = await startSmtpServer();
    onTestFinished(() => smtp.close());
    const database = await server.createDatabase();
    const profile = hourly(LIMIT);
    const spec = {
      database,
      connections: CONNECTIONS,
      queues: PLAIN_AND_TRANSACTIONAL.map((queue) => ({ ...queue, profile })),
      mail: { smtp: smtp.url, concurrency: 2, profile },
    };
    const workers = Array.from({ length: 2 * PROCESSES }, () => load({}, spec));
    await Promise.all(workers.map((worker) => worker.call('connect')));
    const seats = workers.flatMap((worker) => Array.from({ length: CONNECTIONS }, (_, at) => ({ worker, at })));
    const [producers, consumers] = [seats.slice(0, 50), seats.slice(50)];

    const orders = Array.from({ length: 150 }, (_, n) => order(n, TYPES[n % 3], 10, MANNERS[Math.floor(n / 3) % 3]));
    const produce = async ({ worker, at }, seat: number) => {
      // Neighbours order the same jobs at the same time, so that every key is fought over.
      for (const job of orders.filter((_, n) => n % 25 === Math.floor(seat / 2))) await worker.call('enqueue', job, at);
    };
    const cycle = ({ worker, at }, seat: number) => worker.call('cycle', TYPES[seat % 3], 86_400, at);
    let isProducing = true;
    const consume = async (consumer, seat: number) => {
      while (isProducing) await cycle(consumer, seat);
      await cycle(consumer, seat);
    };
    await Promise.all([
      Promise.all(producers.map(produce)).finally(() => (isProducing = false)),
      ...consumers.map(consume),
    ]);

    const offpeak = await open({ database });
    const startsOf = (type: string) =>
      new Set(journal.read().flatMap((run) => (run.type === type ? run.name : []))).size;
    expect(TYPES.map(startsOf)).toEqual([LIMIT, LIMIT, LIMIT]);
    clock.advance({ hours: 1 });
    await Promise.all(workers.map((worker) => worker.call('setTime', clock.now().getTime())));
    // The second round sends the emails of the jobs that ended in the first.
    for (let round = 0; round < 2; round++) await Promise.all(consumers.map(cycle));

    expect(await isDrained(offpeak)).toBe(true);
    expect(await audit({ offpeak, orders, journal, delivered: smtp.recipients, crashes: false })).toEqual({
      problems: [],
      states: { succeeded: 150 * 11 },
    });
  },
);
