// The geometry of the calendar. Days are counted from 1 January 1970, and times are minutes from midnight.
import { listLimits } from '../../../core/model/limit-words.js';
import { DAYS, type Day, type ProfileEntry } from '../../../core/model/profile-entry.js';
import { MINUTE } from '../../../core/model/time.js';
import { formatMinute, inReadingOrder } from '../../../core/rules/profiles/days-and-times.js';
import { findOverlaps } from '../../../core/rules/profiles/overlaps.js';
import { Period, weekdayOf } from '../../../core/rules/profiles/timetable.js';

export const DAY_MINUTES = 24 * 60;
/** What dragging snaps to. The form takes any minute. */
export const STEP = 30;
export const COLUMNS = [0, 1, 2, 3, 4, 5, 6];

export interface Span {
  column: number;
  from: number;
  to: number;
}

/** The part of an entry that falls on one day. One that runs past midnight has two. */
export interface Piece extends Span {
  index: number;
  entry: ProfileEntry;
  begins: boolean;
  ends: boolean;
  /** How many pieces lie beneath it. */
  depth: number;
}

export function mondayOf(day: number): number {
  return day - ((weekdayOf(day) + 6) % 7);
}

function minutesOf(entry: ProfileEntry): { start: number; end: number } {
  const { start, length } = new Period(entry);
  return { start: start / MINUTE, end: (start + length) / MINUTE };
}

function meet(a: Span, b: Span): boolean {
  return a.column === b.column && a.from < b.to && b.from < a.to;
}

/** From the lowest rank up, which is the order in which to draw them. */
export function piecesOf(entries: readonly ProfileEntry[], monday: number): Piece[] {
  const pieces = entries.flatMap((entry, index) => {
    const period = new Period(entry);
    const { start, end } = minutesOf(entry);
    return [-1, ...COLUMNS]
      .filter((column) => period.startsOn(monday + column))
      .flatMap((column) => [
        { column, from: start, to: Math.min(end, DAY_MINUTES), begins: true, ends: end <= DAY_MINUTES },
        { column: column + 1, from: 0, to: end - DAY_MINUTES, begins: false, ends: true },
      ])
      .filter(({ column, from, to }) => COLUMNS.includes(column) && from < to)
      .map((span) => ({ ...span, index, entry, depth: 0 }));
  });
  pieces.sort((a, b) => (a.entry.rank ?? 0) - (b.entry.rank ?? 0));
  pieces.forEach((piece, at) => {
    const beneath = pieces.slice(0, at).filter((other) => meet(piece, other));
    piece.depth = Math.max(0, ...beneath.map(({ depth }) => depth + 1));
  });
  return pieces;
}

/** The times that no entry covers. */
export function gapsOf(pieces: readonly Span[]): Span[] {
  return COLUMNS.flatMap((column) => {
    const gaps: Span[] = [];
    let covered = 0;
    for (const { from, to } of pieces.filter((piece) => piece.column === column).sort((a, b) => a.from - b.from)) {
      if (from > covered) gaps.push({ column, from: covered, to: from });
      covered = Math.max(covered, to);
    }
    return covered < DAY_MINUTES ? [...gaps, { column, from: covered, to: DAY_MINUTES }] : gaps;
  });
}

/** The times shared by entries that the server would refuse together. */
export function clashesOf(pieces: readonly Piece[]): Span[] {
  return pieces.flatMap((a, at) =>
    pieces
      .slice(0, at)
      .filter((b) => meet(a, b) && findOverlaps([a.entry, b.entry]).length > 0)
      .map((b) => ({ column: a.column, from: Math.max(a.from, b.from), to: Math.min(a.to, b.to) })),
  );
}

function timesOf(start: number, end: number): Pick<ProfileEntry, 'start' | 'end'> {
  const allDay = start === 0 && end === DAY_MINUTES;
  return allDay ? { start: undefined, end: undefined } : { start: formatMinute(start), end: formatMinute(end) };
}

/** The entry of `piece` after one of its edges is dragged to `minute` of that piece's day. */
export function resized({ entry, begins }: Piece, edge: 'start' | 'end', minute: number): ProfileEntry {
  const { start, end } = minutesOf(entry);
  const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(value, most));
  const times =
    edge === 'start'
      ? timesOf(clamp(minute, Math.max(0, end - DAY_MINUTES), Math.min(end, DAY_MINUTES) - STEP), end)
      : timesOf(start, clamp(minute + (begins ? 0 : DAY_MINUTES), start + STEP, start + DAY_MINUTES));
  return { ...entry, ...times };
}

export function dayOfColumn(column: number): Day {
  return DAYS[(column + 1) % 7] as Day;
}

// prettier-ignore
const INHERITED = [
  'maxPerSession', 'maxPerSecond', 'maxPerMinute', 'maxPerHour', 'maxPerDay', 'maxPer', 'maxRunning',
  'perGroup', 'groups', 'reservePercent', 'blockSize',
] as const;

/** An entry for `spans`, which have the same times. It outranks what it covers, so that it takes effect there. */
export function newEntry(
  entries: readonly ProfileEntry[],
  pieces: readonly Piece[],
  spans: readonly Span[],
): ProfileEntry {
  const { from, to } = spans[0] as Span;
  const beneath = pieces.filter((piece) => spans.some((span) => meet(span, piece))).map(({ entry }) => entry);
  // An absent limit is no limit, which nobody should get by a slip of the mouse.
  const [model] = (beneath.length > 0 ? beneath : entries).toSorted(
    (a, b) => (a.maxPerHour ?? Infinity) - (b.maxPerHour ?? Infinity) || listLimits(b).length - listLimits(a).length,
  );
  let number = entries.length + 1;
  while (entries.some(({ name }) => name === `entry ${number}`)) number++;
  return {
    name: `entry ${number}`,
    days: spans.length < 7 ? inReadingOrder(spans.map(({ column }) => dayOfColumn(column))) : undefined,
    ...timesOf(from, to),
    rank: beneath.length > 0 ? Math.max(...beneath.map(({ rank = 0 }) => rank)) + 1 : undefined,
    ...Object.fromEntries(INHERITED.map((field) => [field, model?.[field]])),
  };
}
