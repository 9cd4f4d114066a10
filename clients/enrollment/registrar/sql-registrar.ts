import type { Migration } from '../../../core/index.js';
import { courseSpellings } from '../reading/course-spellings.js';
import type { Enrolled, Registrar, RegistrarContext, Section, Student, StudentPage } from './registrar.js';

export const registrarMigrations: Migration[] = [
  {
    name: '001-registrar',
    tables: [
      {
        name: 'students',
        columns: {
          student: 'string',
          name: 'text?',
          email: 'text?',
          gender: 'string?',
          campus: 'string?',
          last_logon: 'bigint?',
        },
        primaryKey: ['student'],
      },
      {
        name: 'sections',
        columns: {
          section: 'string',
          offering: 'string',
          course: 'string?',
          number: 'string?',
          capacity: 'integer?',
          campus: 'string?',
          gender: 'string?',
          // Kept here because counting a section for each of its lines would take quadratic time.
          enrolled: 'integer',
        },
        primaryKey: ['section'],
        indexes: { by_offering: ['offering'] },
      },
      { name: 'prerequisites', columns: { course: 'string', requires: 'string' }, primaryKey: ['course', 'requires'] },
      { name: 'completions', columns: { student: 'string', course: 'string' }, primaryKey: ['student', 'course'] },
      {
        name: 'enrollments',
        columns: { student: 'string', section: 'string' },
        primaryKey: ['student', 'section'],
        indexes: { by_section: ['section', 'student'] },
      },
    ],
  },
  {
    // A table and not a column, because an installation's account need not have the right to alter one.
    name: '002-terms',
    tables: [
      { name: 'offpeak_section_terms', columns: { section: 'string', term: 'string?' }, primaryKey: ['section'] },
    ],
  },
  {
    name: '003-inactive',
    tables: [
      {
        name: 'offpeak_inactive',
        columns: { kind: 'string', id: 'string', reason: 'text' },
        primaryKey: ['kind', 'id'],
      },
    ],
  },
];

type StudentRow = Omit<Student, 'lastLogon'> & { last_logon: number | null };

const STUDENTS = `
  SELECT student, name, email, gender, campus, last_logon, i.reason AS inactive
  FROM {students} LEFT JOIN {offpeak_inactive} i ON i.kind = 'students' AND i.id = student`;
export const SECTIONS = `
  SELECT s.section, offering, course, number, term, capacity, enrolled, campus, gender, i.reason AS inactive
  FROM {sections} s LEFT JOIN {offpeak_section_terms} t ON t.section = s.section
  LEFT JOIN {offpeak_inactive} i ON i.kind = 'sections' AND i.id = s.section`;

function toStudent({ last_logon, ...student }: StudentRow): Student {
  return { ...student, lastLogon: last_logon === null ? null : new Date(last_logon) };
}

/** The registrar that `offpeak enroll load` fills, in the queue's own database. */
export class SqlRegistrar implements Registrar {
  async student(id: string, { sql }: RegistrarContext): Promise<Student | undefined> {
    const [row] = await sql.query<StudentRow>(`${STUDENTS} WHERE student = ?`, [id]);
    return row && toStudent(row);
  }

  async students({ offering, after = '', limit }: StudentPage, { sql }: RegistrarContext): Promise<Student[]> {
    if (offering === undefined) {
      const text = `${STUDENTS} WHERE student > ? ORDER BY student LIMIT ?`;
      return (await sql.query<StudentRow>(text, [after, limit])).map(toStudent);
    }
    const members = `
      SELECT DISTINCT e.student FROM {sections} s JOIN {enrollments} e ON e.section = s.section
      WHERE s.offering = ? AND e.student > ?`;
    const text = `${STUDENTS} WHERE student IN (${members}) ORDER BY student LIMIT ?`;
    return (await sql.query<StudentRow>(text, [offering, after, limit])).map(toStudent);
  }

  async section(id: string, { sql }: RegistrarContext): Promise<Section | undefined> {
    return (await sql.query<Section>(`${SECTIONS} WHERE s.section = ?`, [id]))[0];
  }

  sections(offering: string, { sql }: RegistrarContext): Promise<Section[]> {
    return sql.query(`${SECTIONS} WHERE offering = ?`, [offering]);
  }

  enrollments(students: readonly string[], { sql }: RegistrarContext): Promise<Enrolled[]> {
    return sql.query(
      `SELECT e.student, e.section, s.offering FROM {enrollments} e JOIN {sections} s ON s.section = e.section
       WHERE e.student IN (?)`,
      [students],
    );
  }

  async missingPrerequisites(student: string, course: string, { sql }: RegistrarContext): Promise<string[]> {
    const required = await sql.query<{ requires: string }>(
      'SELECT DISTINCT requires FROM {prerequisites} WHERE course IN (?) ORDER BY requires',
      [courseSpellings(course)],
    );
    if (required.length === 0) return [];
    const rows = await sql.query<{ course: string }>('SELECT course FROM {completions} WHERE student = ?', [student]);
    const completed = new Set(rows.flatMap((row) => courseSpellings(row.course)));
    return required.map(({ requires }) => requires).filter((requires) => !completed.has(requires));
  }

  async enroll(student: string, section: string, { sql }: RegistrarContext): Promise<void> {
    // The section first, as in a load that counts it again.
    await sql.execute('UPDATE {sections} SET enrolled = enrolled + 1 WHERE section = ?', [section]);
    await sql.execute('INSERT INTO {enrollments} (student, section) VALUES (?, ?)', [student, section]);
  }

  async unenroll(student: string, section: string, { sql }: RegistrarContext): Promise<void> {
    await sql.execute('UPDATE {sections} SET enrolled = enrolled - 1 WHERE section = ? AND enrolled > 0', [section]);
    await sql.execute('DELETE FROM {enrollments} WHERE student = ? AND section = ?', [student, section]);
  }
}
