/** A job, as far as it bears on the order of one task type's tasks. */
export interface LineJob {
  readonly id: number;
  /** Its job type, if that has limits. */
  readonly limitedType: string | undefined;
  /** Its place in a client's own order of jobs, or 0 in the usual one. */
  readonly place: number;
  readonly priority: number;
  /** A job with no deadline has the largest time. */
  readonly deadline: number;
  readonly mayUseReserve: boolean;
  readonly maxRunning: number;
  /** Some of its tasks wait for others of its own: it has stages, or a limit on how many run at once. */
  readonly hasSteps: boolean;
  /** How long its tasks take, as far as is known. */
  readonly taskMs: number;
  /** The jobs that wait for it. */
  readonly followers: readonly LineJob[];
  /** How many unfinished jobs it waits for. */
  readonly awaits: number;
  running: number;
  /** Its tasks that have not started. */
  pending: number;
}

const NO_GAPS: readonly number[] = [];

/** Tasks of one job that wait alike: a run of neighbours, and perhaps more after gaps. */
export class Waiting {
  #gap = 0;

  constructor(
    readonly job: LineJob,
    /** Lower goes first within the job. */
    readonly rank: number,
    readonly deadline: number,
    public first: number,
    public last: number,
    /** The key of their group. '' is none. */
    readonly group = '',
    /** From each task to the next, after `last`. */
    private readonly gaps = NO_GAPS,
  ) {}

  /** How many tasks are neighbours of the first. */
  get run(): number {
    return this.last - this.first + 1;
  }

  /** Takes at most the run. */
  take(count: number): void {
    const { gaps } = this;
    this.first += count;
    if (this.first <= this.last || this.#gap === gaps.length) return;
    this.first = this.last += gaps[this.#gap++] as number;
    for (; gaps[this.#gap] === 1; this.#gap++) this.last++;
  }
}

export function isLate(job: Pick<LineJob, 'deadline'>, now: number): boolean {
  return now > job.deadline;
}

export function byPriorityThenDeadline(
  a: Pick<LineJob, 'id' | 'priority' | 'deadline'>,
  b: Pick<LineJob, 'id' | 'priority' | 'deadline'>,
): number {
  return b.priority - a.priority || a.deadline - b.deadline || a.id - b.id;
}
