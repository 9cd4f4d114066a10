const CHUNK = 256;

/** Distinct items in order. It is cut into chunks, so that adding or removing one moves few others. */
export class SortedList<Item> {
  readonly #chunks: Item[][] = [];

  constructor(private readonly compare: (a: Item, b: Item) => number) {}

  get first(): Item | undefined {
    return this.#chunks[0]?.[0];
  }

  items(): Item[] {
    return this.#chunks.flat();
  }

  add(item: Item): void {
    const chunks = this.#chunks;
    const isPast = (other: Item): boolean => this.compare(other, item) > 0;
    const last = chunks.at(-1);
    if (!last) return void chunks.push([item]);
    const at = isPast(last.at(-1) as Item) ? this.#chunkOf(isPast) : chunks.length - 1;
    const chunk = chunks[at] as Item[];
    chunk.splice(firstIndex(chunk, isPast), 0, item);
    if (chunk.length > CHUNK) chunks.splice(at + 1, 0, chunk.splice(CHUNK / 2));
  }

  remove(item: Item): void {
    const isReached = (other: Item): boolean => this.compare(other, item) >= 0;
    const isFirst = item === this.first;
    const at = isFirst ? 0 : this.#chunkOf(isReached);
    const chunk = this.#chunks[at] as Item[];
    chunk.splice(isFirst ? 0 : firstIndex(chunk, isReached), 1);
    if (chunk.length === 0) this.#chunks.splice(at, 1);
  }

  /** The first item that passes a test which all later ones pass too. */
  find(test: (item: Item) => boolean): Item | undefined {
    const chunk = this.#chunks[this.#chunkOf(test)];
    return chunk?.[firstIndex(chunk, test)];
  }

  #chunkOf(test: (item: Item) => boolean): number {
    return firstIndex(this.#chunks, (chunk) => test(chunk[chunk.length - 1] as Item));
  }
}

function firstIndex<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (test(items[middle] as Item)) high = middle;
    else low = middle + 1;
  }
  return low;
}
