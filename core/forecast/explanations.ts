import { NEVER } from '../../db/queries/task-ranges.js';
import { groupName } from '../model/group.js';
import { DAY, MINUTE, SECOND } from '../model/time.js';
import { plural } from '../model/wording.js';
import { describeTime, type TimeZone } from '../rules/profiles/time-zone.js';
import { whyClosed } from '../rules/quotas/quota-state.js';
import type { TaskTypeFacts } from './backlog.js';
import type { SimulatedJob } from './simulated-job.js';

const ALWAYS = 'No jobs or tasks are added, no setting changes, and every task succeeds at its next attempt.';

/** Puts a forecast's reasons and assumptions in words. */
export class Explanations {
  readonly #ofTaskType = new Map<TaskTypeFacts, string[]>();

  constructor(
    private readonly zone: TimeZone,
    private readonly now: number,
  ) {}

  /** Why the job never ends, or ends without running. */
  reason(job: SimulatedJob): string | null {
    if (job.failedBy !== undefined) return `It will fail without running, as job ${job.failedBy} does not succeed.`;
    if (job.endsAt !== null) return job.refusal ? `Some of its tasks will fail. ${job.refusal}` : null;
    if (job.isPaused) return `${job.row.reason ?? 'It is paused.'} Resume it to let it end.`;
    const [awaited] = job.waitsFor;
    if (awaited !== undefined) return `It waits for job ${awaited}, which does not end as things stand.`;
    if (job.whyUnattended) return job.whyUnattended;
    const stuck = [...job.parts].find(([, part]) => part.ready > 0);
    const quota = stuck?.[0].claims.spending?.heldBy;
    if (quota?.isDefined)
      return `The quota "${quota.name}" leaves no time to run all of its tasks. Add an entry or raise a limit.`;
    if (quota) return whyClosed(quota);
    const group = stuck?.[0].claims.groups?.holderOf(job.row.id);
    if (group !== undefined && stuck && stuck[0].facts.row.paused_until_ts < NEVER) {
      const name = JSON.stringify(groupName(group));
      const isPaused = (stuck[0].facts.groups?.rows.get(group)?.paused_until_ts ?? 0) >= NEVER;
      return isPaused
        ? `The group ${name} is paused. Resume it to let the job end.`
        : `The profile leaves no time for the group ${name}. Raise its limit.`;
    }
    if (stuck) return whyStuck(job, stuck[0].facts);
    if (job.busyUntil < this.now) return 'It is not sealed, so more tasks can be added. Seal it to let it end.';
    const tasks = job.hasHeldTasks ? 'The tasks of its open stage' : 'The tasks that it has now';
    return `It is not sealed. ${tasks} end at ${this.#time(job.busyUntil)}. Seal it to let it end.`;
  }

  assumptions(job: SimulatedJob): string[] {
    const { row, parts } = job;
    const own = [ALWAYS];
    if (row.status === 'paused' && row.wake_ts !== null) own.push(`The job resumes at ${this.#time(row.wake_ts)}.`);
    for (const { facts } of parts.keys()) {
      if (!this.#ofTaskType.has(facts)) this.#ofTaskType.set(facts, this.#describe(facts));
      own.push(...(this.#ofTaskType.get(facts) as string[]));
    }
    return own;
  }

  #describe(facts: TaskTypeFacts): string[] {
    const { row, unsaved, lastCycle, cadence, spending } = facts;
    const quotas = spending?.quotas ?? [];
    const signals = new Map([facts, ...quotas].flatMap((one) => [...one.signals]));
    const name = `"${row.name}"`;
    const isSilent = !cadence.continuous && this.now - (lastCycle?.endedAt ?? 0) > 3 * cadence.intervalMs + MINUTE;
    const silence = lastCycle ? ` None has run since ${this.#time(lastCycle.endedAt)}.` : ' None has run yet.';
    const isPaused = row.paused_until_ts > this.now && row.paused_until_ts < NEVER;
    return [
      describeCadence(facts) + (isSilent ? silence : ''),
      describeSpeed(facts),
      unsaved && `The new profile of ${name} is saved now, so what has already started counts against its limits.`,
      ...quotas.map(
        (quota) =>
          quota.unsaved &&
          `The new profile of the quota "${quota.name}" is saved now, so what has been spent counts against its limits.`,
      ),
      spending?.guess ?? false,
      isPaused && `The pause of ${name} ends at ${this.#time(row.paused_until_ts)}.`,
      row.outage_reason !== null &&
        `The outage of ${name} is over by its next probe, at ${this.#time(Math.max(this.now, row.probe_ts))}.`,
      lastCycle?.stoppedBy === 'not-ready' && `What stopped the last cycle of ${name} is mended: ${lastCycle.reason}`,
      ...[...signals].map(([signal, value]) => `The signal "${signal}" ${describeValue(value)}.`),
    ].filter((sentence) => typeof sentence === 'string');
  }

  #time(time: number): string {
    // The latest Date has no wall time east of Greenwich.
    return describeTime(this.zone, Math.min(time, NEVER - DAY));
  }
}

function whyStuck({ row: job, surroundings }: SimulatedJob, { row, signals }: TaskTypeFacts): string {
  if (row.paused_until_ts >= NEVER) return `The task type "${row.name}" is paused. Resume it to let the job end.`;
  if (surroundings.jobTypes.get(job.type)?.opensAt(0, 0) === Infinity)
    return `The job type "${job.type}" has a limit of 0. Raise it.`;
  const values = [...signals].map(([signal, value]) => `"${signal}" ${describeValue(value)}`).join(' and ');
  const condition = values ? ` while the signal ${values}` : '';
  return `The profile of "${row.name}" leaves no time to run all of its tasks${condition}. Add an entry or raise a limit.`;
}

function describeValue(value: number | undefined): string {
  return value === undefined ? 'stays unreadable' : `stays at ${rounded(value)}`;
}

function describeCadence({ row, cadence: { processes, continuous, intervalMs, budgetMs } }: TaskTypeFacts): string {
  if (continuous) return `${plural(processes, 'worker')} ${processes === 1 ? 'keeps' : 'keep'} running "${row.name}".`;
  const every = duration(intervalMs).replace(/^1 /, '');
  const hosts = processes > 1 ? ` on each of ${processes} hosts` : '';
  const budget = budgetMs < Infinity ? `, for up to ${duration(budgetMs)}` : '';
  return `A cycle of "${row.name}" runs every ${every}${hosts}${budget}.`;
}

function describeSpeed({ row, concurrency, maxRunning, cadence }: TaskTypeFacts): string {
  if (row.task_ms === null) return `Tasks of "${row.name}" take no time, since none has been timed yet.`;
  const atOnce = Math.min(concurrency * cadence.processes, maxRunning);
  return `Tasks of "${row.name}" take ${duration(row.task_ms)} each, as measured, and run ${atOnce} at a time.`;
}

function duration(ms: number): string {
  if (ms < SECOND) return ms < 1 ? 'under 1 ms' : `${Math.round(ms)} ms`;
  return ms < MINUTE ? plural(rounded(ms / SECOND), 'second') : plural(rounded(ms / MINUTE), 'minute');
}

function rounded(value: number): number {
  return Math.round(value * 10) / 10;
}
