// A job that is ahead may have nothing to start only because its next tasks wait for its running ones. Those behind it
// would then take the allowance between its steps. So it keeps a place in line, after its own ready tasks, and when
// that place is reached it keeps as much of the allowance as it can use at its own speed.
import type { Allowance } from '../limits/allowance.js';
import type { Line } from './line.js';
import { Waiting, type LineJob } from './waiting.js';

/** Of a long chain of jobs, only the first links keep a place. */
export const MAX_FOLLOWERS = 200;

export class KeptPlace extends Waiting {
  /** `pacer` is the job whose running tasks it waits for. */
  constructor(
    job: LineJob,
    readonly pacer: LineJob,
  ) {
    super(job, Infinity, 0, 1, 0);
  }
}

export interface Allowances {
  ofType: Allowance;
  ofJobType(job: LineJob): Allowance | undefined;
  /** How long the cycle may go on. */
  cycleMs: number;
}

/** The places that jobs keep during one claim. */
export class Keeping {
  /** The first job for which allowance was kept. */
  keptFor: LineJob | undefined;
  readonly #places = new Map<LineJob, KeptPlace | undefined>();
  readonly #nearlyOver = new Set<LineJob>();
  readonly #leadersOver = new Map<LineJob, number>();

  constructor(
    private readonly line: Line,
    private readonly allowances: Allowances,
  ) {}

  /** The job has tasks that run, or are about to. */
  watch(job: LineJob): void {
    if (job.hasSteps) this.#keepPlace(job, job);
    if (job.pending === 0) this.#foreseeEnd(job, job);
  }

  /** In turns, those behind wait for a job whose step is about to end, instead of taking its turn. */
  isWorthWaitingFor({ job, pacer }: KeptPlace): boolean {
    const { ofType, ofJobType } = this.allowances;
    const own = ofJobType(job);
    if (this.#wanted(job) === 0 || ofType.paced(job.mayUseReserve) === 0 || own?.paced() === 0) return false;
    if (!ofType.isWorthWaiting(pacer.taskMs) && !own?.isWorthWaiting(pacer.taskMs)) return false;
    this.keptFor ??= job;
    return true;
  }

  keepAllowance(place: KeptPlace): void {
    const { job, pacer } = place;
    const { ofType, ofJobType, cycleMs } = this.allowances;
    const own = ofJobType(job);
    const tasks = Math.min(this.#wanted(job), own?.paced() ?? Infinity);
    this.giveUp(place);
    if (tasks === 0) return;
    const demand = { tasks, slots: Math.max(1, pacer.running), taskMs: pacer.taskMs, mayUseReserve: job.mayUseReserve };
    for (const allowance of own ? [ofType, own] : [ofType]) {
      const before = allowance.paced();
      allowance.keep(demand, cycleMs);
      if (allowance.paced() < before) this.keptFor ??= job;
    }
    this.#foreseeEnd(job, pacer);
  }

  giveUp(place: KeptPlace): void {
    this.line.remove(place);
    this.#places.set(place.job, undefined);
  }

  end(): void {
    for (const place of this.#places.values()) if (place) this.line.remove(place);
  }

  /** While its job type runs all that it may, other jobs of that type are likely to wait. */
  #wanted(job: LineJob): number {
    const own = this.allowances.ofJobType(job);
    return own && own.spent >= own.slots ? Infinity : job.pending;
  }

  #keepPlace(job: LineJob, pacer: LineJob): void {
    if (this.#places.has(job)) return;
    const place = new KeptPlace(job, pacer);
    this.#places.set(job, place);
    this.line.add(place);
  }

  #foreseeEnd(job: LineJob, pacer: LineJob): void {
    if (job.followers.length === 0 || this.#nearlyOver.has(job) || this.#leadersOver.size >= MAX_FOLLOWERS) return;
    this.#nearlyOver.add(job);
    for (const follower of job.followers) {
      const over = (this.#leadersOver.get(follower) ?? 0) + 1;
      this.#leadersOver.set(follower, over);
      if (over === follower.awaits) this.#keepPlace(follower, pacer);
    }
  }
}
