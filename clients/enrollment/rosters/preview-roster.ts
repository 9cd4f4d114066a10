import * as z from 'zod';
import type { Offpeak, Sql } from '../../../core/index.js';
import { holdFile, type Source } from '../../spreadsheet/index.js';
import { type Lookups, type Placement, placeStudent } from '../enrolling/enroll-student.js';
import type { Request } from '../enrolling/request.js';
import { check } from '../options.js';
import type { ColumnUse } from '../reading/file-reading.js';
import type { Enrolled, Registrar, Section } from '../registrar/registrar.js';
import { lineReader, openRoster, type RosterOptions, rosterOptions, rosterRows, withTerms } from './roster-format.js';
import { countLine, emptySummary, type RosterSummary } from './summary.js';
import { tryLine } from './try-line.js';

export interface RosterPreview extends RosterSummary, ColumnUse {
  /** False if the file has more lines than were tried. */
  complete: boolean;
}

/** Each enrollment that would be made is remembered, so a preview cannot go on without bound. */
const MAX_LINES = 100_000;

const previewOptions = rosterOptions.extend({ maxLines: z.int().min(1).max(MAX_LINES).default(MAX_LINES) });

/** Tries each line against the registrar as the lines before it would have left it, and changes nothing. */
export async function previewRoster(
  offpeak: Offpeak,
  registrar: Registrar,
  source: Source,
  given: RosterOptions,
): Promise<RosterPreview> {
  const chosen = check(previewOptions, given, 'preview the roster');
  const file = await holdFile(source, chosen.fileName);
  const options = { ...chosen, fileName: file.name };
  try {
    const { layout, reading, close } = await openRoster(file.read(), options);
    await close();
    const toLine = lineReader(await withTerms(layout, options, rosterRows(file.read, options)), options, offpeak);
    const preview: RosterPreview = { ...reading.use, complete: true, ...emptySummary(options) };
    const pretend = pretendEnrolling(offpeak.sql(), registrar);
    for await (const row of rosterRows(file.read, options)) {
      if (preview.counts.lines === options.maxLines) return { ...preview, complete: false };
      countLine(preview, await tryLine(toLine(row), pretend));
    }
    return preview;
  } finally {
    file.close();
  }
}

function pretendEnrolling(sql: Sql, real: Registrar): (request: Request) => Promise<Placement> {
  const sections = new Map<string, { offering: string; section: string; added: number }>();
  const ofStudent = new Map<string, Omit<Enrolled, 'student'>[]>();
  const dropped = new Set<string>();
  const grown = (one: Section): Section => ({
    ...one,
    enrolled: one.enrolled + (sections.get(one.section)?.added ?? 0),
  });
  const registrar: Lookups = {
    student: (id, context) => real.student(id, context),
    missingPrerequisites: (student, course, context) => real.missingPrerequisites(student, course, context),
    section: (id, context) => real.section(id, context).then((one) => one && grown(one)),
    sections: async (offering, context) => (await real.sections(offering, context)).map(grown),
    enrollments: async (students, context) => [
      ...(await real.enrollments(students, context)).filter(
        ({ student, section }) => !dropped.has(`${student}\0${section}`),
      ),
      ...students.flatMap((student) =>
        (ofStudent.get(student) ?? []).map(({ section, offering }) => ({ student, section, offering })),
      ),
    ],
  };
  return async (request) => {
    const placement = await placeStudent(registrar, { sql }, request);
    const { student, section, offering, outcome } = placement;
    if (outcome !== 'enrolled' && outcome !== 'dropped') return placement;
    const entry = sections.get(section) ?? { section, offering, added: 0 };
    sections.set(section, entry);
    entry.added += outcome === 'enrolled' ? 1 : -1;
    const others = (ofStudent.get(student) ?? []).filter((one) => one !== entry);
    ofStudent.set(student, outcome === 'enrolled' ? others.concat(entry) : others);
    if (outcome === 'dropped') dropped.add(`${student}\0${section}`);
    return placement;
  };
}
