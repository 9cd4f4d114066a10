// A commit costs far more than a quick transactional task. So the tasks that wait may follow such a task into its
// transaction, one after another, each behind a savepoint. The first that does not succeed quickly ends the row: its work
// is undone, and that of the tasks before it commits. No task is called again here. One whose work was undone through no
// fault of its own goes back to the line, so that its next start counts against the limits like any other.
import type { Transaction } from 'sequelize';
import { DatabaseError } from '../../../db/connection/database-error.js';
import type { Database } from '../../../db/connection/database.js';
import type { Sql } from '../../../db/connection/sql.js';
import type { Part } from '../../../db/connection/transaction-parts.js';
import { isSuspect, type ClaimedTask } from '../batch.js';
import { handedBack, Interruption, type Outcome } from '../outcome.js';
import type { Gate } from './gate.js';
import type { TaskRun } from './task-run.js';

/** No task joins a transaction whose first task began longer ago than this. */
const SHARE_MS = 25;
/** A task that has joined gets this long. Then the locks of those before it are worth more than its work so far. */
const OVERSTAY_MS = 200;
const MAX_FOLLOWERS = 200;
/** So many quick tasks in a row make the next likely to be quick. Each time that sharing goes wrong, it takes more. */
const FIRST_STREAK = 8;
const STREAK_GROWTH = 4;

/**
 * A savepoint costs as much as a small task. While every task of the cycle has succeeded, a batch this large goes without:
 * its limits are far off, so they can spare the starts that one lost transaction would cost.
 */
const BOLD_BATCH = 1000;

const OVERSTAYED = Symbol();

/** The tasks that wait for a slot. */
interface Followers {
  batchSize(): number;
  peek(): ClaimedTask | undefined;
  take(mayJoin: (task: ClaimedTask) => boolean): TaskRun | undefined;
  ended(run: TaskRun, outcome: Outcome): void;
  handBack(): void;
}

/** What a cycle has learned about whether its tasks can share a commit. */
export class SharedCommits {
  #hasSetback = false;
  #streak = 0;
  #streakNeeded = FIRST_STREAK;
  /** The ids of tasks that get a transaction to themselves. */
  readonly #alone = new Set<number>();

  constructor(
    private readonly database: Database,
    private readonly gate: Gate,
    private readonly followers: Followers,
  ) {}

  /**
   * Runs more tasks after `first`, which began at `beganAt` and has just succeeded. Adds them to its `followers`, and gives
   * their outcomes.
   */
  async follow(first: TaskRun, beganAt: number, sql: Sql, transaction: Transaction): Promise<Outcome[]> {
    const outcomes: Outcome[] = [];
    const { batch } = first.task;
    const mayShare = (task: ClaimedTask | undefined): boolean =>
      task?.batch === batch && !isSuspect(task) && !this.#alone.has(task.id);
    this.#took(performance.now() - beganAt);
    // A short window needs each start reported as it happens.
    if (batch.reportsStarts || !mayShare(first.task) || this.#streak < this.#streakNeeded) return outcomes;

    const followers: TaskRun[] = (first.followers = []);
    const savepoint = this.#hasSetback || this.followers.batchSize() < BOLD_BATCH;
    const parts = this.database.partsOf(sql, transaction);
    while (outcomes.length < MAX_FOLLOWERS && performance.now() - beganAt < SHARE_MS) {
      if (!mayShare(this.followers.peek())) break;
      const part = await parts.begin({ savepoint });
      const run = this.followers.take(mayShare);
      if (!run) break;
      followers.push(run);
      let mayStart;
      while ((mayStart = this.gate.mayStart(run.task)) === undefined) await this.gate.look(sql);
      const outcome = mayStart ? await this.#run(run, part) : handedBack(run.task);
      if (outcome) outcomes.push(outcome);
      if (outcome?.state !== 'succeeded') break;
    }
    return outcomes;
  }

  /** For the tasks of a shared transaction that was lost. Any of them may be the cause. */
  undone(runs: readonly TaskRun[]): Outcome[] {
    this.#wentWrong();
    const outcomes = runs.map((run, at) => (at === 0 || run.ending ? this.#repeatAlone(run) : handedBack(run.task)));
    // The last may still be running, so `end` gives it back.
    return runs.at(-1)?.ending ? outcomes.slice(0, -1) : outcomes;
  }

  /**
   * Passes on the outcomes of the followers, and gives that of `first`. A follower that overstayed keeps its slot and its
   * claim until its code has ended, so that it never runs twice at once.
   */
  async end(
    first: TaskRun,
    outcomes: readonly Outcome[],
    giveBack: (outcome: Outcome) => void,
  ): Promise<Outcome | undefined> {
    const byId = new Map(outcomes.map((outcome) => [outcome.task.id, outcome]));
    this.#hasSetback ||= outcomes.some(({ state }) => state !== 'succeeded');
    for (const run of first.followers) {
      await run.ending;
      let outcome = byId.get(run.task.id);
      // There are no outcomes if another process has taken the claim over.
      if (!outcome && byId.size > 0) giveBack((outcome = run.undone()));
      if (outcome) this.followers.ended(run, outcome);
    }
    return byId.get(first.task.id);
  }

  /** Undefined if the task overstays. */
  async #run(run: TaskRun, part: Part): Promise<Outcome | undefined> {
    let timer: NodeJS.Timeout | undefined;
    let outcome: Outcome | undefined;
    try {
      const value = await new Promise((resolve, reject) => {
        timer = setTimeout(resolve, OVERSTAY_MS, OVERSTAYED);
        run.ending = new Promise((call) => call(run.call(part.sql, part.transaction))).then(resolve, reject);
      }).finally(() => clearTimeout(timer));
      this.#took(performance.now() - run.reallyTakenAt);
      if (value !== OVERSTAYED) {
        outcome = run.success(value);
        outcome.effects = run.effects;
        part.keep();
        return outcome;
      }
      this.#repeatAlone(run);
    } catch (error) {
      // What the database refuses may be the doing of a task before it.
      outcome = isOfDatabase(error) ? this.#repeatAlone(run) : run.failure(error);
    }
    const undoing = part.undo();
    if (this.#alone.has(run.task.id)) {
      this.#wentWrong();
      run.controller.abort(new Interruption('AbortError', 'The task will run again in a transaction of its own.'));
    }
    await undoing;
    return outcome;
  }

  #repeatAlone(run: TaskRun): Outcome {
    this.#alone.add(run.task.id);
    // Those behind it go back too, which keeps the order.
    this.followers.handBack();
    return run.undone();
  }

  #took(ms: number): void {
    this.#streak = ms < SHARE_MS ? this.#streak + 1 : 0;
  }

  #wentWrong(): void {
    this.#hasSetback = true;
    this.#streak = 0;
    this.#streakNeeded *= STREAK_GROWTH;
  }
}

function isOfDatabase(error: unknown): boolean {
  return error instanceof DatabaseError || (error instanceof Error && error.name.startsWith('Sequelize'));
}
