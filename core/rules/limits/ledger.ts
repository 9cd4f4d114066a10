import { MINUTE } from '../../model/time.js';
import { Window, type Grain, type Step } from './window.js';

/** Each step is `[from, at - from, amount, max]`, with null for no limit. */
interface Stored {
  version: number;
  windows: Record<number, [number, number, number, number | null][]>;
}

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
    const stored = json === null ? undefined : (JSON.parse(json) as Stored);
    this.version = Math.max(version, stored?.version ?? 0);
    for (const [length, steps] of Object.entries(stored?.windows ?? {})) {
      const window = this.window(Number(length));
      for (const [from, delay, amount, max] of steps) {
        // A clock that was ahead counted it. All that is known is that it has started by now.
        const isAhead = from > now + MINUTE;
        this.isChanged ||= isAhead;
        const limit = stored?.version === this.version ? (max ?? Infinity) : 0;
        window.add({ from: isAhead ? now : from, at: isAhead ? now : from + delay, amount, max: limit });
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
    const windows: Stored['windows'] = {};
    for (const { length, steps } of this.windows.values()) {
      // JSON writes Infinity as null.
      windows[length] = steps.map(({ from, at, amount, max }) => [from, at - from, amount, max]);
    }
    return JSON.stringify({ version: this.version, windows } satisfies Stored);
  }
}
