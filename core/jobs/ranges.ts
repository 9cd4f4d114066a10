import { NEVER, type TaskRange } from '../../db/queries/task-ranges.js';
import type { TaskPlace } from '../../db/queries/tasks.js';

/** Puts a task in line, by extending the last range if the task is its neighbour and waits alike. */
export function appendToRanges(ranges: TaskRange[], task: Omit<TaskPlace, 'id'>, runAt: number): void {
  const last = ranges.at(-1);
  const deadline = task.deadline_ts ?? NEVER;
  if (
    last?.job_id === task.job_id &&
    last.last_seq + 1 === task.seq &&
    last.task_type === task.type &&
    last.stage === task.stage &&
    last.task_rank === -task.priority &&
    last.task_deadline_ts === deadline &&
    last.run_ts === runAt &&
    sizeClass(last.task_bytes) === sizeClass(task.bytes)
  ) {
    last.last_seq = task.seq;
    last.task_bytes = Math.max(last.task_bytes, task.bytes);
    return;
  }
  ranges.push({
    task_type: task.type,
    job_id: task.job_id,
    stage: task.stage,
    run_ts: runAt,
    task_rank: -task.priority,
    task_deadline_ts: deadline,
    first_seq: task.seq,
    last_seq: task.seq,
    task_bytes: task.bytes,
  });
}

/** A claim takes every task of a range to be as large as its largest, so large tasks keep apart from small ones. */
function sizeClass(bytes: number): number {
  return bytes <= 8192 ? 0 : bytes <= 65_536 ? 1 : 2;
}
