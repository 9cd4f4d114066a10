import type { Enrolled, Registrar, RegistrarContext, Student, StudentPage } from './registrar.js';

export interface EnrolledStudent extends Student {
  enrollments: Enrolled[];
}

const STUDENTS_PER_PAGE = 500;

/** Pages of up to `limit` students in all. */
export async function* studentPages(
  registrar: Registrar,
  context: RegistrarContext,
  { offering, after, limit = Infinity }: Partial<StudentPage>,
): AsyncGenerator<Student[]> {
  for (let left = limit; left > 0; left -= STUDENTS_PER_PAGE) {
    const wanted = Math.min(left, STUDENTS_PER_PAGE);
    const page = await registrar.students({ offering, after, limit: wanted }, context);
    if (page.length > 0) yield page;
    if (page.length < wanted) return;
    after = page.at(-1)?.student;
  }
}

/** Each student with their sections in order, or only with that of the page's offering. */
export async function* enrolledStudents(
  registrar: Registrar,
  context: RegistrarContext,
  range: Partial<StudentPage>,
): AsyncGenerator<EnrolledStudent> {
  for await (const page of studentPages(registrar, context, range)) {
    const students = new Map(page.map((one): [string, EnrolledStudent] => [one.student, { ...one, enrollments: [] }]));
    const enrollments = await registrar.enrollments([...students.keys()], context);
    for (const enrolled of enrollments.toSorted((a, b) => (a.section < b.section ? -1 : 1))) {
      if (enrolled.offering !== (range.offering ?? enrolled.offering)) continue;
      students.get(enrolled.student)?.enrollments.push(enrolled);
    }
    yield* students.values();
  }
}
