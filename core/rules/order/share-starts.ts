import type { Allowance } from '../limits/allowance.js';
import { Keeping, KeptPlace, type Allowances } from './keeping.js';
import type { IsOpen, Line } from './line.js';
import { isLate, type LineJob, type Waiting } from './waiting.js';

/** Whose turn it was. It is stored, so that turns also hold with one start in each process. */
export interface Turns {
  /**
   * Jobs take turns by id. The job `after` had the last one, and the round ends with the job `until`. Newer jobs wait
   * for the next round: otherwise a stream of them would keep the round from ever returning to the late job.
   */
  after: number;
  until: number;
  /** Under `fair`, the group that had the last turn at each priority. */
  groups?: Map<number, string>;
}

export interface Sharing<Tasks extends Waiting> extends Allowances {
  /** `give` may lower it. */
  starts: number;
  /** It is moved on. */
  turns: Turns;
  newestJobId: number;
  /** Jobs that have steps or followers, and whose tasks are running or have just ended. Without it no allowance is kept. */
  busy: Iterable<LineJob> | undefined;
  /** How many tasks count as one running task. Only the forecast has more than 1. */
  tasksPerSlot: number;
  ofGroup?(key: string): Allowance | undefined;
  /** How long the group's running tasks take, as far as is known. */
  groupMs?(key: string): number;
  /** `give` may close jobs, and then the claim goes on with the others. */
  isOpen?: IsOpen;
  /** Starts up to `most` of the tasks, from their first, and returns how many. Fewer end the claim. */
  give(tasks: Tasks, most: number): number;
  /** The tasks have left the line, because their job or their group may start no more. */
  setAside(tasks: Tasks, by: 'job' | 'group'): void;
}

/**
 * Gives the next starts, in order. The first job takes all that it can, but while it is late every job takes turns.
 * With `turns.groups`, the groups of the highest priority take turns instead. Returns the job for which some of the
 * allowance was kept, if there is one.
 */
export function shareStarts<Tasks extends Waiting>(line: Line, sharing: Sharing<Tasks>): LineJob | undefined {
  const { ofType, ofJobType, ofGroup, turns, tasksPerSlot } = sharing;
  const roomOf = (job: LineJob): number => Math.min(ofType.room(job.mayUseReserve), ofJobType(job)?.room() ?? Infinity);
  const isOpen: IsOpen = (job) => roomOf(job) > 0 && sharing.isOpen?.(job) !== false;
  let keeping: Keeping | undefined;
  const watch = (job: LineJob): void => (keeping ??= new Keeping(line, sharing)).watch(job);
  for (const job of sharing.busy ?? []) watch(job);

  for (let first; ofType.spent < sharing.starts && ofType.room(true) > 0 && (first = line.first(isOpen));) {
    const inTurn = nextInTurn(line, first, turns, isOpen, ofType.now);
    const tasks = inTurn ?? first;
    const { job } = tasks;
    if (keeping && tasks instanceof KeptPlace) {
      if (!inTurn) keeping.keepAllowance(tasks);
      else if (keeping.isWorthWaitingFor(tasks)) break;
      else keeping.giveUp(tasks);
      continue;
    }

    const group = tasks.group === '' ? undefined : ofGroup?.(tasks.group);
    const jobRoom = job.maxRunning > job.running ? (job.maxRunning - job.running) * tasksPerSlot : 0;
    const most = Math.min(
      sharing.starts - ofType.spent,
      inTurn ? 1 : tasks.run,
      roomOf(job),
      jobRoom,
      group?.room() ?? Infinity,
    );
    if (most === 0) {
      // A group that only waits for its own quick tasks keeps its turn.
      const isBetweenSteps = turns.groups && jobRoom > 0 && group && group.paced() > 0 && group.bounds.maxRunning > 0;
      if (isBetweenSteps && ofType.isWorthWaiting(sharing.groupMs?.(tasks.group) ?? Infinity)) {
        keeping?.end();
        return job;
      }
      line.remove(tasks);
      sharing.setAside(tasks as Tasks, jobRoom === 0 ? 'job' : 'group');
      continue;
    }
    const given = sharing.give(tasks as Tasks, most);
    const isClosed = sharing.isOpen?.(job) === false;
    if (given === 0 && isClosed) continue;
    if (given === 0) break;
    if (inTurn) passTurn(turns, inTurn, sharing.newestJobId);
    line.take(tasks, given);
    for (const allowance of [ofType, ofJobType(job), group]) allowance?.spend(given, job.mayUseReserve);
    job.pending -= given;
    job.running += Math.ceil(given / tasksPerSlot);
    if (sharing.busy && (job.hasSteps || job.followers.length > 0)) watch(job);
    if (given < most && !isClosed) break;
  }
  keeping?.end();
  return keeping?.keptFor;
}

/** Undefined while nobody takes turns. */
function nextInTurn(line: Line, first: Waiting, turns: Turns, isOpen: IsOpen, now: number): Waiting | undefined {
  const { priority } = first.job;
  if (turns.groups) {
    return (
      line.afterGroup(priority, turns.groups.get(priority), isOpen) ?? line.afterGroup(priority, undefined, isOpen)
    );
  }
  if (!isLate(first.job, now)) return undefined;
  const next = line.afterJob(turns.after, isOpen);
  return next && next.job.id <= turns.until ? next : line.afterJob(0, isOpen);
}

function passTurn(turns: Turns, { job, group }: Waiting, newestJobId: number): void {
  if (turns.groups) return void turns.groups.set(job.priority, group);
  if (job.id <= turns.after || job.id > turns.until) turns.until = Math.max(newestJobId, job.id);
  turns.after = job.id;
}
