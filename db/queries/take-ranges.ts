import { chunks } from '../chunks.js';
import type { Sql } from '../connection/sql.js';
import { deleteByIds, updateByIds } from './bulk.js';
import type { RangeRow } from './task-ranges.js';
import type { Span } from './tasks.js';

type Tasks = Pick<RangeRow, 'first_seq' | 'last_seq' | 'rest_json' | 'rest_count' | 'rest_span'>;

/** The first `count` tasks of a range. */
export interface Take<Range = Tasks & Pick<RangeRow, 'id' | 'job_id'>> {
  range: Range;
  count: number;
}

/** A statement that gives each row values of its own takes time by the square of their number. */
const UPDATES_AT_ONCE = 100;

export const NO_REST = { rest_json: null, rest_count: 0, rest_span: 0 };

export function sizeOfRange({ first_seq, last_seq, rest_count }: Tasks): number {
  return last_seq - first_seq + 1 + rest_count;
}

export function gapsOf({ rest_json }: Pick<RangeRow, 'rest_json'>): number[] | undefined {
  return rest_json === null ? undefined : (JSON.parse(rest_json) as number[]);
}

/** Neighbours share a span, even if they are from different ranges. */
export function spansOfTakes(takes: readonly Take[]): Span[] {
  const spans: Span[] = [];
  for (const { range, count } of takes) {
    const { job_id, first_seq, last_seq } = range;
    const beyond = first_seq + count - 1 - last_seq;
    spans.push([job_id, first_seq, last_seq + Math.min(0, beyond)]);
    let seq = last_seq;
    if (beyond > 0) for (const gap of gapsOf(range)?.slice(0, beyond) ?? []) spans.push([job_id, (seq += gap), seq]);
  }
  const joined: Span[] = [];
  for (const span of spans.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
    const last = joined[joined.length - 1];
    if (last?.[0] === span[0] && last[2] + 1 === span[1]) last[2] = span[2];
    else joined.push(span);
  }
  return joined;
}

export function spansOfRange(range: Take['range']): Span[] {
  return spansOfTakes([{ range, count: sizeOfRange(range) }]);
}

/** Takes tasks out of the line. False means that a range has gone since it was read. */
export async function shrinkRanges(sql: Sql, takes: readonly Take[]): Promise<boolean> {
  const whole = takes.flatMap(({ range, count }) => (count < sizeOfRange(range) ? [] : range.id));
  const partial = takes.filter(({ range, count }) => count < sizeOfRange(range));
  let changed = await deleteByIds(sql, 'task_ranges', whole);
  for (const part of chunks(partial.map(leftOf), UPDATES_AT_ONCE)) {
    changed += await updateByIds(sql, 'task_ranges', part, ({ id }) => id, {
      first_seq: (left) => left.first_seq,
      last_seq: (left) => left.last_seq,
      rest_json: (left) => left.rest_json,
      rest_count: (left) => left.rest_count,
      rest_span: (left) => left.rest_span,
    });
  }
  return changed === takes.length;
}

/** The columns that change. */
function leftOf({ range, count }: Take): Partial<Tasks> & { id: number } {
  const { id, first_seq, last_seq, rest_span } = range;
  const beyond = first_seq + count - last_seq;
  if (beyond <= 0) return { id, first_seq: first_seq + count };
  const gaps = gapsOf(range) ?? [];
  const first = gaps.splice(0, beyond).reduce((seq, gap) => seq + gap, last_seq);
  let last = first;
  for (; gaps[0] === 1; gaps.shift()) last++;
  const rest_json = gaps.length > 0 ? JSON.stringify(gaps) : null;
  return {
    id,
    first_seq: first,
    last_seq: last,
    rest_json,
    rest_count: gaps.length,
    rest_span: last_seq + rest_span - last,
  };
}
