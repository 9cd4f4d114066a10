import { setTimeout as sleep } from 'node:timers/promises';

/** The connections that were too many may have been another host's, so the limit is tried again after this long. */
const KEEP_MS = 10 * 60_000;
/** With one connection left: time for the server to notice that our others have closed. */
const PAUSES_MS = [100, 400, 1500];

/** Sends fewer mails at once when the server says that there are too many connections. */
export class ConnectionLimit {
  #limit = Infinity;
  #loweredAt = 0;
  #active = 0;
  readonly #waiting: (() => void)[] = [];

  /** Calls `send` again for as long as its result is `isCrowded` and using fewer connections might help. */
  async run<Result>(send: () => Promise<Result>, isCrowded: (result: Result) => boolean): Promise<Result> {
    if (this.#limit < Infinity && performance.now() - this.#loweredAt > KEEP_MS) this.#limit = Infinity;
    for (let pauses = 0; ; ) {
      while (this.#active >= this.#limit) await new Promise<void>((resolve) => this.#waiting.push(resolve));
      const limit = this.#limit;
      this.#active++;
      try {
        const result = await send();
        if (!isCrowded(result)) return result;
        this.#limit = Math.max(1, Math.min(this.#limit, this.#active - 1));
        this.#loweredAt = performance.now();
        if (limit > 1) continue;
        if (pauses === PAUSES_MS.length) return result;
        await sleep(PAUSES_MS[pauses++]);
      } finally {
        this.#active--;
        for (const wake of this.#waiting.splice(0)) wake();
      }
    }
  }
}
