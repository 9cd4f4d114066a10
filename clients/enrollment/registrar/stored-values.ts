import type { SqlValue } from '../../../core/index.js';
import type { Row } from '../../spreadsheet/index.js';
import { MAX_ID_LENGTH } from '../options.js';
import { quote } from '../wording.js';
import { type DateOrder, parseLogon } from './logon-time.js';

const MAX_TEXT_LENGTH = 1000;

/** Gives the values to store in `columns`, or why the line cannot be loaded. */
export function valueReader(
  columns: string[],
  timeZone: string,
  dateOrder?: DateOrder,
): (line: Row['values']) => SqlValue[] | string {
  const read = (name: string, text: string): SqlValue | { problem: string } => {
    if (name === 'last_logon') return parseLogon(text, timeZone, dateOrder);
    if (name === 'capacity') {
      const seats = /^(\d{1,9})([.,]00?)?$/.exec(text)?.[1];
      return seats ? Number(seats) : { problem: 'is not a whole number. Leave it blank for no limit.' };
    }
    const limit = name === 'name' || name === 'email' ? MAX_TEXT_LENGTH : MAX_ID_LENGTH;
    return text.length > limit ? { problem: `is longer than ${limit} characters.` } : text;
  };
  return (line) => {
    const values: SqlValue[] = [];
    for (const name of columns) {
      const text = line[name];
      const value = text === undefined ? null : read(name, text);
      if (value instanceof Object && 'problem' in value) return `${name} ${quote(text ?? '')} ${value.problem}`;
      values.push(value);
    }
    return values;
  };
}
