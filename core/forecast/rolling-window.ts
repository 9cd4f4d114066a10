import { allowance, WINDOW_MS, type Spent } from '../rules/allowance.js';

const EXPIRED_ROWS_KEPT = 4096;

/**
 * The ledger of an hour or a day, for a clock that only goes forward. Neighbouring rows with one limit give the same
 * allowance as their sum, so `allowance` walks a few such runs here where a real claim walks a row for each minute.
 */
export class RollingWindow {
  /** When the allowance may next grow. */
  nextExpiry = Infinity;
  readonly #length: number;
  /** In the order of spending. A run never expires as a whole: it shrinks as its rows do. */
  readonly #runs: Spent[] = [];
  // The rows in the order of expiry, as columns: a million objects would cost more than the rest of the forecast.
  readonly #expiries: number[] = [];
  readonly #starts: number[] = [];
  readonly #runOfRow: Spent[] = [];
  #oldest = 0;

  constructor(
    private readonly window: 'perHour' | 'perDay',
    ledger: readonly Spent[],
  ) {
    this.#length = WINDOW_MS[window];
    const rows = ledger.filter(({ starts }) => starts > 0).map((row) => ({ ...row, run: this.#runUnder(row[window]) }));
    for (const { at, starts, run } of rows.sort((a, b) => a.at - b.at)) this.#addRow(at, starts, run);
  }

  allowance(limit: number, now: number): number {
    if (this.nextExpiry <= now) this.#expire(now);
    return allowance(this.#runs, this.window, limit, now);
  }

  /** The row expires no sooner than those before it. */
  spend(at: number, starts: number, limit: number): void {
    this.#addRow(at, starts, this.#runUnder(limit));
  }

  #runUnder(limit: number): Spent {
    let run = this.#runs[this.#runs.length - 1];
    if (run?.perHour !== limit) this.#runs.push((run = { at: Infinity, starts: 0, perHour: limit, perDay: limit }));
    return run;
  }

  #addRow(at: number, starts: number, run: Spent): void {
    if (this.nextExpiry === Infinity) this.nextExpiry = at + this.#length;
    this.#expiries.push(at + this.#length);
    this.#starts.push(starts);
    this.#runOfRow.push(run);
    run.starts += starts;
  }

  #expire(now: number): void {
    const expiries = this.#expiries;
    for (; this.nextExpiry <= now; this.nextExpiry = expiries[++this.#oldest] ?? Infinity) {
      (this.#runOfRow[this.#oldest] as Spent).starts -= this.#starts[this.#oldest] as number;
    }
    while (this.#runs.length > 1 && this.#runs[0]?.starts === 0) this.#runs.shift();
    if (this.#oldest < EXPIRED_ROWS_KEPT) return;
    for (const column of [expiries, this.#starts, this.#runOfRow]) column.splice(0, this.#oldest);
    this.#oldest = 0;
  }
}
