import type { Sql } from '../../../db/connection/sql.js';
import { sizeOfRange } from '../../../db/queries/take-ranges.js';
import { readyByGroup, readyInOrder, readyOfGroup, RESERVE_SHELF } from '../../../db/queries/task-ranges.js';
import type { ReadyFilter, ReadyRange } from '../../../db/queries/task-ranges.js';
import type { Page } from './candidates.js';

const SMALLEST_PAGE = 2;

/** The first ranges of the groups whose turns come next, at the highest priority that waits. */
export async function readRangesOfGroups(
  sql: Sql,
  filter: ReadyFilter,
  turns: ReadonlyMap<number, string>,
): Promise<Page> {
  const [top] = await readyInOrder(sql, { ...filter, limit: 1 });
  if (!top) return { ranges: [], mayBeBehind: () => false };
  const rank = top.job_rank;
  const inReserve = await readyByGroup(sql, { ...filter, shelf: RESERVE_SHELF, limit: 1 }, rank, undefined);
  const shelves = filter.shelf ? [filter.shelf] : inReserve.length > 0 ? ['', RESERVE_SHELF] : [''];

  const found = new Map<string, ReadyRange[]>();
  /** Groups that may have more ranges than were read. */
  const cut = new Set<string>();
  const lastTurn = turns.get(0 - rank);
  let [after, hasWrapped, hasAll] = [lastTurn, lastTurn === undefined, false];
  for (let limit = filter.limit + 1; !hasAll && found.size < filter.limit;) {
    const pages = [];
    for (const shelf of shelves) pages.push(await readyByGroup(sql, { ...filter, shelf, limit }, rank, after));
    const [edge] = pages.flatMap((page) => page[limit - 1]?.group_key ?? []).sort();
    const isRound = (key: string): boolean => hasWrapped && lastTurn !== undefined && key > lastTurn;
    const before = found.size;
    for (const range of pages.flat()) {
      if ((edge !== undefined && range.group_key > edge) || isRound(range.group_key)) continue;
      if (!found.get(range.group_key)?.push(range)) found.set(range.group_key, [range]);
    }
    if (edge !== undefined && !isRound(edge)) cut.add(edge);
    hasAll = edge === undefined ? hasWrapped : isRound(edge);
    [after, hasWrapped] = [edge, hasWrapped || edge === undefined];
    // Groups with many ranges fill a page with ones that are not needed, so then it is kept small.
    if (edge !== undefined) limit = Math.min(filter.limit + 1, Math.max(SMALLEST_PAGE, 4 * (found.size - before - 1)));
  }

  const share = hasAll ? Math.ceil(filter.limit / Math.max(1, found.size)) : 1;
  const tasksOf = (key: string): number => (found.get(key) ?? []).reduce((sum, range) => sum + sizeOfRange(range), 0);
  for (const key of cut) {
    if (tasksOf(key) >= share) continue;
    const pages = [];
    for (const shelf of shelves) pages.push(await readyOfGroup(sql, { ...filter, shelf, limit: share }, rank, key));
    found.set(key, pages.flat());
    if (pages.every((page) => page.length < share)) cut.delete(key);
  }

  // A claim ends before it would skip a turn: that of a group that was not read, or of one whose ranges have run out.
  const given = new Map<string, number>();
  const sizes = new Map([...cut].map((key) => [key, tasksOf(key)]));
  let rounds = hasAll ? Infinity : 1;
  const mayBeBehind = ({ group }: { group: string }): boolean => {
    const turn = (given.get(group) ?? 0) + 1;
    given.set(group, turn);
    if (turn === sizes.get(group)) rounds = Math.min(rounds, turn);
    return turn > rounds;
  };
  return { ranges: [...found.values()].flat(), mayBeBehind };
}
