import { NEVER, type TaskRange } from '../../db/queries/task-ranges.js';
import type { TaskPlace } from '../../db/queries/tasks.js';

type Place = Omit<TaskPlace, 'id'>;

/** A claim rewrites the list of a range that it takes from, so the list is short. */
const MAX_REST = 32;
/** These bound the memory for tasks of many groups. */
const MAX_OPEN = 60_000;
const MAX_GAP = 2 ** 16 - 1;
const MAX_SPAN = MAX_OPEN * MAX_REST;

/**
 * Puts tasks in line, in the order of their jobs and places. Each extends its group's last range if it waits alike, so
 * that the tasks of groups that alternate still share rows.
 */
export class RangeBuilder {
  readonly #full: Iterable<TaskRange>[] = [];
  #open: OpenRanges | undefined;

  add(task: Place, runAt: number): void {
    if (!this.#open?.takes(task)) {
      this.#closeAll();
      this.#open = new OpenRanges(task.job_id, task.seq);
    }
    const full = this.#open.add(task, runAt);
    if (full) this.#full.push([full]);
  }

  /** The ranges that no task can extend any more. They are made as they are read, and can be read once. */
  takeFull(): Iterable<TaskRange> {
    return joined(this.#full.splice(0));
  }

  finish(): Iterable<TaskRange> {
    this.#closeAll();
    return this.takeFull();
  }

  #closeAll(): void {
    if (this.#open) this.#full.push(this.#open);
    this.#open = undefined;
  }
}

function* joined<Item>(parts: Iterable<Item>[]): Generator<Item> {
  for (const part of parts) yield* part;
}

/** What the tasks of a range have in common. Ranges that begin alike share one. */
type Waiting = Pick<Place, 'type' | 'stage' | 'priority' | 'deadline_ts'> & { runAt: number; size: number };

/** A range has the tasks from FIRST to LAST, and then REST others up to END. */
const [FIRST, LAST, END, REST, BYTES, FIELDS] = [0, 1, 2, 3, 4, 5];

/** Each group's last range among neighbouring tasks, as numbers: an object for each takes several times the memory. */
class OpenRanges {
  readonly #slots = new Map<string, number>();
  readonly #waiting: Waiting[] = [];
  #fields: Int32Array = new Int32Array(FIELDS);
  /** By a task's place, the gap to the next task of its range. */
  #gaps: Uint16Array = new Uint16Array(0);
  #latest: Waiting | undefined;
  #next: number;

  constructor(
    private readonly jobId: number,
    private readonly start: number,
  ) {
    this.#next = start;
  }

  /** A range never spans a task that is not here, so it has all of its group's tasks between its ends. */
  takes({ job_id, seq }: Place): boolean {
    const groups = this.#slots.size;
    const hasRoom = groups === 1 || (groups < MAX_OPEN && seq - this.start < MAX_SPAN);
    return job_id === this.jobId && seq === this.#next && hasRoom;
  }

  /** Returns the group's last range if the task begins another. */
  add(task: Place, runAt: number): TaskRange | undefined {
    const key = task.group_key ?? '';
    const known = this.#slots.get(key);
    this.#next++;
    if (known !== undefined && this.#extend(known, task, runAt)) return undefined;
    const full = known === undefined ? undefined : this.#range(key, known);
    const slot = known ?? this.#slots.size;
    const { type, stage, priority, deadline_ts, seq, bytes } = task;
    if (!this.#latest || !waitsAlike(this.#latest, task, runAt))
      this.#latest = { type, stage, priority, deadline_ts, runAt, size: sizeClass(bytes) };
    // A copy, since a key that was cut from a task's data would keep all of that in memory.
    if (known === undefined) this.#slots.set(structuredClone(key), slot);
    this.#waiting[slot] = this.#latest;
    this.#fields = withRoom(this.#fields, (slot + 1) * FIELDS, Int32Array);
    this.#fields.set([seq, seq, seq, 0, bytes], slot * FIELDS);
    return full;
  }

  *[Symbol.iterator](): Generator<TaskRange> {
    for (const [key, slot] of this.#slots) yield this.#range(key, slot);
  }

  #extend(slot: number, task: Place, runAt: number): boolean {
    const [fields, at] = [this.#fields, slot * FIELDS];
    const [end, rest] = [fields[at + END]!, fields[at + REST]!];
    if (rest === MAX_REST || task.seq - end > MAX_GAP || !waitsAlike(this.#waiting[slot]!, task, runAt)) return false;
    fields[at + BYTES] = Math.max(fields[at + BYTES]!, task.bytes);
    fields[at + END] = task.seq;
    if (rest === 0 && end + 1 === task.seq) fields[at + LAST] = task.seq;
    else {
      fields[at + REST] = rest + 1;
      this.#gaps = withRoom(this.#gaps, end - this.start + 1, Uint16Array);
      this.#gaps[end - this.start] = task.seq - end;
    }
    return true;
  }

  #range(group_key: string, slot: number): TaskRange {
    const field = (index: number): number => this.#fields[slot * FIELDS + index]!;
    const { type, stage, priority, deadline_ts, runAt } = this.#waiting[slot]!;
    const gaps: number[] = [];
    for (let seq = field(LAST); seq < field(END); seq += gaps.at(-1)!) gaps.push(this.#gaps[seq - this.start]!);
    return {
      task_type: type,
      job_id: this.jobId,
      stage,
      run_ts: runAt,
      task_rank: -priority,
      task_deadline_ts: deadline_ts ?? NEVER,
      first_seq: field(FIRST),
      last_seq: field(LAST),
      task_bytes: field(BYTES),
      group_key,
      rest_json: gaps.length > 0 ? JSON.stringify(gaps) : null,
      rest_count: gaps.length,
      rest_span: field(END) - field(LAST),
    };
  }
}

/** Grows in large steps, which leave little garbage. The part that is never written takes no memory. */
function withRoom<Numbers extends Int32Array | Uint16Array>(
  numbers: Numbers,
  length: number,
  Kind: new (length: number) => Numbers,
): Numbers {
  if (length <= numbers.length) return numbers;
  const larger = new Kind(Math.min(length * 32, MAX_SPAN));
  larger.set(numbers);
  return larger;
}

function waitsAlike(waiting: Waiting, task: Place, runAt: number): boolean {
  return (
    waiting.type === task.type &&
    waiting.stage === task.stage &&
    waiting.priority === task.priority &&
    waiting.deadline_ts === task.deadline_ts &&
    waiting.runAt === runAt &&
    waiting.size === sizeClass(task.bytes)
  );
}

/** A claim takes every task of a range to be as large as its largest, so large tasks keep apart from small ones. */
function sizeClass(bytes: number): number {
  return bytes <= 8192 ? 0 : bytes <= 65_536 ? 1 : 2;
}
