import { invalidFile, quote, quoteAll } from './refusals.js';

export interface Column<Name extends string = string> {
  name: Name;
  /**
   * Other headers for the column, best first: the best one that the file has is used. Headers in a nested array are
   * equally good, so a file with two of them is ambiguous. `name` comes before them all, unless it is listed.
   */
  aliases?: readonly (string | readonly string[])[];
  required?: boolean;
  /** Report the values that a spreadsheet program has ruined, such as 1.23E+11. */
  id?: boolean;
}

export interface ReadOptions<Name extends string = string> {
  columns: readonly Column<Name>[];
  /** Groups of columns, of each of which a file and each of its rows must have at least one. */
  anyOf?: readonly (readonly NoInfer<Name>[])[];
  /** The header that the user chose for a column, as in `--column student=NAME`. */
  mapping?: Readonly<Record<string, string>>;
  /** For an export that is known by its headers as a whole: the aliases that replace those of `columns`. */
  aliasesFor?: (headers: readonly string[]) => Readonly<Record<string, Column['aliases']>>;
  /** Headers that are no column's, whatever they say. */
  ignore?: readonly string[];
  /** Accept a list with no header if one cell of its first row matches `pattern`. That cell is in `column`. */
  headerless?: { column: NoInfer<Name>; pattern: RegExp };
  /** What messages call the file. Defaults to the last part of its path. */
  file?: string;
  /** The sheet of a workbook. Defaults to the one that has the columns. */
  sheet?: string;
  /** The code page of a text file that is in none of the encodings that are detected. */
  encoding?: string;
  maxBytes?: number;
}

/** What a row would give if it were the header. */
export interface HeaderMatch {
  indexes: Map<string, number>;
  /** The groups of columns of which it should have one, and has none. */
  missing: string[][];
  ambiguity?: string;
}

interface Claim {
  name: string;
  index: number;
  rank: number;
}

const CHOSEN_EXACTLY = -2;
const CHOSEN = -1;

/** The same for "Student ID", "student_id" and "STUDENT-ID:". */
export function headerKey(header: string): string {
  return header
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

export function requiredGroups({ columns, anyOf = [] }: ReadOptions): string[][] {
  return [
    ...columns.filter((column) => column.required).map(({ name }) => [name]),
    ...anyOf.map((group) => [...group]),
  ];
}

export function checkMapping({ columns, mapping = {} }: ReadOptions, file: string): void {
  const names = columns.map(({ name }) => name);
  const unknown = Object.keys(mapping).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw invalidFile(file, `${quote(unknown)} is not a column that can be mapped. Use one of ${names.join(', ')}.`);
  }
}

function ranksOf({ name, aliases = [] }: Column, chosen: string | undefined): Map<string, number> {
  if (chosen !== undefined) return new Map([[headerKey(chosen), CHOSEN]]);
  const ranks = new Map<string, number>();
  aliases.forEach((equals, place) => {
    for (const key of [equals].flat().map(headerKey)) if (!ranks.has(key)) ranks.set(key, place + 1);
  });
  return ranks.has(headerKey(name)) ? ranks : ranks.set(headerKey(name), 0);
}

function describeTie(claim: Claim, rival: Claim, cells: readonly string[]): string {
  const [first, second] = [quote(cells[claim.index]!), quote(cells[rival.index]!)];
  if (claim.name !== rival.name) {
    return `the column ${first} could be ${claim.name} or ${rival.name}. Say which with --column ${claim.name}=${first}.`;
  }
  const remedy = first === second ? 'Rename or remove one.' : `Choose one with --column ${claim.name}=${first}.`;
  return `columns ${claim.index + 1} (${first}) and ${rival.index + 1} (${second}) could both be ${claim.name}. ${remedy}`;
}

/** Gives each wanted column its best header, and each header to one column at most unless the user says otherwise. */
export function headerMatcher(options: ReadOptions): (cells: readonly string[]) => HeaderMatch {
  const { columns, mapping = {}, aliasesFor, ignore = [] } = options;
  const ignored = new Set(ignore.map(headerKey));
  const groups = [...Object.keys(mapping).map((name) => [name]), ...requiredGroups(options)];

  return (cells) => {
    const keys = cells.map(headerKey).map((key) => (ignored.has(key) ? '' : key));
    const own = aliasesFor?.(cells.filter((_, index) => keys[index]));
    let claims: Claim[] = [];
    for (const { name, aliases } of columns) {
      const ranks = ranksOf({ name, aliases: own?.[name] ?? aliases }, mapping[name]);
      keys.forEach((key, index) => {
        const exact = cells[index] === mapping[name]?.trim();
        const rank = exact ? CHOSEN_EXACTLY : key === '' ? undefined : ranks.get(key);
        if (rank !== undefined) claims.push({ name, index, rank });
      });
    }
    claims.sort((a, b) => a.rank - b.rank);

    const indexes = new Map<string, number>();
    let ambiguity: string | undefined;
    for (let claim = claims.shift(); claim; claim = claims.shift()) {
      const { name, index, rank } = claim;
      const competes = (other: Claim): boolean => other.name === name || (other.index === index && other.rank > CHOSEN);
      const rival = claims.find((other) => other.rank === rank && competes(other));
      if (rival) ambiguity ??= describeTie(claim, rival, cells);
      indexes.set(name, index);
      claims = claims.filter((other) => !competes(other));
    }
    return { indexes, ambiguity, missing: groups.filter((group) => !group.some((name) => indexes.has(name))) };
  };
}

export function describeMissing(missing: string[][], cells: readonly string[], { mapping = {} }: ReadOptions): string {
  const found = `The line has ${quoteAll(cells.filter(Boolean))}.`;
  const name = missing[0]?.[0];
  if (name === undefined) return `no header names a known column. ${found}`;
  const chosen = mapping[name];
  if (chosen !== undefined) return `there is no column ${quote(chosen)}, which was chosen for ${name}. ${found}`;
  const wanted = missing.map((group) => group.join(' or ')).join(', and none for ');
  return `there is no column for ${wanted}. ${found} Add a header, or name the column with --column ${name}=HEADER.`;
}
