// Under "Course, Section", 001 is not an id but a number that every course has. Such a section is keyed as BIO101-001.
import type { Sql } from '../../../core/index.js';
import { headerKey, type Row } from '../../spreadsheet/index.js';
import { isSectionNumber } from '../enrolling/choose-section.js';
import type { FileReading } from '../reading/file-reading.js';
import { sameTerm } from '../reading/terms.js';
import type { Section } from './registrar.js';
import { SECTIONS } from './sql-registrar.js';

type Values = Row['values'];

type Stored = Pick<Section, 'section' | 'offering' | 'course' | 'term'>;

/** As in 001, L01 and "Group A". */
const SHORT = /^(\p{L}+ )?\S{1,4}$/u;

export class SectionKeys {
  readonly #mayBeNumbers: boolean;
  readonly #scopes = new Map<string, string>();
  #repeats = false;

  constructor(reading: FileReading) {
    const header = headerKey(reading.use.columns.section ?? '');
    this.#mayBeNumbers = !reading.has('number') && !/(id|crn|nbr)$/.test(header);
  }

  /** To be called with every line of the file before any is keyed. */
  survey(values: Values): void {
    const [number] = this.#candidates(values);
    if (number === undefined || this.#repeats) return;
    const scope = JSON.stringify([values.offering ?? values.course, values.term]);
    this.#repeats = (this.#scopes.get(number) ?? scope) !== scope;
    this.#scopes.set(number, scope);
  }

  /** Gives each line its key. A section that the registrar has keeps the one that it has, also if its line is left out. */
  async assign(sql: Sql, lines: Values[], leftOut: Values[]): Promise<void> {
    const wanted = [...lines, ...leftOut].flatMap((values) => this.#candidates(values));
    const text = `${SECTIONS} WHERE s.section IN (?)`;
    const rows = wanted.length > 0 ? await sql.query<Stored>(text, [wanted]) : [];
    const stored = new Map(rows.map((row) => [row.section, row]));
    for (const values of lines) {
      const keys = this.#candidates(values);
      const [number] = keys;
      const { offering = values.course ?? values.section ?? '', course, term } = values;
      if (number !== undefined) {
        const section = keys.find((key) => isSame(stored.get(key), values)) ?? this.#newKey(keys, stored.get(number));
        stored.set(section, { section, offering, course, term });
        values.section = section;
        if (section !== number || this.#repeats) values.number = number;
      }
      values.offering = offering;
    }
    for (const values of leftOut) {
      const keys = this.#candidates(values);
      if (keys.length > 0) values.section = keys.find((key) => isSame(stored.get(key), values));
    }
  }

  #newKey([number = '', ...longer]: string[], holder: Stored | undefined): string {
    const isTaken = holder && holder.offering !== holder.section && isSectionNumber(number);
    return this.#repeats || isTaken ? (longer.at(-1) as string) : number;
  }

  /** The keys that the line's section may have, shortest first. None if what it gives is an id. */
  #candidates({ section = '', course, offering = course, term }: Values): string[] {
    if (!this.#mayBeNumbers || offering === undefined || !SHORT.test(section)) return [];
    return [section, `${offering}-${section}`, ...(term ? [`${offering}-${section}-${term}`] : [])];
  }
}

function isSame(stored: Stored | undefined, { offering, course, term }: Values): boolean {
  if (!stored || (term && stored.term && !sameTerm(term, stored.term))) return false;
  return offering ? stored.offering === offering : stored.offering === course || stored.course === course;
}
