/** Starts that count as one, because they are close in time. */
export interface Step {
  /** When the first of them started. */
  from: number;
  /** They count until a window's length after this. */
  at: number;
  amount: number;
  /** The limit that they started under. Infinity is none, and 0 raises no later limit. */
  max: number;
}

/** A window keeps `exact` steps as they come. After that, those within one of its `parts` share a step. */
export interface Grain {
  exact: number;
  parts: number;
}

/**
 * What has started in the last `length` milliseconds. A shared step has the time of its latest start, so it can delay
 * a start by one part of the window and never adds one. That bounds its size, however long the window is.
 */
export class Window {
  /** In the order in which they started. */
  readonly steps: Step[] = [];
  #total = 0;
  /** No step has a higher limit. */
  #highest = 0;

  constructor(
    readonly length: number,
    private readonly grain: Grain,
  ) {}

  add({ from, at, amount, max }: Step): void {
    if (amount <= 0) return;
    const { steps } = this;
    let place = steps.length;
    while (place > 0 && (steps[place - 1] as Step).from > from) place--;
    const before = steps[place - 1];
    if (before && this.#canShare(before, at, max)) {
      before.at = Math.max(before.at, at);
      before.amount += amount;
      before.max = Math.min(before.max, max);
    } else if (place === steps.length) steps.push({ from, at, amount, max });
    else steps.splice(place, 0, { from, at, amount, max });
    this.#total += amount;
    this.#highest = Math.max(this.#highest, max);
  }

  /** Drops what no longer counts. The answers for earlier times are then wrong. */
  forget(now: number): void {
    const { steps } = this;
    let hadHighest = false;
    for (let oldest; (oldest = steps[0]) && oldest.at + this.length <= now; steps.shift()) {
      this.#total -= oldest.amount;
      hadHighest ||= oldest.max === this.#highest && steps[1]?.max !== oldest.max;
    }
    if (hadHighest) this.#highest = steps.reduce((highest, { max }) => Math.max(highest, max), 0);
  }

  used(now: number): number {
    let used = this.#total;
    for (let at = this.#expired(now) - 1; at >= 0; at--) used -= (this.steps[at] as Step).amount;
    return used;
  }

  /**
   * How much may start now, so that no window holds more than the highest limit under which any of it started. A drop
   * from 1,000 to 5 allows 5 at once, where a plain rolling count would allow none for an hour.
   */
  allowance(max: number, now: number): number {
    if (this.#highest <= max) return Math.max(0, max - this.used(now));
    let [least, highest, sum] = [max, max, 0];
    for (let at = this.steps.length - 1, first = this.#expired(now); at >= first && highest < Infinity; at--) {
      const step = this.steps[at] as Step;
      sum += step.amount;
      highest = Math.max(highest, step.max);
      least = Math.min(least, highest - sum);
    }
    return Math.max(0, least);
  }

  /** The first time from `now` on at which the allowance is `need` or more. */
  opensAt(max: number, need: number, now: number): number {
    if (need > max) return Infinity;
    let time = now;
    for (let at = this.#expired(now); at < this.steps.length && this.allowance(max, time) < need; at++) {
      time = Math.max(time, (this.steps[at] as Step).at + this.length);
    }
    return time;
  }

  /** How much could start in all before each time from now at which some of the allowance comes back. */
  outlook(max: number, now: number): { ms: number; free: number }[] {
    let free = this.allowance(max, now);
    const points = this.steps.slice(this.#expired(now)).map(({ at, amount }) => {
      const point = { ms: Math.min(this.length, Math.max(0, at + this.length - now)), free };
      free = Math.min(max, free + amount);
      return point;
    });
    return [...points, { ms: this.length, free }];
  }

  #expired(now: number): number {
    let count = 0;
    while (count < this.steps.length && (this.steps[count] as Step).at + this.length <= now) count++;
    return count;
  }

  #canShare(step: Step, at: number, max: number): boolean {
    const { exact, parts } = this.grain;
    const size = this.steps.length;
    // Only a signal that keeps changing the entry makes so many steps that those of different limits must share.
    if (step.max !== max && size < 2 * (exact + parts)) return false;
    const part = this.length / parts;
    return step.at === at || (size >= exact && Math.floor(step.at / part) === Math.floor(at / part));
  }
}
