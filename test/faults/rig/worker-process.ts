// A process that uses the queue as an application would, and does what its parent asks. See worker.ts.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { MessageQueueOptions } from '../../../clients/messaging/index.js';
import { runtimeOf } from '../../../core/api/connection.js';
import { connect, type Offpeak, type QuotaDefinition } from '../../../core/index.js';
import { gate } from '../../support/recording-queue.js';
import { Journal } from './journal.js';
import type { Order } from './orders.js';
import { tracedMail, tracedQueue, type QueueSpec } from './traced-queues.js';

export interface WorkerSpec {
  name: string;
  database: string;
  journal: string;
  /** The clock, which then moves only with `setTime`. */
  time: number;
  queues: QueueSpec[];
  mail?: MessageQueueOptions;
  quotas?: QuotaDefinition[];
  /** How many separate connections to make, each with queues of its own. Default 1. */
  connections?: number;
  /** Tasks wait after their effect, until `release` or their signal. */
  hold?: boolean;
  /** How long each task takes. */
  taskMs?: number;
  /** The process is killed this long after that many tasks have started, whatever it is doing by then. */
  lifespan?: { runs: number; ms: number };
  /** The process signals itself in this task, after its effect. */
  strikeIn?: { task: string; signal: NodeJS.Signals };
  /** The process signals itself at the commit of the first transaction that gives this query a row. */
  strikeAt?: { query: string; moment: 'before commit' | 'after commit'; signal: NodeJS.Signals };
}

const spec: WorkerSpec = JSON.parse(process.argv[2]!);
const journal = new Journal(spec.journal);
const connections: Offpeak[] = [];
const released = gate();
let { time } = spec;
let runs = 0;
const now = () => new Date(time);

function strike(signal: NodeJS.Signals): void {
  journal.note(`${spec.name} ${signal}`);
  process.kill(process.pid, signal);
}

async function finishTask(task): Promise<void> {
  if (spec.strikeIn?.task === task.data.name) strike(spec.strikeIn.signal);
  if (++runs === spec.lifespan?.runs) setTimeout(strike, spec.lifespan.ms, 'SIGKILL');
  if (spec.taskMs) await sleep(spec.taskMs);
  if (!spec.hold) return;
  if (!task.signal.aborted) await Promise.race([released.opened, once(task.signal, 'abort')]);
  if (task.signal.aborted) journal.note(`${task.data.name} aborted: ${task.signal.reason.message}`);
  task.signal.throwIfAborted();
}

/** Watches what transactions do to the tables, so it depends on no statement's text and needs no switch in the core. */
function setTrap(offpeak: Offpeak, { query, moment, signal }: NonNullable<WorkerSpec['strikeAt']>): void {
  const { database } = runtimeOf(offpeak);
  const transaction = database.transaction.bind(database);
  let sprung = false;
  database.transaction = async (work, options) => {
    let isTheOne = false;
    const result = await transaction(async (sql, shared) => {
      const result = await work(sql, shared);
      if (!sprung) sprung = isTheOne = (await sql.query(query)).length > 0;
      if (isTheOne && moment === 'before commit') strike(signal);
      return result;
    }, options);
    if (isTheOne && moment === 'after commit') strike(signal);
    return result;
  };
}

const queueOf = (type: string, connection: number) =>
  connections[connection]!.queues.find(({ name }) => name === type)!;

const commands = {
  /** Returns the migrations that this process applied. */
  async connect(): Promise<string[]> {
    const applied: string[] = [];
    const ignore = () => undefined;
    const logger = { info: ({ migration }) => migration && applied.push(migration), warn: ignore, error: ignore };
    const tracing = { worker: spec.name, journal, now, finish: finishTask };
    while (connections.length < (spec.connections ?? 1)) {
      const queues = spec.queues.map((queue) => tracedQueue(queue, tracing));
      const mail = spec.mail ? [await tracedMail(spec.mail, tracing)] : [];
      const { database, quotas } = spec;
      connections.push(await connect({ database, timeZone: 'UTC', now, logger, quotas, queues: [...queues, ...mail] }));
    }
    if (spec.strikeAt) setTrap(connections[0]!, spec.strikeAt);
    return applied;
  },
  setTime: (to: number) => void (time = to),
  release: () => released.open(),
  cycle: (type = 'work', maxSeconds = 86_400, connection = 0) => queueOf(type, connection).runCycle({ maxSeconds }),
  async enqueue({ type, items, options, manner }: Order, connection = 0): Promise<number> {
    const queue = queueOf(type, connection);
    const job = await (manner === 'transaction'
      ? connections[connection]!.sequelize.transaction((transaction) =>
          queue.enqueue(items, { ...options, transaction }),
        )
      : queue.enqueue(manner === 'stream' ? items.values() : items, options));
    return job.id;
  },
};

export type Commands = typeof commands;

process.on('message', async ({ id, command, args }) => {
  try {
    process.send!({ id, result: await commands[command](...args) });
  } catch (error) {
    process.send!({ id, error: (error as Error).message });
  }
});
process.send!('loaded');
