import { hash } from 'node:crypto';

const BUCKETS = 2 ** 18;
const PER_PAGE = 2 ** 14;

/** For each entry, 48 bits of its address's hash and the next entry of its bucket. */
class Page {
  readonly high = new Uint32Array(PER_PAGE);
  readonly low = new Uint16Array(PER_PAGE);
  readonly next = new Uint32Array(PER_PAGE);
}

/**
 * Remembers the line on which each address first appeared, in 10 bytes an address. A Map of a million addresses takes
 * over 100 MB. This keeps 66 bits of each one's hash: two of a million collide in one mailing out of 140 million.
 */
export class SeenAddresses {
  /** Each bucket is a chain of entries, which are numbered from 1 so that 0 can end it. */
  readonly #buckets = new Uint32Array(BUCKETS);
  readonly #pages: Page[] = [];
  #count = 0;
  /** Entries mostly follow each other as lines do, so only the first of each such run has its line kept. */
  readonly #runs = { entries: [0], lines: [0] };

  /** The line that had this address before. If there is none, notes this one. */
  firstLine(address: string, line: number): number | undefined {
    const digest = hash('sha256', address);
    const bits = (from: number, to: number): number => parseInt(digest.slice(from, to), 16);
    const [high, low, bucket] = [bits(0, 8), bits(8, 12), bits(12, 17) % BUCKETS];
    const head = this.#buckets[bucket]!;

    for (let entry = head; entry !== 0;) {
      const [page, at] = [this.#pageOf(entry), entry % PER_PAGE];
      if (page.high[at] === high && page.low[at] === low) return this.#lineOf(entry);
      entry = page.next[at]!;
    }
    const entry = (this.#buckets[bucket] = ++this.#count);
    const [page, at] = [this.#pageOf(entry), entry % PER_PAGE];
    [page.high[at], page.low[at], page.next[at]] = [high, low, head];
    const { entries, lines } = this.#runs;
    if (line - lines.at(-1)! !== entry - entries.at(-1)!) {
      entries.push(entry);
      lines.push(line);
    }
    return undefined;
  }

  #pageOf(entry: number): Page {
    return (this.#pages[Math.floor(entry / PER_PAGE)] ??= new Page());
  }

  #lineOf(entry: number): number {
    const { entries, lines } = this.#runs;
    let run = 0;
    for (let past = entries.length; past - run > 1;) {
      const middle = (run + past) >> 1;
      if (entries[middle]! <= entry) run = middle;
      else past = middle;
    }
    return lines[run]! + entry - entries[run]!;
  }
}
