import { SortedList } from './sorted-list.js';
import { byPriorityThenDeadline, type LineJob, type Waiting } from './waiting.js';

type Order = (a: Waiting, b: Waiting) => number;

const withinJob: Order = (a, b) => a.rank - b.rank || a.deadline - b.deadline || a.last - b.last;
export const inOrder: Order = (a, b) =>
  a.job === b.job ? withinJob(a, b) : a.job.place - b.job.place || byPriorityThenDeadline(a.job, b.job);
export const byJob: Order = (a, b) => a.job.id - b.job.id || withinJob(a, b);
const byGroup: Order = (a, b) =>
  b.job.priority - a.job.priority || (a.group === b.group ? inOrder(a, b) : a.group < b.group ? -1 : 1);

/** Whether the limits that it shares with other jobs let the job start a task. */
export type IsOpen = (job: LineJob) => boolean;

/** The tasks of jobs that one test opens or closes together. Each order is kept from when it is first needed. */
class Section {
  readonly usual = new SortedList(inOrder);
  readonly #lists = new Map<Order, SortedList<Waiting>>([[inOrder, this.usual]]);

  constructor(readonly name: string) {}

  add(tasks: Waiting): void {
    for (const list of this.#lists.values()) list.add(tasks);
  }

  remove(tasks: Waiting): void {
    for (const list of this.#lists.values()) list.remove(tasks);
  }

  sorted(order: Order): SortedList<Waiting> {
    let list = this.#lists.get(order);
    if (list) return list;
    this.#lists.set(order, (list = new SortedList(order)));
    for (const tasks of this.usual.items().sort(order)) list.add(tasks);
    return list;
  }
}

/**
 * The tasks of one type that could start. A claim fills it with the first few ranges, and the forecast with them all.
 * A job type at its limit is passed over at no cost, however many jobs it has.
 */
export class Line {
  /** Places that jobs keep, which no limit closes. */
  readonly #kept = new Section('');
  readonly #sections = [this.#kept];

  add(tasks: Waiting): void {
    this.#sectionOf(tasks).add(tasks);
  }

  remove(tasks: Waiting): void {
    this.#sectionOf(tasks).remove(tasks);
  }

  take(tasks: Waiting, count: number): void {
    if (count < tasks.run) return tasks.take(count);
    this.remove(tasks);
    tasks.take(count);
    if (tasks.run > 0) this.add(tasks);
  }

  /** One waiting job for each set of jobs that the same limits hold. */
  get leaders(): LineJob[] {
    const leaders: LineJob[] = [];
    for (const { usual } of this.#sections) if (usual.first) leaders.push(usual.first.job);
    return leaders;
  }

  first(isOpen: IsOpen): Waiting | undefined {
    return this.#least(inOrder, isOpen);
  }

  /** The first tasks of the job with the lowest id above `id`. */
  afterJob(id: number, isOpen: IsOpen): Waiting | undefined {
    return this.#least(byJob, isOpen, ({ job }) => job.id > id);
  }

  /** The first tasks at this priority of the group that comes after `key`, or of the first group. */
  afterGroup(priority: number, key: string | undefined, isOpen: IsOpen): Waiting | undefined {
    const isPast = ({ job, group }: Waiting): boolean =>
      job.priority < priority || (job.priority === priority && (key === undefined || group > key));
    const tasks = this.#least(byGroup, isOpen, isPast);
    return tasks?.job.priority === priority ? tasks : undefined;
  }

  #least(order: Order, isOpen: IsOpen, test?: (tasks: Waiting) => boolean): Waiting | undefined {
    let least: Waiting | undefined;
    for (const section of this.#sections) {
      const { first } = section.usual;
      if (!first || !(section === this.#kept ? order !== byGroup : isOpen(first.job))) continue;
      const tasks = test ? section.sorted(order).find(test) : first;
      if (tasks && (!least || order(tasks, least) < 0)) least = tasks;
    }
    return least;
  }

  #sectionOf({ job, rank }: Waiting): Section {
    if (rank === Infinity) return this.#kept;
    const name = `${Number(job.mayUseReserve)}${job.limitedType ?? ''}`;
    let section = this.#sections.find((other) => other.name === name);
    if (!section) this.#sections.push((section = new Section(name)));
    return section;
  }
}
