// An export's files refer to each other by its own keys, whatever their other headers seem to be.
import { type Column, headerKey } from '../../spreadsheet/index.js';
import { COURSE_NUMBERS, type FileKind, OFFERINGS, REFERENCE_NUMBERS, SECTION_IDS, STUDENT_IDS } from './headers.js';

type Aliases = Record<string, Column['aliases']>;

interface KnownExport {
  kinds: FileKind[];
  /** The file has a header of each of these lists. */
  has: string[][];
  lacks?: string[];
  aliases: Aliases;
  /** The headers that release 1.0.0 took for the key instead, best first. */
  formerKeys?: string[];
}

const PEOPLE: FileKind[] = ['roster', 'students', 'completions'];
const CLASSES: FileKind[] = ['roster', 'sections'];
const SECTION_NUMBERS = ['section', 'section number', 'section no', 'sec', 'sect', 'seq', 'sequence number'];

/** The column's own name is listed, or it would come first. */
const student = (...headers: string[]): Aliases => ({ student: [...headers, 'student'] });
const section = (...headers: string[]): Aliases => ({ section: [...headers, 'section'] });

/** Where several fit a file, the first to name a column decides it. */
const EXPORTS: KnownExport[] = [
  // OneRoster, and School Data Sync 2.
  { kinds: PEOPLE, has: [['userSourcedId']], aliases: student('userSourcedId') },
  {
    kinds: ['students'],
    has: [['sourcedId']],
    aliases: student('sourcedId'),
    formerKeys: [...STUDENT_IDS, 'id number'],
  },
  {
    kinds: ['sections'],
    has: [['sourcedId']],
    lacks: SECTION_IDS,
    aliases: section('sourcedId'),
    formerKeys: ['section', 'class code'],
  },
  // School Data Sync, classic.
  { kinds: PEOPLE, has: [['sis id']], lacks: ['student id'], aliases: student('sis id'), formerKeys: STUDENT_IDS },
  // Clever.
  { kinds: PEOPLE, has: [['school id'], ['student id']], aliases: student('student id') },
  // Banner and PeopleSoft, where "Section" is the number within the course.
  {
    kinds: CLASSES,
    has: [REFERENCE_NUMBERS],
    lacks: SECTION_IDS,
    aliases: { ...section(...REFERENCE_NUMBERS), number: [...SECTION_NUMBERS, 'number'] },
    formerKeys: ['section'],
  },
  // A catalog's "Subject, Number".
  {
    kinds: CLASSES,
    has: [['subject', 'subj'], ['number']],
    lacks: ['course', 'course id', 'course code', ...COURSE_NUMBERS, ...OFFERINGS.flat()],
    aliases: { course: ['number'], number: ['sec', 'sect', 'number'] },
  },
];

function exportsOf(kind: FileKind, headers: readonly string[]): KnownExport[] {
  const keys = new Set(headers.map(headerKey));
  const hasOne = (wanted: string[]): boolean => wanted.some((header) => keys.has(headerKey(header)));
  const known = EXPORTS.filter(
    ({ kinds, has, lacks = [] }) => kinds.includes(kind) && has.every(hasOne) && !hasOne(lacks),
  );
  // Moodle's headers are ordinary words, so only its own spelling of them tells it.
  const isMoodle =
    keys.has('username') && (keys.has('course1') || headers.includes('firstname') || headers.includes('idnumber'));
  if (!isMoodle || hasOne(STUDENT_IDS)) return known;
  return [...known, { kinds: PEOPLE, has: [], aliases: student('username'), formerKeys: ['idnumber'] }];
}

/** Which of a Moodle line's courses is read: 2 if the user chose `course2`. */
export function moodleCourse(chosen: Record<string, string> = {}): string | undefined {
  return [chosen.offering, chosen.section]
    .map((header = '') => /^course(\d+)$/.exec(headerKey(header))?.[1])
    .find(Boolean);
}

export function exportAliases(kind: FileKind, headers: readonly string[], chosen?: Record<string, string>): Aliases {
  const aliases: Aliases = {};
  for (const known of exportsOf(kind, headers).toReversed()) Object.assign(aliases, known.aliases);
  if (kind !== 'roster') return aliases;
  // A roster has one column for the offering and the course.
  if (aliases.course) aliases.offering = aliases.course;
  const n = moodleCourse(chosen) ?? '1';
  if (!headers.some((header) => headerKey(header) === `course${n}`)) return aliases;
  const offering = chosen?.section && moodleCourse({ section: chosen.section }) ? [] : [`course${n}`];
  return { ...aliases, offering, section: [SECTION_IDS, 'section', `group${n}`] };
}

/** The index of the column by which release 1.0.0 keyed this export, if it was another. */
export function formerKey(kind: FileKind, headers: readonly string[]): number | undefined {
  const keys = headers.map(headerKey);
  const former = exportsOf(kind, headers)[0]?.formerKeys ?? [];
  return former.map((header) => keys.indexOf(headerKey(header))).find((index) => index >= 0);
}
