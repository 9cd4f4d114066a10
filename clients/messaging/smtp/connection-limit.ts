import { setTimeout as sleep } from 'node:timers/promises';

/** The connections that were too many may have been another host's, so one more is tried after this many mails. */
const MAILS_BEFORE_RAISING = 50;
/** With one connection left: time for the server to notice that our others have closed. */
const PAUSES_MS = [100, 400, 1500];

/** Sends fewer mails at once when the server says that there are too many connections. */
export class ConnectionLimit {
  #limit = Infinity;
  #sinceChange = 0;
  #active = 0;
  readonly #waiting: (() => void)[] = [];

  /** Calls `send` again for as long as its result is `isCrowded` and using fewer connections might help. */
  async run<Result>(send: () => Promise<Result>, isCrowded: (result: Result) => boolean): Promise<Result> {
    if (++this.#sinceChange > MAILS_BEFORE_RAISING) this.#setLimit(this.#limit + 1);
    for (let pauses = 0; ;) {
      while (this.#active >= this.#limit) await new Promise<void>((resolve) => this.#waiting.push(resolve));
      const limit = this.#limit;
      this.#active++;
      try {
        const result = await send();
        if (!isCrowded(result)) return result;
        this.#setLimit(Math.max(1, Math.min(this.#limit, limit - 1, this.#active - 1)));
        if (limit > 1) continue;
        if (pauses === PAUSES_MS.length) return result;
        await sleep(PAUSES_MS[pauses++]);
      } finally {
        this.#active--;
        for (const wake of this.#waiting.splice(0)) wake();
      }
    }
  }

  #setLimit(limit: number): void {
    this.#limit = limit;
    this.#sinceChange = 0;
  }
}
