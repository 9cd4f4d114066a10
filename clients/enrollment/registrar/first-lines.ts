import { hash } from 'node:crypto';

const digest = (text: string): Buffer => hash('sha1', text, 'buffer');

/** The line on which each key was first seen. It keeps only hashes, since a file may have millions of keys. */
export class FirstLines {
  /** Four numbers a slot: two of the key's hash, the hash of its values, and the line. */
  #slots = new Uint32Array(4 * 1024);
  #size = 0;

  has(key: string): boolean {
    const bytes = digest(key);
    return this.#slots[this.#find(bytes.readUInt32LE(0), bytes.readUInt32LE(4)) + 3] !== 0;
  }

  /** Notes a new key, or tells of the line that had it before. */
  add(key: string, line: number, values = ''): { line: number; same: boolean } | undefined {
    const bytes = digest(key);
    const [high, low, content] = [bytes.readUInt32LE(0), bytes.readUInt32LE(4), digest(values).readUInt32LE(0)];
    const at = this.#find(high, low);
    const first = this.#slots[at + 3];
    if (first) return { line: first, same: this.#slots[at + 2] === content };
    this.#slots.set([high, low, content, line], at);
    if (++this.#size * 5 > this.#slots.length) this.#grow();
    return undefined;
  }

  #find(high: number, low: number): number {
    const slots = this.#slots;
    let at = (low * 4) % slots.length;
    while (slots[at + 3] && (slots[at] !== high || slots[at + 1] !== low)) at = (at + 4) % slots.length;
    return at;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Uint32Array(old.length * 2);
    for (let at = 0; at < old.length; at += 4) {
      if (old[at + 3]) this.#slots.set(old.subarray(at, at + 4), this.#find(old[at] as number, old[at + 1] as number));
    }
  }
}
