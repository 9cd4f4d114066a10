import * as z from 'zod';
import { readChores, type Chores } from '../../db/queries/chores.js';
import { tendJobs } from '../jobs/tend-jobs.js';
import { parse } from '../model/arguments.js';
import type { Client } from '../model/client.js';
import { emptyTally, type CycleOptions, type CycleResult, type Stop } from '../model/cycle-result.js';
import { MINUTE, SECOND } from '../model/time.js';
import type { RunningCycle, Runtime } from '../runtime/runtime.js';
import { refreshTimeZone } from '../settings/stored-time-zone.js';
import { stopIfEmpty } from './claim/empty-line.js';
import { CycleRecord } from './cycle-record.js';
import type { Budget, Cycle } from './cycle.js';
import { Tallies } from './run/tallies.js';

const cycleOptions = z.strictObject({
  maxSeconds: z.union([z.number().positive(), z.literal(Infinity)]).default(50),
  signal: z.instanceof(AbortSignal).optional(),
});

const REMOTE: Stop = { stoppedBy: 'remote', reason: 'Remote workers run its tasks.', nextRunAt: null };
const GOES_ON: Stop = { stoppedBy: 'time-budget', reason: 'The cycle goes on.', nextRunAt: null };

/** Most of cron's cycles find nothing to do, and so never load what claims, runs and settles. */
let engine: Promise<typeof import('./cycle.js')> | undefined;
export const loadEngine = (): NonNullable<typeof engine> => (engine ??= import('./cycle.js'));

/** What a worker brings to each cycle of a task type. */
export interface Turn {
  startedByJobType: Map<string, number>;
  /** It has just seen a task due, and it does the housekeeping itself. */
  isDue: boolean;
  /** The cycle sets this, to be told that a task is due. */
  nudge?: () => void;
}

export async function runCycle(
  runtime: Runtime,
  client: Client,
  options: CycleOptions,
  turn: Turn = { startedByJobType: new Map(), isDue: false },
): Promise<CycleResult> {
  const { maxSeconds, signal } = parse(cycleOptions, options, 'The options of runCycle are not valid');
  let closing = false;
  let cycle: Cycle | undefined;
  const handle: RunningCycle = {
    reconsider: () => cycle?.reconsider(),
    stop: async () => {
      closing = true;
      await running.catch(() => undefined);
    },
  };
  const work = async (): Promise<CycleResult> => {
    const reallyEndsAt = performance.now() + maxSeconds * SECOND;
    await runtime.clock.sync(runtime.database.sql);
    const record = new CycleRecord(runtime, client.settings.name, maxSeconds);
    const tallies = new Tallies(turn.startedByJobType);
    turn.nudge = () => cycle?.nudge();
    const budget: Budget = {
      endsAt: runtime.clock.now() + maxSeconds * SECOND,
      reallyEndsAt,
      isAborted: () => closing || signal?.aborted === true,
    };
    const halfway = reallyEndsAt - (maxSeconds < Infinity ? (maxSeconds * SECOND) / 2 : 0);
    const isHalfOver = (): boolean =>
      budget.isAborted() || performance.now() >= halfway || runtime.clock.now() >= budget.endsAt;
    if (client.settings.remote) {
      await tidyUp(runtime, client, isHalfOver);
      return { taskType: client.settings.name, ...emptyTally(), ...REMOTE };
    }
    let stop = turn.isDue
      ? await whyNotReady(client)
      : ((await tidyUp(runtime, client, isHalfOver)) ?? (await prepare(runtime, client)));
    if (!stop) {
      cycle = new (await loadEngine()).Cycle(runtime, client, budget, tallies);
      stop = await runWithChores(cycle, record);
    }
    await record.write(tallies.total, tallies.busyMs, stop);
    const result = { taskType: client.settings.name, ...tallies.total, ...stop };
    runtime.announcer.emit('cycle.ended', result);
    return result;
  };
  runtime.cycles.add(handle);
  const running = work().finally(() => {
    runtime.cycles.delete(handle);
    turn.nudge = undefined;
  });
  return running;
}

/** Does the housekeeping that may put tasks back in line, and returns a stop if there is no point in claiming. */
export async function tidyUp(runtime: Runtime, { settings }: Client, isOver: () => boolean): Promise<Stop | undefined> {
  const chores = await keepHouse(runtime, isOver);
  // A worker does this beside its cycles, so that a steady inflow keeps none from starting.
  if (chores.inbox && !runtime.isWorking)
    await (await import('../jobs/inbox/empty-inbox.js')).emptyInbox(runtime, isOver);
  return stopIfEmpty(runtime.database.sql, settings.name, runtime.clock.now());
}

/** Takes back the claims of dead processes, and moves on the jobs that wait. With nothing to do it is one query. */
export async function keepHouse(runtime: Runtime, isOver: () => boolean): Promise<Chores> {
  const chores = await readChores(runtime.database.sql, runtime.clock.now(), [...runtime.clients.keys()]);
  if (chores.claims) await (await import('./settle/recover-claims.js')).recoverClaims(runtime);
  if (chores.jobs) await tendJobs(runtime, isOver);
  return chores;
}

export async function prepare(runtime: Runtime, client: Client): Promise<Stop | undefined> {
  await refreshTimeZone(runtime);
  return whyNotReady(client);
}

async function whyNotReady({ hooks }: Client): Promise<Stop | undefined> {
  const reason = await hooks.whyNotReady?.();
  return reason ? { stoppedBy: 'not-ready', reason, nextRunAt: null } : undefined;
}

/** A worker's cycle may last for days, so it does each minute what a new cycle would do at its start and end. */
async function runWithChores(cycle: Cycle, record: CycleRecord): Promise<Stop> {
  let hasEnded = false;
  let chores = Promise.resolve();
  const doChores = async (): Promise<void> => {
    await record.write(cycle.tallies.total, cycle.tallies.busyMs, GOES_ON);
    await keepHouse(cycle.runtime, () => hasEnded);
  };
  // A database that stays away is reported by the cycle's own writes.
  const timer = setInterval(() => void (chores = chores.then(doChores).catch(() => undefined)), MINUTE);
  try {
    return await cycle.run();
  } finally {
    clearInterval(timer);
    hasEnded = true;
    await chores;
  }
}
