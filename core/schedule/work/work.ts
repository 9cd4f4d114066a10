import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { OffpeakError } from '../../../db/offpeak-error.js';
import { deleteWorker } from '../../../db/queries/workers.js';
import { keepHouse, loadEngine } from '../../cycle/run-cycle.js';
import { parse } from '../../model/arguments.js';
import type { OperationSettings } from '../../model/operation-settings.js';
import { SECOND } from '../../model/time.js';
import type { Runtime } from '../../runtime/runtime.js';
import { refreshTimeZone } from '../../settings/stored-time-zone.js';
import { identityOf } from '../worker-identity.js';
import { runLanes } from './lanes.js';
import { Steps } from './steps.js';
import { WorkerSchedules } from './worker-schedules.js';

export interface WorkOptions {
  /** Stops the worker: running tasks finish, and the rest are handed back. */
  signal?: AbortSignal;
}

const workOptions = z.strictObject({ signal: z.instanceof(AbortSignal).optional() });

const HOUSEKEEPING_MS = 2 * SECOND;

export async function work(
  runtime: Runtime,
  settings: OperationSettings,
  options: WorkOptions,
  closing: AbortSignal,
): Promise<void> {
  const given = parse(workOptions, options, 'The options of work are not valid');
  const signal = given.signal ? AbortSignal.any([given.signal, closing]) : closing;
  if (signal.aborted) return;
  if (runtime.isWorking) {
    throw new OffpeakError('WRONG_STATE', 'This connection is working already. For more at once, raise "concurrency".');
  }
  runtime.isWorking = true;
  try {
    await runWorker(runtime, settings, signal);
  } finally {
    runtime.isWorking = false;
  }
}

async function runWorker(runtime: Runtime, settings: OperationSettings, signal: AbortSignal): Promise<void> {
  await loadEngine();
  const steps = new Steps(runtime);
  const attempt = steps.attempt.bind(steps);
  const schedules = new WorkerSchedules({ runtime, settings, signal, maxSeconds: Infinity, attempt });
  const ticks = new Set<Promise<void>>();
  const tick = (): Promise<void> => {
    const ticking = schedules.tick().finally(() => ticks.delete(ticking));
    ticks.add(ticking);
    return ticking;
  };
  const identity = identityOf(runtime, 'work');
  const log = (type: string, message: string): Promise<unknown> =>
    attempt('event log', () => runtime.change(async (change) => change.log({ type, message })));

  await log(
    'worker.started',
    `${identity.name} works on: ${[...runtime.clients.keys()].join(', ') || 'no task type'}.`,
  );
  const ticker = setInterval(() => schedules.isTickDue() && void tick(), SECOND / 4);
  try {
    if (schedules.isTickDue()) void tick();
    await Promise.all([keepHouseAlways(runtime, steps, signal), runLanes(runtime, steps, signal)]);
    // The ticks go on meanwhile, so that a worker that waits for a long task is not taken for dead.
    await steps.finish();
  } finally {
    clearInterval(ticker);
  }
  await Promise.all(ticks);
  await attempt('heartbeat', () => deleteWorker(runtime.database.sql, identity));
  await log('worker.stopped', `${identity.name} has stopped.`);
}

/** Under cron each cycle does this as it begins. Here that would keep a new task waiting. */
async function keepHouseAlways(runtime: Runtime, steps: Steps, signal: AbortSignal): Promise<void> {
  for (; !signal.aborted; await pause(HOUSEKEEPING_MS, signal)) {
    await steps.attempt('housekeeping', async () => {
      await keepHouse(runtime, () => signal.aborted);
      await refreshTimeZone(runtime);
      steps.databaseAnswers();
    });
  }
}

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return sleep(ms, undefined, { signal }).catch(() => undefined);
}
