import { MINUTE } from '../../model/time.js';
import { Window, type Grain, type Step } from './window.js';

/**
 * A window is its length and then four numbers for each step: the time since the step before, `at - from`, the amount,
 * and the limit or -1 for none. A claim may read thousands of ledgers, and small whole numbers parse the fastest.
 */
type Stored = [version: number, ...windows: number[][]];

const FINE: Grain = { exact: 100, parts: 200 };
/** For scopes of which one claim may count thousands. */
export const COARSE: Grain = { exact: 4, parts: 50 };

/** What one scope has started, in each window that any of its limits names. It is stored in the scope's own row. */
export class Ledger {
  readonly windows = new Map<number, Window>();
  /** It differs from what is stored, by more than the passing of time. */
  isChanged = false;
  readonly version: number;

  /** `version` is that of the scope's profile. What started before an edit raises no limit, so all of it counts. */
  constructor(
    json: string | null,
    version: number,
    now: number,
    private readonly grain = FINE,
  ) {
    const [storedVersion, ...windows]: Stored = json === null ? [0] : (JSON.parse(json) as Stored);
    this.version = Math.max(version, storedVersion);
    for (const numbers of windows) {
      const window = this.window(numbers[0] as number);
      for (let at = 1, from = 0; at < numbers.length; at += 4) {
        from += numbers[at] as number;
        const delay = numbers[at + 1] as number;
        const max = numbers[at + 3] as number;
        // A clock that was ahead counted it. All that is known is that it has started by now.
        const isAhead = from > now + MINUTE;
        this.isChanged ||= isAhead;
        const limit = storedVersion === this.version ? (max < 0 ? Infinity : max) : 0;
        window.add({
          from: isAhead ? now : from,
          at: isAhead ? now : from + delay,
          amount: numbers[at + 2] as number,
          max: limit,
        });
      }
      window.forget(now);
    }
  }

  window(length: number): Window {
    let window = this.windows.get(length);
    if (!window) this.windows.set(length, (window = new Window(length, this.grain)));
    return window;
  }

  /** Keeps just these windows. A new one begins with `past`, or else with what the most fitting old one knows. */
  track(lengths: readonly number[], past?: (length: number) => readonly Step[] | undefined): void {
    if (lengths.length === this.windows.size && lengths.every((length) => this.windows.has(length))) return;
    const old = [...this.windows.values()].sort((a, b) => a.length - b.length);
    for (const length of lengths) {
      if (this.windows.has(length)) continue;
      const lender = old.find((window) => window.length > length) ?? old.at(-1);
      const window = this.window(length);
      for (const step of past?.(length) ?? lender?.steps.map((lent) => ({ ...lent, max: 0 })) ?? []) window.add(step);
      this.isChanged = true;
    }
    for (const { length } of old) {
      if (!lengths.includes(length)) this.isChanged = this.windows.delete(length);
    }
  }

  /** When nothing in it counts any more. */
  get expiresAt(): number {
    let latest = 0;
    for (const { steps, length } of this.windows.values()) {
      for (const { at } of steps) latest = Math.max(latest, at + length);
    }
    return latest;
  }

  toStored(): string | null {
    if (this.windows.size === 0) return null;
    const stored: Stored = [this.version];
    for (const { length, steps } of this.windows.values()) {
      const numbers = [length];
      let before = 0;
      for (const { from, at, amount, max } of steps) {
        numbers.push(from - before, at - from, amount, max === Infinity ? -1 : max);
        before = from;
      }
      stored.push(numbers);
    }
    return JSON.stringify(stored);
  }
}
