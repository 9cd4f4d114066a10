import type { CustomTypesConfig } from 'pg';

// Text cannot hold NUL, so it is stored as U+FDD0, a code that Unicode keeps for a program's own use. U+FDD1 escapes both.
const [NUL, ESCAPE] = ['\uFDD0', '\uFDD1'];
const SPECIAL = /[\0\uFDD0\uFDD1]/g;
const STORED = /\uFDD0|\uFDD1([\uFDD0\uFDD1])/g;

/** Means the same whatever `standard_conforming_strings` is. */
export function textLiteral(value: string): string {
  const text = value.replace(SPECIAL, (found) => (found === '\0' ? NUL : ESCAPE + found)).replaceAll("'", "''");
  return text.includes('\\') ? ` E'${text.replaceAll('\\', '\\\\')}'` : `'${text}'`;
}

export function readText(stored: string): string {
  return stored.replace(STORED, (_, escaped?: string) => escaped ?? '\0');
}

const [BOOLEAN, TEXT, VARCHAR] = [16, 25, 1043];
// bigint, smallint, integer, real, double precision, numeric.
const NUMBERS = [20, 21, 23, 700, 701, 1700];

const READERS = new Map<number, (text: string) => unknown>([
  ...NUMBERS.map((type) => [type, Number] as const),
  [BOOLEAN, (text) => Number(text === 't')],
  [TEXT, readText],
  [VARCHAR, readText],
]);

/** Reads values as the other databases give them, whatever the application has told `pg`. The rest is left to `usual`. */
export function valueReaders(usual: { getTypeParser(type: number): unknown }): CustomTypesConfig {
  return { getTypeParser: (type: number) => READERS.get(type) ?? usual.getTypeParser(type) } as CustomTypesConfig;
}
