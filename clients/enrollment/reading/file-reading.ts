import { OffpeakError } from '../../../core/index.js';
import { headerKey, type Layout, type ReadOptions, type Row } from '../../spreadsheet/index.js';
import type { FileOptions } from '../options.js';
import { quote } from '../wording.js';
import { conditionsOf } from './conditions.js';
import { COLUMNS, type FileKind } from './headers.js';
import type { Clock, Heading, Verdict } from './heading.js';
import { exportAliases, moodleCourse } from './known-exports.js';
import { sameTerm } from './terms.js';
import { unsettled } from './unsettled.js';
import { grade, role, status } from './words.js';

export interface ColumnUse {
  /** The header that is used for each column. A second one of a kind has a name such as `status2`. */
  columns: Record<string, string>;
  /** The file's other headers. */
  ignoredColumns: string[];
}

export interface ReadLine {
  values: Row['values'];
  /** Absent for a line that is to be loaded or enrolled. */
  verdict?: Verdict;
}

type Options = FileOptions & Pick<Heading, 'passMark' | 'dateOrder'>;

const TOTAL =
  /^((grand|sub)[ -]?)?totals?( (number of |no\.? of )?(students?|enroll\w+|seats|sections|records|rows|count))?\b[\s:=\d.,]*(students?|seats|sections)?$|^(count|sum)\b[\s:=\d]*$|^points possible$/i;
const SUBTOTAL = /\s(sub)?total:?$/i;
const YEAR = /^(academic|school|term)?year$/;
/** Under such a header a bare number is an id, and not the number of a course within its subject. */
const COURSE_ID = /id$/;

export function readerOptions(
  kind: FileKind,
  { fileName, columns, ignore, sheet, encoding }: FileOptions,
): ReadOptions {
  const aliasesFor: ReadOptions['aliasesFor'] = (headers) => exportAliases(kind, headers, columns);
  return { file: fileName, columns: COLUMNS[kind], aliasesFor, mapping: columns, ignore, sheet, encoding };
}

/** What the lines under one header mean. */
export class FileReading {
  readonly heading: Heading;
  readonly #conditions: ReturnType<typeof conditionsOf>;
  /** The index of each column that is used. */
  readonly #used: Map<string, number>;
  readonly #course: string;

  constructor(
    kind: FileKind,
    private readonly layout: Pick<Layout, 'file' | 'headers' | 'columns'>,
    private readonly options: Options,
    clock?: Clock,
  ) {
    const { headers, columns } = layout;
    const { columns: chosen = {}, ignore = [], readAs = {}, passMark, dateOrder } = options;
    const [ignored, taken] = [new Set(ignore.map(headerKey)), new Set(Object.values(columns))];
    const free = headers.map(headerKey).map((key, index) => (taken.has(index) || ignored.has(key) ? '' : key));
    const course = moodleCourse({
      offering: headers[columns.offering ?? -1] ?? '',
      section: headers[columns.section ?? -1] ?? '',
    });
    this.heading = { kind, headers, columns, free, chosen, readAs, passMark, dateOrder, clock, course };
    this.#conditions = conditionsOf(this.heading);
    this.#course = kind === 'roster' ? 'offering' : 'course';

    const used = new Map(
      COLUMNS[kind].flatMap(({ name }) => (name in columns ? [[name, columns[name] as number]] : [])),
    );
    const courseHeader = headers[columns[this.#course] ?? -1];
    if (courseHeader === undefined || (COURSE_ID.test(headerKey(courseHeader)) && !chosen.subject))
      used.delete('subject');
    const year = free.findIndex((key) => YEAR.test(key));
    // By itself, a year on a roster is more often the student's.
    if (year >= 0 && (used.has('term') || kind === 'sections')) used.set('year', year);
    for (const [name, index] of [...this.#conditions.person, ...this.#conditions.state].flatMap(({ uses }) => uses)) {
      let n = 1;
      const numbered = (): string => (n === 1 ? name : `${name}${n}`);
      while ((used.get(numbered()) ?? index) !== index) n++;
      used.set(numbered(), index);
    }
    this.#used = used;
  }

  has(name: string): boolean {
    return this.#used.has(name);
  }

  get use(): ColumnUse {
    const { headers } = this.layout;
    const indexes = new Set(this.#used.values());
    return {
      columns: Object.fromEntries([...this.#used].map(([name, index]) => [name, headers[index] ?? ''])),
      ignoredColumns: headers.filter((header, index) => header && !indexes.has(index)),
    };
  }

  /** Refuses the file if a column may change its lines' meaning and is not obeyed, or an option has no effect. */
  check(): this {
    const { ignore = [], readAs = {}, columns, passMark } = this.options;
    const keys = this.layout.headers.map(headerKey);
    const absent = ignore.find((header) => !keys.includes(headerKey(header)));
    if (absent !== undefined) throw this.refusal(`there is no column ${quote(absent)} to ignore.`);
    const word = Object.values(readAs).find((one) => !(status(one) ?? role(one) ?? grade(one)));
    if (word !== undefined) {
      const known = 'active, dropped, waitlisted, student, other, passed or failed';
      throw new OffpeakError('INVALID_ARGUMENT', `Cannot read a value as ${quote(word)}. Use ${known}.`);
    }
    if (passMark !== undefined && !this.has('grade'))
      throw this.refusal('there is no column of grades for the pass mark.');
    const doubt = unsettled(this.heading, moodleCourse(columns) !== undefined);
    if (doubt) throw this.refusal(doubt);
    return this;
  }

  refusal(cause: string): OffpeakError {
    return new OffpeakError('INVALID_FILE', `${this.layout.file}: ${cause}`);
  }

  read(row: Row): ReadLine {
    const values = this.#valuesOf(row.cells);
    return { values, verdict: this.#judge(row, values) };
  }

  #valuesOf(cells: readonly string[]): Row['values'] {
    const values: Row['values'] = {};
    for (const [name, index] of this.#used) if (cells[index]) values[name] = cells[index];
    const { subject, first_name, last_name, term, year, [this.#course]: course } = values;
    if (subject && course && /^\d/.test(course)) values[this.#course] = subject + course;
    if (first_name || last_name) values.name ??= [first_name, last_name].filter(Boolean).join(' ');
    if (year && !term?.includes(year)) values.term = term ? `${term} ${year}` : year;
    return values;
  }

  #judge({ cells, problem }: Row, values: Row['values']): Verdict | undefined {
    const { kind, course, columns } = this.heading;
    if (isTotal(cells, problem !== undefined || SUBTOTAL.test(values.student ?? values.section ?? ''))) {
      return { meaning: 'skip', reason: 'the line is a total.', isAside: true };
    }
    if (
      kind === 'roster' &&
      course &&
      values.student &&
      !values.offering &&
      !values.section &&
      problem &&
      'offering' in columns
    ) {
      return { meaning: 'skip', reason: `the line has no course${course}.` };
    }
    if (problem) return { meaning: 'fail', reason: problem };
    const { term } = this.options;
    if (term && values.term && !sameTerm(term, values.term))
      return { meaning: 'skip', reason: `the term is ${quote(values.term)}.`, isAside: true };
    for (const conditions of [this.#conditions.person, this.#conditions.state]) {
      const verdicts = conditions.flatMap((condition) => condition.judge(cells) ?? []);
      const having = (wanted: string): Verdict | undefined => verdicts.find(({ meaning }) => meaning === wanted);
      if (verdicts.length > 0) return having('fail') ?? having('drop') ?? verdicts[0];
    }
    return undefined;
  }
}

/** A label and numbers. "Biology Total" could be a name, so it counts only on a line that is otherwise of no use. */
function isTotal(cells: readonly string[], isUnusable: boolean): boolean {
  const label = cells.findIndex((cell) => TOTAL.test(cell) || (isUnusable && SUBTOTAL.test(cell)));
  return (
    label >= 0 &&
    (isUnusable ||
      cells.every((cell, index) => index === label || !/\p{L}/u.test(cell.replace(/students?|seats|sections?/i, ''))))
  );
}
