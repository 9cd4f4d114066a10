import type { Archive } from './archive.js';
import { readXml } from './xml.js';

export type NumberFormat = (value: number) => string;

const DAY_SECONDS = 86_400;
// The serial number of 1970-01-01 in each of Excel's two calendars.
const UNIX_EPOCH = { 1900: 25_569, 1904: 24_107 };
const MAX_STYLES = 65_536;

/** The kind of format that each built-in id stands for. Dates are written one way, so their exact codes do not matter. */
function builtInCode(id: number): string {
  if ((id >= 18 && id <= 21) || id === 32 || id === 33 || id === 45 || id === 47) return 'h:mm';
  if ((id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58)) return 'yyyy-mm-dd';
  if ([1, 3, 5, 6, 37, 38, 41, 42].includes(id)) return '#,##0';
  if ([2, 4, 7, 8, 39, 40, 43, 44].includes(id)) return '0.00';
  return { 9: '0%', 10: '0.00%', 46: '[h]:mm' }[id] ?? '';
}

/** Excel keeps 15 digits. A longer number has lost some, and is left in scientific notation so that this shows. */
export function general(value: number): string {
  if (Math.abs(value) >= 1e15) return value.toExponential().toUpperCase();
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
}

/** Rounds as Excel does: the decimal digits, and a half away from zero. `toFixed` would make 1.00 of 1.005. */
function rounded(value: number, least: number, most = least): string {
  if (Math.abs(value) >= 1e15) return general(value);
  const [digits, exponent] = Math.abs(value).toExponential(14).split('e');
  const units = BigInt(Math.round(Number(`${digits}e${Number(exponent) + most}`)));
  const text = String(units).padStart(most + 1, '0');
  const point = text.length - most;
  const decimals = text.slice(point).replace(/0+$/, '').padEnd(least, '0');
  return `${value < 0 && units > 0 ? '-' : ''}${text.slice(0, point)}${decimals && `.${decimals}`}`;
}

function clock(days: number): string {
  const seconds = Math.round(days * DAY_SECONDS);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(part).padStart(2, '0')).join(':');
}

function date(serial: number, calendar: 1900 | 1904): string {
  // The 1900 calendar counts a 29 February 1900 that never was.
  const days = serial - UNIX_EPOCH[calendar] + (calendar === 1900 && serial < 60 ? 1 : 0);
  const moment = new Date(Math.round(days * DAY_SECONDS) * 1000);
  if (!(moment.getUTCFullYear() <= 9999)) return general(serial);
  return moment.toISOString().slice(0, 19).replace('T', ' ').replace(' 00:00:00', '');
}

/** Fills a mask such as 000000, 000-0000 or "S"0000 from the right. The first 0 takes all the digits left over. */
function masked(tokens: string[]): NumberFormat {
  const first = tokens.indexOf('0');
  const places = tokens.filter((token) => token === '0').length;
  return (value) => {
    if (value < 0 || value >= 1e15) return rounded(value, 0);
    const digits = [...(Number.isInteger(value) ? String(value) : rounded(value, 0)).padStart(places, '0')];
    return tokens.reduceRight((text, token, index) => {
      if (token !== '0') return token.replace(/^\\|"/g, '') + text;
      return (index === first ? digits.join('') : digits.pop()) + text;
    }, '');
  };
}

/** Shows a number as the sheet does where that is part of its meaning, as with an id or a price, and leaves decoration out. */
function numberFormat(code: string, calendar: 1900 | 1904): NumberFormat {
  const all: string[] = code.match(/"[^"]*"|\[[^\]]*\]|[\\_*].|General|./gi) ?? [];
  const section = all.includes(';') ? all.slice(0, all.indexOf(';')) : all;
  if (section.some((token) => /^\[(h+|m+|s+)\]$/i.test(token)))
    return (value) => (value < 0 ? general(value) : clock(value));
  const tokens = section.filter((token) => !/^[[_*]/.test(token));
  const symbols = tokens.filter((token) => token.length === 1).join('');

  if (/[yd]|^m+$/i.test(symbols)) return (value) => (value < 0 ? general(value) : date(value, calendar));
  if (/h|m.*s/i.test(symbols)) return (value) => (value < 0 ? general(value) : clock(value % 1));
  if (/^[-0 ()/]*0[-0 ()/]*$/.test(symbols)) return masked(tokens);
  if (/^#+0+$/.test(symbols)) return masked(tokens.filter((token) => token !== '#'));

  // A fraction, scientific notation, or a figure in thousands would mislead without its decoration.
  if (!/[0#?]/.test(symbols) || /e[+-]|\/|[0#?],+(?![0#?,])/i.test(symbols)) return general;
  const places = (/\.([0#?]+)/.exec(symbols)?.[1] ?? '').slice(0, 15);
  const least = places.lastIndexOf('0') + 1;
  if (symbols.includes('%')) return (value) => `${rounded(value * 100, least, places.length)}%`;
  return (value) => rounded(value, least, places.length);
}

/** The format of each cell style, by its index. */
export async function readNumberFormats(
  archive: Archive,
  part: string,
  calendar: 1900 | 1904,
): Promise<NumberFormat[]> {
  const custom = new Map<number, NumberFormat>();
  const formats: NumberFormat[] = [];
  await readXml(archive, part, {
    open(name, { numFmtId, formatCode = '' }, parent) {
      const id = Number(numFmtId ?? 0);
      if (name === 'numFmt' && parent === 'numFmts') custom.set(id, numberFormat(formatCode.slice(0, 255), calendar));
      if (name === 'xf' && parent === 'cellXfs')
        formats.push(custom.get(id) ?? numberFormat(builtInCode(id), calendar));
      if (custom.size + formats.length > MAX_STYLES) throw new Error('it has more styles than Excel allows');
    },
  });
  return formats;
}
