// Writes name their rows by primary key and force that index. A scan would wait for the rows of an application's open
// enqueue. From 1,000 values on, MariaDB turns a list into a subquery, which may scan.
export const LIST_SIZE = 900;

/** Characters of text in one statement. Even in hexadecimal UTF-8 they fit a `max_allowed_packet` of 4 MB. */
export const STATEMENT_TEXT = 400_000;

export function chunks<Item>(items: readonly Item[], size = LIST_SIZE): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

/** Parts that each fit one statement. An item with more text than that is a part by itself. */
export function* withinPacket<Item>(items: readonly Item[], valuesOf: (item: Item) => unknown[]): Generator<Item[]> {
  let start = 0;
  let size = 0;
  for (const [at, item] of items.entries()) {
    let own = 0;
    for (const value of valuesOf(item)) if (typeof value === 'string') own += value.length;
    if (at > start && (at - start === LIST_SIZE || size + own > STATEMENT_TEXT)) {
      yield items.slice(start, at);
      [start, size] = [at, 0];
    }
    size += own;
  }
  if (start < items.length) yield items.slice(start);
}
