import { NEVER, type TaskRange } from '../../db/queries/task-ranges.js';
import type { TaskPlace } from '../../db/queries/tasks.js';

/** A claim rewrites the list of a range that it takes from, so the list is short. */
const MAX_REST = 32;
/** This bounds the memory for tasks of many groups. */
const MAX_OPEN = 60_000;

/**
 * Puts tasks in line, in the order of their jobs and places. Each extends its group's last range if it waits alike, so
 * that the tasks of groups that alternate still share rows.
 */
export class RangeBuilder {
  readonly #full: TaskRange[] = [];
  readonly #open = new Map<string, TaskRange>();
  /** The gaps of all open ranges, each followed by the index of the one before it. Arrays of their own are too large. */
  #gaps = new Int32Array(0);
  #used = 0;
  readonly #lastGap = new Map<TaskRange, number>();
  #last: TaskRange | undefined;

  add(task: Omit<TaskPlace, 'id'>, runAt: number): void {
    const [key, last] = [task.group_key ?? '', this.#last];
    // A range never spans a task that is not here, so it has all of its group's tasks between its ends.
    const isNext = last?.job_id === task.job_id && last.last_seq + last.rest_span + 1 === task.seq;
    if (!isNext || this.#open.size >= MAX_OPEN || this.#used >= MAX_OPEN * MAX_REST) this.#closeAll();
    let range = this.#last?.group_key === key ? this.#last : this.#open.get(key);
    if (range && waitsAlike(range, task, runAt)) this.#extend(range, task);
    else {
      if (range) this.#close(range);
      this.#open.set(key, (range = rangeOf(task, key, runAt)));
    }
    this.#last = range;
  }

  /** The ranges that no task can extend any more. */
  takeFull(): TaskRange[] {
    return this.#full.splice(0);
  }

  finish(): TaskRange[] {
    this.#closeAll();
    return this.takeFull();
  }

  #extend(range: TaskRange, { seq, bytes }: Pick<TaskPlace, 'seq' | 'bytes'>): void {
    range.task_bytes = Math.max(range.task_bytes, bytes);
    if (range.rest_count === 0 && range.last_seq + 1 === seq) return void range.last_seq++;
    if (this.#used === this.#gaps.length) {
      const larger = new Int32Array(Math.max(64, 2 * this.#used));
      larger.set(this.#gaps);
      this.#gaps = larger;
    }
    this.#gaps[this.#used] = seq - range.last_seq - range.rest_span;
    this.#gaps[this.#used + 1] = this.#lastGap.get(range) ?? -1;
    this.#lastGap.set(range, this.#used);
    this.#used += 2;
    range.rest_count++;
    range.rest_span = seq - range.last_seq;
  }

  #close(range: TaskRange): void {
    this.#full.push(range);
    if (range.rest_count === 0) return;
    const gaps: number[] = [];
    for (let at = this.#lastGap.get(range) ?? -1; at >= 0; at = this.#gaps[at + 1] as number)
      gaps.push(this.#gaps[at] as number);
    this.#lastGap.delete(range);
    range.rest_json = JSON.stringify(gaps.reverse());
  }

  #closeAll(): void {
    for (const range of this.#open.values()) this.#close(range);
    this.#open.clear();
    [this.#last, this.#used] = [undefined, 0];
  }
}

function waitsAlike(range: TaskRange, task: Omit<TaskPlace, 'id'>, runAt: number): boolean {
  return (
    range.rest_count < MAX_REST &&
    range.task_type === task.type &&
    range.stage === task.stage &&
    range.task_rank === -task.priority &&
    range.task_deadline_ts === (task.deadline_ts ?? NEVER) &&
    range.run_ts === runAt &&
    sizeClass(range.task_bytes) === sizeClass(task.bytes)
  );
}

function rangeOf(task: Omit<TaskPlace, 'id'>, group_key: string, run_ts: number): TaskRange {
  return {
    task_type: task.type,
    job_id: task.job_id,
    stage: task.stage,
    run_ts,
    task_rank: -task.priority,
    task_deadline_ts: task.deadline_ts ?? NEVER,
    first_seq: task.seq,
    last_seq: task.seq,
    task_bytes: task.bytes,
    group_key,
    rest_json: null,
    rest_count: 0,
    rest_span: 0,
  };
}

/** A claim takes every task of a range to be as large as its largest, so large tasks keep apart from small ones. */
function sizeClass(bytes: number): number {
  return bytes <= 8192 ? 0 : bytes <= 65_536 ? 1 : 2;
}
