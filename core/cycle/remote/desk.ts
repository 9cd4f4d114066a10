// A remote worker's request takes the place of a cycle: it claims as a cycle does, and runs nothing.
import { setTimeout as sleep } from 'node:timers/promises';
import { ignoreConflict } from '../../../db/connection/database-error.js';
import { Mutex } from '../../../db/connection/mutex.js';
import { OffpeakError } from '../../../db/offpeak-error.js';
import { removeExpiredRemoteClaims } from '../../../db/queries/remote-claims.js';
import { readTaskType, updateTaskType } from '../../../db/queries/task-types.js';
import { markWorkerSeen } from '../../../db/queries/workers.js';
import type { Client } from '../../model/client.js';
import type { Stop } from '../../model/cycle-result.js';
import { MINUTE, SECOND } from '../../model/time.js';
import type { RunningCycle, Runtime } from '../../runtime/runtime.js';
import { Claimer } from '../claim/claimer.js';
import { prepare, tidyUp } from '../run-cycle.js';
import { releaseClaim } from '../settle/recover-claims.js';
import { handOut, type RemoteTask } from './hand-out.js';

interface WorkRequest {
  max: number;
  waitSeconds: number;
  tags: readonly string[];
  worker: string;
  /** The worker has hung up. */
  signal: AbortSignal;
}

interface Work {
  token: string;
  tasks: RemoteTask[];
}

/** The wait between looks doubles from the first to the second. */
const POLL_MS = { first: 25, last: 400 };
const SIGHTING_MS = 10 * SECOND;
const CHORES_MS = SECOND;
const BUSY: Stop = { stoppedBy: 'database-busy', reason: 'Another transaction holds the database.', nextRunAt: null };
const ABORTED: Stop = { stoppedBy: 'aborted', reason: 'The server is stopping.', nextRunAt: null };

const desks = new WeakMap<Client, Desk>();

export function deskOf(runtime: Runtime, taskType: string): Desk {
  const client = runtime.clients.get(taskType);
  if (!client) throw new OffpeakError('NOT_FOUND', `This server has no queue "${taskType}". Add it to its queues.`);
  if (!client.settings.remote) {
    throw new OffpeakError('WRONG_STATE', `The queue "${taskType}" runs its own tasks: it is not "remote: true".`);
  }
  if (desks.get(client)?.runtime !== runtime) desks.set(client, new Desk(runtime, client));
  return desks.get(client) as Desk;
}

/** Serves the workers of one remote task type in this process, one at a time. */
class Desk {
  readonly #claimer: Claimer;
  readonly #turns = new Mutex();
  /** As under `work`, a minute counts as a cycle. */
  #minute = newMinute(NaN);
  #timedAt = -Infinity;

  constructor(
    readonly runtime: Runtime,
    readonly client: Client,
  ) {
    this.#claimer = new Claimer(runtime, client);
  }

  /** Waits for tasks for as long as the request allows. Closing the connection ends the wait. */
  claim(request: WorkRequest): Promise<Work | Stop> {
    const closing = new AbortController();
    const handle: RunningCycle = {
      reconsider: () => undefined,
      stop: async () => {
        closing.abort();
        await polling.catch(() => undefined);
      },
    };
    this.runtime.cycles.add(handle);
    const signal = AbortSignal.any([request.signal, closing.signal]);
    const polling = this.#poll({ ...request, signal }).finally(() => this.runtime.cycles.delete(handle));
    return polling;
  }

  /** For the forecast, which knows of no cycle that could time the tasks. */
  async noteTaskTime(ms: number): Promise<void> {
    if (performance.now() - this.#timedAt < SECOND) return;
    this.#timedAt = performance.now();
    const { name } = this.client.settings;
    const note = this.runtime.change(
      async ({ sql }) => {
        const before = (await readTaskType(sql, name))?.task_ms ?? ms;
        await updateTaskType(sql, name, { task_ms: before * 0.8 + ms * 0.2 });
      },
      { patienceMs: SECOND / 2 },
    );
    await note.catch(ignoreConflict);
  }

  async #poll(request: WorkRequest): Promise<Work | Stop> {
    const { signal, waitSeconds } = request;
    const endsAt = performance.now() + waitSeconds * SECOND;
    for (let waitMs = POLL_MS.first, lookedAt = Infinity; ; waitMs = Math.min(2 * waitMs, POLL_MS.last)) {
      const answer = await this.#turns.run(() => this.#look(request, lookedAt));
      if ('token' in answer && signal.aborted) await releaseClaim(this.runtime, answer.token);
      if (signal.aborted) return ABORTED;
      lookedAt = performance.now();
      if ('token' in answer || lookedAt >= endsAt) return answer;
      const opensIn = Number(answer.nextRunAt ?? Infinity) - this.runtime.clock.now();
      const ms = Math.min(waitMs, opensIn > 0 ? opensIn + 1 : Infinity, endsAt - lookedAt + 1);
      await sleep(ms, undefined, { signal }).catch(() => undefined);
    }
  }

  /** Many workers that wait cost about as much as one: a refusal that another has met since `lookedAt` will do. */
  async #look(request: WorkRequest, lookedAt: number): Promise<Work | Stop> {
    const { clock, database } = this.runtime;
    if (request.signal.aborted) return ABORTED;
    await clock.sync(database.sql);
    const now = clock.now();
    const begins = now - (now % MINUTE);
    if (begins !== this.#minute.begins) {
      this.#minute = newMinute(begins);
      while (!(await removeExpiredRemoteClaims(database.sql, now)));
    }
    await this.#sight(request, now);
    const { refusals } = this.#minute;
    const key = request.tags.join();
    const known = refusals.get(key);
    if (known && known.at > lookedAt && Number(known.stop.nextRunAt ?? Infinity) > now) return known.stop;
    const answer = await this.#claim(request).catch((error: unknown) => (ignoreConflict(error), BUSY));
    if ('token' in answer) return (refusals.delete(key), answer);
    const nextRunAt = answer.stoppedBy === 'cycle-limit' ? new Date(begins + MINUTE) : answer.nextRunAt;
    const stop = { stoppedBy: answer.stoppedBy, reason: answer.reason, nextRunAt };
    refusals.set(key, { at: performance.now(), stop });
    return stop;
  }

  async #sight({ worker: name, tags, max: slots }: WorkRequest, now: number): Promise<void> {
    const key = JSON.stringify([name, tags]);
    if (now - (this.#minute.sightings.get(key) ?? -Infinity) < SIGHTING_MS) return;
    const task_types_json = JSON.stringify([this.client.settings.name]);
    await markWorkerSeen(this.runtime.database.sql, { name, kind: 'work', task_types_json, tags, slots }, now);
    this.#minute.sightings.set(key, now);
  }

  async #claim({ max: size, tags, worker }: WorkRequest): Promise<Work | Stop> {
    const { runtime, client } = this;
    const choresEndAt = performance.now() + CHORES_MS;
    const stop =
      (await tidyUp(runtime, client, () => performance.now() >= choresEndAt)) ?? (await prepare(runtime, client));
    if (stop) return stop;
    for (const minute = this.#minute; ;) {
      const { started, startedByJobType } = minute;
      const claimed = await this.#claimer.claim({ size, endsAt: Infinity, started, startedByJobType, tags, worker });
      if ('stoppedBy' in claimed) return claimed;
      const tasks = await handOut(runtime, client, claimed);
      minute.started += tasks.length;
      for (const { job } of tasks.map(({ task }) => task))
        startedByJobType.set(job.type, (startedByJobType.get(job.type) ?? 0) + 1);
      if (tasks.length > 0) return { token: claimed.batch.token, tasks };
    }
  }
}

interface Minute {
  begins: number;
  started: number;
  startedByJobType: Map<string, number>;
  /** When each worker was last written down. */
  sightings: Map<string, number>;
  /** By the tags of those who met them. `at` is by `performance.now()`. */
  refusals: Map<string, { at: number; stop: Stop }>;
}

function newMinute(begins: number): Minute {
  return { begins, started: 0, startedByJobType: new Map(), sightings: new Map(), refusals: new Map() };
}
