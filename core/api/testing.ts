import { OffpeakError } from '../../db/offpeak-error.js';
import { emptyTally, type Tally } from '../model/cycle-result.js';
import { DAY, HOUR, MINUTE, SECOND } from '../model/time.js';
import { connect, type ConnectOptions } from './connect.js';
import type { Offpeak } from './queue.js';

export interface TestOptions extends Partial<Omit<ConnectOptions, 'now'>> {
  /** The time at which the clock starts. Default: the real time. */
  now?: Date;
}

export interface TestClock {
  now(): Date;
  /** Takes milliseconds, or text such as `90s`, `1h` or `2d 30m`. Nothing runs until `drain`. */
  advance(by: string | number): void;
}

export type TestOffpeak = Offpeak & {
  /** The connection itself, for those who destructure. */
  offpeak: Offpeak;
  clock: TestClock;
  /** Fires recurring jobs and runs tasks until no more may start at the clock's time. */
  drain: () => Promise<Tally>;
};

const UNITS: Record<string, number> = { ms: 1, s: SECOND, m: MINUTE, h: HOUR, d: DAY };
const PART = /(\d+(?:\.\d+)?) ?(ms|[smhd]) ?/g;

/** A new database in memory, in UTC, with a clock that stands still. */
export async function connectForTest({ now = new Date(), ...options }: TestOptions = {}): Promise<TestOffpeak> {
  if (!(now instanceof Date) || Number.isNaN(now.getTime())) {
    throw new OffpeakError('INVALID_ARGUMENT', 'The "now" of connectForTest is the Date at which its clock starts.');
  }
  let time = now.getTime();
  const clock: TestClock = { now: () => new Date(time), advance: (by) => void (time += millisecondsOf(by)) };
  const offpeak = await connect({ database: 'sqlite::memory:', timeZone: 'UTC', ...options, now: clock.now });
  return Object.assign(offpeak, { offpeak, clock, drain: () => drain(offpeak) });
}

function millisecondsOf(span: string | number): number {
  if (typeof span === 'number' && span >= 0 && span < Infinity) return span;
  if (typeof span === 'string' && span !== '' && span.replace(PART, '') === '') {
    return [...span.matchAll(PART)].reduce((sum, [, count, unit = '']) => sum + Number(count) * (UNITS[unit] ?? 0), 0);
  }
  throw new OffpeakError('INVALID_ARGUMENT', `The clock cannot advance by "${span}". Write 90s, 15m, 1h or 2d.`);
}

async function drain(offpeak: Offpeak): Promise<Tally> {
  const total = emptyTally();
  // One queue's tasks may make work for another whose cycle has ended.
  for (let before = -1; total.started > before;) {
    before = total.started;
    const { cycles, failures } = await offpeak.runScheduled('minutely');
    const [failure] = failures;
    if (failure) throw new Error(`The step "${failure.step}" failed: ${failure.message}`, { cause: failure });
    for (const cycle of cycles) for (const key of Object.keys(total) as (keyof Tally)[]) total[key] += cycle[key];
  }
  return total;
}
