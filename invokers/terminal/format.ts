import { describeTime, TimeZone } from '../../core/rules/profiles/time-zone.js';

export type Cell = string | number | null | undefined;

export function number(amount: number): string {
  return amount.toLocaleString('en-US');
}

/** Users' text on one line, so that it cannot pass for lines of ours. */
export function oneLine(text: string, longest = Infinity): string {
  const characters = [...text.replace(/\s+/g, ' ').trim()];
  return characters.length > longest ? `${characters.slice(0, longest - 1).join('')}…` : characters.join('');
}

/** Lines with aligned columns. Numbers go to the right. */
export function table(rows: readonly (readonly Cell[])[], indent = ''): string[] {
  const texts = rows.map((row) => row.map((cell) => (typeof cell === 'number' ? number(cell) : oneLine(cell ?? '-'))));
  const columns = (texts[0] ?? []).map((_, column) => ({
    width: texts.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
    numeric: rows.some((row) => typeof row[column] === 'number'),
  }));
  return texts.map((row) => {
    const cells = columns.map(({ width, numeric }, at) => (row[at] ?? '')[numeric ? 'padStart' : 'padEnd'](width));
    return `${indent}${cells.join('  ')}`.trimEnd();
  });
}

/** Labelled values. Those that are absent are left out. */
export function facts(values: Record<string, string | false | null | undefined>, indent = '  '): string[] {
  return table(
    Object.entries(values).flatMap(([label, value]) => (value ? [[label, value]] : [])),
    indent,
  );
}

const zones = new Map<string, TimeZone>();

/** As in `Thu 2027-01-07 03:12`. */
export function dateTime(date: Date, timeZone: string): string {
  const zone = zones.get(timeZone) ?? new TimeZone(timeZone);
  zones.set(timeZone, zone);
  return describeTime(zone, date.getTime());
}

/** The two largest units, as in `27 h 5 min` or `2 d 3 h`. */
export function duration(milliseconds: number): string {
  const seconds = Math.max(0, Math.round(milliseconds / 1000));
  const days = seconds < 2 * 86_400 ? 0 : Math.floor(seconds / 86_400);
  const amounts = { d: days, h: seconds / 3600 - days * 24, min: (seconds / 60) % 60, s: seconds % 60 };
  const parts = Object.entries(amounts).map(([unit, amount]) => (amount >= 1 ? `${Math.floor(amount)} ${unit}` : ''));
  const first = parts.findIndex(Boolean);
  return first < 0
    ? '0 s'
    : parts
        .slice(first, first + 2)
        .join(' ')
        .trim();
}
