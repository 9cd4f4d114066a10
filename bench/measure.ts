import type { Servers } from './servers.js';

/** What one contender did in one round. */
export interface Sample {
  seconds: number;
  /** The peak resident size of its process. */
  megabytes: number;
  /** Given when a rate makes sense. */
  tasks?: number;
  /** What else it measured, by the heading of its column. */
  figures?: Record<string, number>;
}

export interface Bounds {
  must?: number;
  aim?: number;
}

/** With no bounds, a ratio is printed but not judged. Against several contenders, it is against the fastest. */
export type Target =
  | ({ kind: 'speed' | 'time'; of: string; against: string | readonly string[] } & Bounds)
  | ({ kind: 'memory' | 'seconds' | 'milliseconds'; of: string } & Bounds)
  | ({ kind: 'figure'; of: string; figure: string } & Bounds);

/** No process of the library may outgrow this, in MB, under Node's default settings. */
export const smallEnough = (of: string): Target => ({ kind: 'memory', of, must: 150 });

export type Sizes = Record<string, number>;

/** Takes one sample. It throws unless every task ran exactly once. */
export type Contender = () => Promise<Sample>;

export interface Measure<Own extends Sizes = Sizes> {
  title: string;
  /** The sizes that the targets are set for. */
  sizes: Own;
  quickSizes: Own;
  /** The default, for a measure too slow or too noisy for the usual number. */
  rounds?: number;
  contenders(sizes: Own, servers: Servers): Record<string, Contender>;
  targets: Target[];
}

export const defineMeasure = <Own extends Sizes>(measure: Measure<Own>): Measure<Own> => measure;

/** Each round starts one contender later, so that none always inherits the same one's unflushed writes. */
export async function alternate(
  contenders: [string, Contender][],
  rounds: number,
  onSample: (name: string, round: number, sample: Sample) => void,
): Promise<Map<string, Sample[]>> {
  const samples = new Map(contenders.map(([name]) => [name, [] as Sample[]]));
  for (let round = 0; round < rounds; round++) {
    const first = round % contenders.length;
    for (const [name, takeSample] of [...contenders.slice(first), ...contenders.slice(0, first)]) {
      const sample = await takeSample();
      samples.get(name)!.push(sample);
      onSample(name, round + 1, sample);
    }
  }
  return samples;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2;
}
