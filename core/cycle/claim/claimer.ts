import { randomUUID } from 'node:crypto';
import type { Sql } from '../../../db/connection/sql.js';
import type { JobTypeRow } from '../../../db/queries/job-types.js';
import { wakeRanges } from '../../../db/queries/task-ranges.js';
import { lockTaskType, updateByName, updateTaskType, type TaskTypeRow } from '../../../db/queries/task-types.js';
import type { Client } from '../../model/client.js';
import type { Refusal } from '../../model/cycle-result.js';
import { settingsOfJobType } from '../../model/job-type.js';
import type { ProfileEntry, SignalValues } from '../../model/profile-entry.js';
import { foundTaskType } from '../../model/task-type.js';
import { SECOND } from '../../model/time.js';
import { boundsOfEntry, isLimiting } from '../../rules/limits/bounds.js';
import { whatMayStart, whyKept } from '../../rules/pace.js';
import { Timetable } from '../../rules/profiles/timetable.js';
import type { Change } from '../../runtime/change.js';
import type { Runtime } from '../../runtime/runtime.js';
import { readSignals } from '../../runtime/signals.js';
import { readProfile } from '../../settings/stored-profile.js';
import type { Claimed } from '../batch.js';
import { releaseClaim } from '../settle/recover-claims.js';
import type { Settlement } from '../settle/settle-tasks.js';
import { chooseTasks, type Grounds } from './choose-tasks.js';
import { stopIfEmpty } from './empty-line.js';
import { Groups } from './groups.js';
import { hasLimits, lockLimitedJobTypes, readJobTypeLimits } from './job-type-limits.js';
import { readOpenClaims } from './ledgers.js';
import { compactHistory } from './merge-history.js';
import { whyNoJob } from './no-work.js';
import { Parking } from './parking.js';
import { readSituation } from './situation.js';
import type { Spending } from './spending.js';
import { takeTasks } from './take-tasks.js';

interface ClaimRequest {
  size: number;
  /** When the cycle's time is up. Infinity under a worker. */
  endsAt: number;
  /** What the cycle has started so far. */
  started: number;
  startedByJobType: ReadonlyMap<string, number>;
  /** Those of a remote worker, in place of this process's. */
  worker?: string;
  tags?: readonly string[];
  /** Hears of tasks that have failed without starting, since no quota could ever allow them. */
  refused?(settlement: Settlement): void;
}

/** What a claim has read under its locks, before it looks at the line. */
interface Found extends Pick<Grounds, 'situation' | 'jobTypes' | 'claims'> {
  jobTypeRows: JobTypeRow[];
  spending: Spending | undefined;
}

const COMPACT_HISTORY_EVERY = 500;
const COLD_MS = SECOND;
const MOST_PARKED_AT_ONCE = 5000;

const OUT_OF_TIME: Refusal = { stoppedBy: 'time-budget', reason: 'The cycle has used its time.', nextRunAt: null };

/**
 * Takes batches of one task type, and runs nothing: whoever holds a batch settles it. A claim locks the task type, then
 * the job types that have limits, then quotas, then jobs.
 */
export class Claimer {
  #signalNames: string[] = [];
  #profile: { version: number; readAt: number; entries: ProfileEntry[] } | undefined;
  /** How many ranges the last claim parked. More like them are likely to follow. */
  #parked = 0;
  #firstClaimAt: number | undefined;
  /** Claims that may be in the database though this process has not heard so. */
  readonly #unconfirmed = new Set<string>();

  constructor(
    private readonly runtime: Runtime,
    private readonly client: Client,
  ) {}

  async claim(request: ClaimRequest): Promise<Claimed | Refusal> {
    for (;;) {
      for (const token of this.#unconfirmed) {
        await releaseClaim(this.runtime, token);
        this.#unconfirmed.delete(token);
      }
      // Signals are the application's code, which must not run while the task type is locked.
      const signals = await readSignals(this.runtime, this.#signalNames);
      const token = randomUUID();
      try {
        const claimed = await this.runtime.change((change) => this.#claim(change, token, request, signals), {
          patienceMs: SECOND,
        });
        if (claimed) return claimed;
        if (this.runtime.clock.now() >= request.endsAt) return OUT_OF_TIME;
      } catch (error) {
        this.#unconfirmed.add(token);
        throw error;
      }
    }
  }

  /** Undefined if it has to be called again. */
  async #claim(
    change: Change,
    token: string,
    request: ClaimRequest,
    signals: SignalValues,
  ): Promise<Claimed | Refusal | undefined> {
    const { sql } = change;
    const { client, runtime } = this;
    const { name, spends, remote, batchSize = 1 } = client.settings;
    const type = foundTaskType(await lockTaskType(sql, name), name);
    const timetable = new Timetable(await this.#entriesOf(sql, type), runtime.zone);
    const jobTypeRows = await lockLimitedJobTypes(sql);
    const quotas = spends && (await (await import('./spending.js')).LockedQuotas.lock(sql, spends, runtime.zone));
    this.#signalNames = [...new Set([...timetable.signalNames, ...(quotas?.signalNames ?? [])])];
    if (this.#signalNames.some((signal) => !signals.has(signal))) return undefined;

    const maxRunning = type.max_running ?? client.settings.maxRunning ?? Infinity;
    const isLimited =
      quotas !== undefined ||
      maxRunning < Infinity ||
      type.group_edition > 0 ||
      jobTypeRows.some(hasLimits) ||
      timetable.entries.some(isLimiting);
    const claims = isLimited ? await readOpenClaims(sql) : [];
    const { now } = change;
    if (type.claim_number % COMPACT_HISTORY_EVERY === 0) await compactHistory(sql, type, now);
    const continuous = request.endsAt === Infinity;
    const situation = await readSituation(sql, { now, type, timetable, signals, maxRunning, continuous }, claims);
    situation.use.inCycle = request.started;
    await updateTaskType(sql, name, { ledger_json: situation.revised });
    const jobTypes = await readJobTypeLimits(sql, jobTypeRows, claims, now);
    for (const [jobType, { use, revised }] of jobTypes) {
      use.inCycle = request.startedByJobType.get(jobType) ?? 0;
      await updateByName(sql, 'job_types', jobType, { ledger_json: revised });
    }

    const spending = await quotas?.open(name, signals, claims, now);
    const found = { situation, jobTypeRows, jobTypes, claims, spending };
    if (!spending) return this.#take(sql, token, request, found);
    await spending.revise(sql);
    const result = await this.#take(sql, token, request, found);
    if (!result) return undefined;
    const bounds = boundsOfEntry(timetable.activeAt(now, signals) ?? { name }, maxRunning, continuous);
    const concurrency = remote ? request.size : client.settings.concurrency * batchSize;
    const speed = { bounds, concurrency, taskMs: type.task_ms ?? 0, continuous };
    await spending.close(sql, 'stoppedBy' in result ? result : undefined, speed);
    if ('stoppedBy' in result) return result;
    const settlement = await spending.failRefused(change, result);
    if (settlement) change.afterCommit(() => Promise.resolve(request.refused?.(settlement)));
    return result.tasks.length > 0 ? result : undefined;
  }

  /** An edit raises the version. One made in plain SQL does not, so what was read is kept only briefly. */
  async #entriesOf(sql: Sql, { name, profile_version: version }: TaskTypeRow): Promise<ProfileEntry[]> {
    const readAt = performance.now();
    if (this.#profile?.version !== version || readAt - this.#profile.readAt > SECOND)
      this.#profile = { version, readAt, entries: await readProfile(sql, name) };
    return this.#profile.entries;
  }

  async #take(
    sql: Sql,
    token: string,
    request: ClaimRequest,
    { situation, jobTypeRows, jobTypes, claims, spending }: Found,
  ): Promise<Claimed | Refusal | undefined> {
    const { client, runtime } = this;
    const [{ name }, { now }] = [client.settings, situation];
    const permit = whatMayStart(situation, true);
    if ('stoppedBy' in permit) return (await stopIfEmpty(sql, name, now)) ?? permit;
    // Any task that is due may be the first in line.
    if (!(await wakeRanges(sql, name, now))) return undefined;
    const groups = new Groups(situation, claims);
    const parking = new Parking(sql, groups);
    await parking.wake(request.size);
    const grounds = { situation, permit, jobTypes, groups, claims: claims.filter(({ taskType }) => taskType === name) };
    const ranges = Math.min(MOST_PARKED_AT_ONCE, 4 * this.#parked);
    const tags = [request.tags ?? runtime.tags];
    const choice = spending
      ? await spending.choose(sql, request.size, (size, payer, isTrial) => {
          const own = isTrial ? { ...grounds, groups: new Groups(situation, claims) } : grounds;
          return chooseTasks(sql, client, own, { ...request, tags, size, ranges }, payer);
        })
      : await chooseTasks(sql, client, grounds, { ...request, tags, ranges });
    if (!choice) return undefined;
    await parking.park(choice.toPark);
    this.#parked = choice.toPark.length;
    if (choice.order.length === 0) {
      if (this.#parked > 0) return undefined;
      const ofQuota = spending?.purse.refusal();
      if (ofQuota) return ofQuota;
      if (choice.keptFor) return whyKept(choice.keptFor, permit, now);
      if (await parking.wakeOthers(choice.filter)) return undefined;
      const ordinary = whatMayStart(situation);
      if ('stoppedBy' in ordinary) return (await stopIfEmpty(sql, name, now)) ?? ordinary;
      return whyNoJob(sql, { taskType: name, tags }, jobTypes, now, await parking.refusal());
    }
    return takeTasks(sql, client.settings, grounds, choice, {
      token,
      worker: request.worker ?? runtime.workerName,
      spending,
      isCold: now < (this.#firstClaimAt ??= now) + COLD_MS,
      jobTypes: new Map(jobTypeRows.map((row) => [row.name, settingsOfJobType(row)])),
    });
  }
}
