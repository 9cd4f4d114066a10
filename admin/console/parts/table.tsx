import type { ComponentChildren, VNode } from 'preact';
import { setQuery, useLocation } from '../data/location.js';
import { Icon } from './icon.js';

export interface Column<Row> {
  head: string;
  cell: (row: Row) => ComponentChildren;
  /** `main` takes the room that is left, and heads the row on a phone. `action` has no visible head. */
  kind?: 'main' | 'wrap' | 'action';
}

interface TableProps<Row> {
  label: string;
  rows: readonly Row[];
  columns: readonly Column<Row>[];
  keyOf: (row: Row) => string | number;
}

/** On a phone each row becomes a small card, with the heads as labels. */
export function Table<Row>({ label, rows, columns, keyOf }: TableProps<Row>): VNode {
  return (
    <table aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ head, kind }) => (
            <th key={head} scope="col">
              <span class={kind === 'action' ? 'unseen' : undefined}>{head}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {columns.map(({ head, cell, kind }) => (
              <td key={head} class={kind} data-head={head}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface Paging<Cursor = number> {
  cursor: Cursor | undefined;
  cursors: Cursor[];
  go: (cursors: Cursor[]) => void;
}

/** Pages by cursor, which stays quick at any depth. The cursors are in the address, so that Back returns to the page. */
export function usePaging(): Paging {
  const cursors = useLocation().query.pages?.match(/\d+/g)?.map(Number) ?? [];
  return { cursor: cursors.at(-1), cursors, go: (next) => setQuery({ pages: next.join('-') }) };
}

export function Pager<Cursor>({
  paging: { cursors, go },
  next,
}: {
  paging: Paging<Cursor>;
  next: Cursor | null;
}): VNode | null {
  if (cursors.length === 0 && next === null) return null;
  return (
    <div class="actions end">
      <span class="muted">Page {cursors.length + 1}</span>
      <button class="small" disabled={cursors.length === 0} onClick={() => go(cursors.slice(0, -1))}>
        <Icon name="left" /> Previous
      </button>
      <button
        class="small"
        disabled={next === null || next === cursors.at(-1)}
        onClick={() => go([...cursors, next as Cursor])}
      >
        Next <Icon name="right" />
      </button>
    </div>
  );
}
