import { appendFileSync, existsSync, readFileSync } from 'node:fs';

/** One call of a task's `run`. */
interface Run {
  type: string;
  name: string;
  worker: string;
  /** By that worker's clock. */
  at: number;
  /** The hourly limit under which it started. See `hourly`. */
  limit?: number;
}

/** What really ran, kept in a file so that it owes nothing to the queue's own records and survives `kill -9`. */
export class Journal {
  constructor(readonly file: string) {}

  add(run: Run): void {
    appendFileSync(this.file, `${JSON.stringify(run)}\n`);
  }

  read(): Run[] {
    return linesOf(this.file).map((line) => JSON.parse(line));
  }

  names(): string[] {
    return this.read().map(({ name }) => name);
  }

  /** For anything else that a process has to say, also just before it dies or freezes. */
  note(text: string): void {
    appendFileSync(`${this.file}.notes`, `${text}\n`);
  }

  notes(): string[] {
    return linesOf(`${this.file}.notes`);
  }
}

// The last line is empty, or still being written.
const linesOf = (file: string) => (existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1) : []);

/** A profile that repeats its limit as the block size, which is the one thing that a task is told about its entry. */
export const hourly = (limit: number) => [{ name: 'always', maxPerHour: limit, blockSize: limit }];

export function repeated(names: readonly string[]): string[] {
  const seen = new Set<string>();
  return names.filter((name) => seen.has(name) || !seen.add(name));
}

const [MINUTE, HOUR] = [60_000, 3_600_000];

/** A mail's domain, or else one of three by the task's last digit. */
export const groupOf = (name: string): string => name.split('@')[1] ?? String(Number(name.at(-1)) % 3);

const share = (limit: number, parts: number): number => Math.ceil(limit / parts);

/** `hourly` with a shorter window and limits for each group, which all follow from the hourly limit. */
export const layered = (limit: number) => [
  {
    ...hourly(limit)[0],
    maxPer: { '15m': share(limit, 2) },
    perGroup: { maxPerHour: share(limit, 2), maxPer: { '10m': share(limit, 5) } },
  },
];

type Start = Pick<Run, 'name' | 'at' | 'limit'>;

/** Every window that holds more starts than the highest limit under which any of them started. */
export function windowsOverLimit(runs: readonly Start[], windowMs = HOUR, parts = 1): string[] {
  const ends = new Set(runs.flatMap(({ at }) => [at, at + windowMs]));
  return [...ends].flatMap((end) => {
    const inside = runs.filter(({ at }) => at > end - windowMs && at <= end);
    const highest = inside.reduce((most, { limit = 0 }) => Math.max(most, share(limit, parts)), 0);
    const window = `the ${windowMs / MINUTE} minutes up to ${new Date(end).toISOString()}`;
    return inside.length > highest ? [`${inside.length} starts in ${window}, under a limit of ${highest}`] : [];
  });
}

/** The same for what `layered` adds. */
export function layersOverLimit(runs: readonly Start[]): string[] {
  const ofGroups = [...new Set(runs.map(({ name }) => groupOf(name)))].flatMap((group) => {
    const own = runs.filter(({ name }) => groupOf(name) === group);
    return [...windowsOverLimit(own, HOUR, 2), ...windowsOverLimit(own, 10 * MINUTE, 5)].map(
      (text) => `group ${group}: ${text}`,
    );
  });
  return [...windowsOverLimit(runs, 15 * MINUTE, 2), ...ofGroups];
}
