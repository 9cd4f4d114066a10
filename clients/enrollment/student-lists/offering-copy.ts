import type { TaskContext } from '../../../core/index.js';
import { numberKey } from '../enrolling/choose-section.js';
import type { EnrollmentData } from '../enrolling/request.js';
import type { Registrar } from '../registrar/registrar.js';
import type { EnrolledStudent } from '../registrar/student-pages.js';
import { type Headings, saveLines } from '../rosters/roster-store.js';

/** A copy is stored as a roster with these columns, so its failed lines can be corrected and imported like any other's. */
export const COPY_HEADINGS: Headings = { headers: ['student', 'offering', 'number'], delimiter: ',' };

/** The tasks that put each student in the section of `to` that has the number of their own, or else in the emptiest. */
export async function queueCopies(
  registrar: Registrar,
  context: TaskContext<unknown>,
  students: readonly EnrolledStudent[],
  { offering, to, done }: { offering: string; to: string; done: number },
): Promise<EnrollmentData[]> {
  const numbers = new Set((await registrar.sections(to, context)).map(({ number }) => numberKey(number)));
  const shared = (await registrar.sections(offering, context)).filter(({ number }) => numbers.has(numberKey(number)));
  const numberOf = new Map(shared.map(({ section, number }) => [section, number || undefined]));
  const lines = students.map(({ student, enrollments }, index) => {
    const number = numberOf.get(enrollments[0]?.section ?? '');
    return { line: done + index + 1, cells: [student, to, number ?? ''], request: { student, offering: to, number } };
  });
  return saveLines({ id: context.jobId, sql: context.sql }, lines);
}
