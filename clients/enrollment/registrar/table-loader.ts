import type { Offpeak, Sql, SqlValue } from '../../../core/index.js';
import type { ColumnUse, FileReading, ReadLine } from '../reading/file-reading.js';
import { MAX_PROBLEMS } from '../rosters/summary.js';
import { upsert } from '../upsert.js';
import { quote } from '../wording.js';
import { FirstLines } from './first-lines.js';
import { markActive, markInactive } from './inactive-rows.js';
import type { DateOrder } from './logon-time.js';
import { valueReader } from './stored-values.js';

export type LoadKind = 'students' | 'sections' | 'prerequisites' | 'completions';

export interface LoadResult extends ColumnUse {
  loaded: number;
  failed: number;
  /** The lines that were left out, such as those for guardians. */
  skipped: number;
  /** The first 1,000 lines that failed. */
  problems: { line: number; reason: string }[];
  /** The first 1,000 lines that were left out. */
  skippedLines: { line: number; reason: string }[];
}

export type LoadLine = ReadLine & { line: number };

export const TABLES: Record<LoadKind, { key: string[]; others: string[] }> = {
  students: { key: ['student'], others: ['name', 'email', 'gender', 'campus', 'last_logon'] },
  sections: { key: ['section'], others: ['offering', 'course', 'number', 'capacity', 'campus', 'gender'] },
  prerequisites: { key: ['course', 'requires'], others: [] },
  completions: { key: ['student', 'course'], others: [] },
};

const TERMS = { table: 'offpeak_section_terms', key: ['section'], columns: ['section', 'term'], update: ['term'] };

/** Writes a file's lines to one of the registrar's tables. A row that exists is updated in the columns that the file has. */
export class TableLoader {
  readonly result: LoadResult;
  readonly #target: { table: LoadKind; key: string[]; columns: string[]; update: string[] };
  readonly #read: ReturnType<typeof valueReader>;
  /** A row that is read then ends in its term. */
  readonly #hasTerms: boolean;
  /** Only a file that could have said "deleted" brings back what an earlier one made inactive. */
  readonly #saysWhoIsActive: boolean;
  readonly #seen = new FirstLines();

  constructor(
    private readonly offpeak: Offpeak,
    kind: LoadKind,
    reading: FileReading,
    { dateOrder, term, hasRoles }: { dateOrder?: DateOrder; term?: string; hasRoles: boolean },
  ) {
    const { key, others } = TABLES[kind];
    const hasNames = reading.has('first_name') || reading.has('last_name');
    const update = others.filter((name) => reading.has(name) || (name === 'name' && hasNames));
    this.#hasTerms = reading.has('term') || reading.has('year') || term !== undefined;
    const columns = [...new Set([...key, ...update, ...(kind === 'sections' ? ['offering', 'number'] : [])])];
    this.#saysWhoIsActive = hasRoles || ['status', 'role', 'end_date'].some((name) => reading.has(name));
    this.#target = { table: kind, key, columns, update };
    this.#read = valueReader(this.#hasTerms ? [...columns, 'term'] : columns, offpeak.timeZone, dateOrder);
    this.result = { loaded: 0, failed: 0, skipped: 0, ...reading.use, problems: [], skippedLines: [] };
  }

  async write(lines: LoadLine[]): Promise<void> {
    const { table, key } = this.#target;
    const canBeInactive = table === 'students' || table === 'sections';
    const kept = await this.#keptFromBefore(lines.filter(({ verdict }) => verdict && verdict.meaning !== 'fail'));
    const rows: SqlValue[][] = [];
    const inactive = new Map<string, string>();
    for (const { line, values, verdict } of lines) {
      const row = verdict ? verdict.reason : this.#read(values);
      if (typeof row !== 'string') {
        if (this.#isFirst(line, row)) rows.push(row);
      } else if (!verdict || verdict.meaning === 'fail') this.#fail(line, row);
      else {
        const isKept = kept.has(this.#keyOf(values)) && !verdict.isAside;
        const id = values[key[0] as string] as string;
        const ends = isKept && canBeInactive && !this.#seen.has(JSON.stringify([id]));
        if (ends) inactive.set(id, row);
        const note = ends ? ' It was loaded before, and is now inactive.' : ' The registrar still has it from before.';
        this.#skip(line, ends || (isKept && !canBeInactive) ? row + note : row);
      }
    }
    if (rows.length === 0 && inactive.size === 0) return;
    await this.offpeak.transaction(async (sql) => {
      await markInactive(sql, table, inactive);
      if (rows.length === 0) return;
      if (canBeInactive && this.#saysWhoIsActive)
        await markActive(
          sql,
          table,
          rows.map(([id]) => id as string),
        );
      await upsert(sql, this.#target, this.#hasTerms ? rows.map((row) => row.slice(0, -1)) : rows);
      if (this.#hasTerms)
        await upsert(
          sql,
          TERMS,
          rows.map((row) => [...row.slice(0, 1), ...row.slice(-1)]),
        );
      if (table === 'sections') await countAgain(sql, rows);
    });
    this.result.loaded += rows.length;
  }

  #isFirst(line: number, row: SqlValue[]): boolean {
    const { key } = this.#target;
    const first = this.#seen.add(JSON.stringify(row.slice(0, key.length)), line, JSON.stringify(row));
    if (!first) return true;
    if (first.same) this.#skip(line, `it repeats line ${first.line}.`);
    else {
      const remedy = `Correct one of them, or name the column of ids with --column ${key[0]}=HEADER.`;
      this.#fail(
        line,
        `${key[0]} ${quote(row[0] as string)} is on line ${first.line} too, with other values. ${remedy}`,
      );
    }
    return false;
  }

  /** Which of the lines that are left out the registrar has. */
  async #keptFromBefore(leftOut: LoadLine[]): Promise<Set<string>> {
    const { table, key } = this.#target;
    const ids = leftOut.flatMap(({ values }) => values[key[0] as string] ?? []);
    if (ids.length === 0) return new Set();
    const text = `SELECT ${key.join()} FROM {${table}} WHERE ${key[0]} IN (?)`;
    return new Set((await this.offpeak.sql().query<LoadLine['values']>(text, [ids])).map((row) => this.#keyOf(row)));
  }

  #keyOf(values: LoadLine['values']): string {
    return JSON.stringify(this.#target.key.map((name) => values[name]));
  }

  #fail(line: number, reason: string): void {
    if (++this.result.failed <= MAX_PROBLEMS) this.result.problems.push({ line, reason });
  }

  #skip(line: number, reason: string): void {
    if (++this.result.skipped <= MAX_PROBLEMS) this.result.skippedLines.push({ line, reason });
  }
}

/** Puts right the count of a section from which someone has deleted enrollments by hand. */
async function countAgain(sql: Sql, rows: SqlValue[][]): Promise<void> {
  await sql.execute(
    `UPDATE {sections} SET enrolled = (SELECT COUNT(*) FROM {enrollments} e WHERE e.section = {sections}.section)
     WHERE section IN (?)`,
    [rows.map(([section]) => section)],
  );
}
