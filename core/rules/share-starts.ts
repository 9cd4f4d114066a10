export interface WaitingJob {
  id: number;
  type: string;
  priority: number;
  /** A job with no deadline has the largest time. */
  deadline: number;
  /** How many of its tasks could start now. */
  runnable: number;
}

/**
 * Turns go by job id. The job `after` had the last one, and the round ends with the job `until`. Newer jobs wait for
 * the next round: otherwise a stream of them would keep the round from ever returning to the late job.
 */
export interface Rotation {
  after: number;
  until: number;
}

export interface Sharing {
  starts: number;
  now: number;
  rotation: Rotation;
  newestJobId: number;
  /** What the job types that have limits may still start. */
  jobTypeAllowances: ReadonlyMap<string, number>;
}

export interface Turn<Job> {
  job: Job;
  starts: number;
}

export function byPriorityThenDeadline(a: WaitingJob, b: WaitingJob): number {
  return b.priority - a.priority || a.deadline - b.deadline || a.id - b.id;
}

export function isLate(job: Pick<WaitingJob, 'deadline'>, now: number): boolean {
  return now > job.deadline;
}

/** The jobs that could start a task now. */
export interface Line<Job> {
  /** The first in the order of jobs. */
  first(): Job | undefined;
  /** The one with the lowest id above `id`. */
  after(id: number): Job | undefined;
}

export interface NextTurn<Job> {
  job: Job;
  /** The most starts that the job gets before the next turn. */
  most: number;
  rotation: Rotation;
}

/** Who gets the next start. The first job takes them all, but while it is late every job takes turns. */
export function nextTurn<Job extends Pick<WaitingJob, 'id' | 'deadline'>>(
  line: Line<Job>,
  rotation: Rotation,
  now: number,
  newestJobId: number,
): NextTurn<Job> | undefined {
  const first = line.first();
  if (!first || !isLate(first, now)) return first && { job: first, most: Infinity, rotation };
  const next = line.after(rotation.after);
  if (next && next.id <= rotation.until) {
    return { job: next, most: 1, rotation: { after: next.id, until: rotation.until } };
  }
  const job = line.after(0) ?? first;
  return { job, most: 1, rotation: { after: job.id, until: newestJobId } };
}

/** Who gets the next starts, in order. */
export function shareStarts<Job extends WaitingJob>(
  ordered: readonly Job[],
  { starts, now, rotation, newestJobId, jobTypeAllowances }: Sharing,
): { turns: Turn<Job>[]; rotation: Rotation } {
  const allowances = new Map([...jobTypeAllowances].map(([type, left]) => [type, { left }]));
  const places = ordered.map((job): Place<Job> => {
    return { id: job.id, deadline: job.deadline, job, left: job.runnable, ofType: allowances.get(job.type) };
  });
  const line = lineOf(places);
  const newest = ordered.reduce((highest, { id }) => Math.max(highest, id), newestJobId);
  const turns: Turn<Job>[] = [];
  for (let left = starts, turn; left > 0 && (turn = nextTurn(line, rotation, now, newest));) {
    const place = turn.job;
    const given = Math.min(left, turn.most, room(place));
    turns.push({ job: place.job, starts: given });
    rotation = turn.rotation;
    left -= given;
    place.left -= given;
    if (place.ofType) place.ofType.left -= given;
  }
  return { turns, rotation };
}

interface Place<Job> extends Pick<WaitingJob, 'id' | 'deadline'> {
  job: Job;
  left: number;
  ofType: { left: number } | undefined;
}

function room({ left, ofType }: Place<unknown>): number {
  return Math.min(left, ofType?.left ?? Infinity);
}

/** Room only shrinks and turns only go up within a round, so each search goes on from where the last one ended. */
function lineOf<Job>(places: readonly Place<Job>[]): Line<Place<Job>> {
  let ring: Place<Job>[] | undefined;
  let [first, inTurn] = [0, 0];
  return {
    first: () => {
      for (let place; (place = places[first]); first++) if (room(place) > 0) return place;
      return undefined;
    },
    after: (id) => {
      ring ??= places.toSorted((a, b) => a.id - b.id);
      if (id === 0) [ring, inTurn] = [ring.filter((place) => room(place) > 0), 0];
      for (let place; (place = ring[inTurn]); inTurn++) if (place.id > id && room(place) > 0) return place;
      return undefined;
    },
  };
}
