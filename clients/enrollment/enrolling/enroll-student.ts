import type { Registrar, RegistrarContext, Student } from '../registrar/registrar.js';
import { quote } from '../wording.js';
import { chooseSection } from './choose-section.js';
import { findSections, type Sections, shareATerm } from './find-sections.js';
import { lockOffering } from './offering-lock.js';
import { Refusal, type Request } from './request.js';

export interface Placement {
  student: string;
  section: string;
  offering: string;
  /** `unchanged` when the student was in the section already, and `skipped` when one to be dropped was not. */
  outcome: 'enrolled' | 'unchanged' | 'dropped' | 'skipped';
  /** Why it was skipped. */
  reason?: string;
}

/** What the rules ask of a registrar. */
export type Lookups = Omit<Registrar, 'enroll' | 'unenroll' | 'students'>;

const MAX_LOST_ZEROS = 4;

/** Enrolls in the context's transaction. A `Refusal` is thrown before anything is written to the registrar. */
export async function enrollStudent(
  registrar: Registrar,
  context: RegistrarContext,
  request: Request,
): Promise<Placement> {
  const student = await findStudent(registrar, context, request.student);
  let sections = await findSections(registrar, context, request);
  // A SQLite transaction already holds the database's one write lock.
  for (let locked; !context.sql.singleWriter && locked !== sections[0].offering;) {
    await lockOffering(context.sql, (locked = sections[0].offering));
    sections = await findSections(registrar, context, request);
  }
  const placement = await place(registrar, context, student, sections, request);
  if (placement.outcome === 'enrolled') await registrar.enroll(placement.student, placement.section, context);
  if (placement.outcome === 'dropped') {
    if (!registrar.unenroll) throw new Refusal('the registrar has no "unenroll", so it cannot drop a student.');
    await registrar.unenroll(placement.student, placement.section, context);
  }
  return placement;
}

/** What `enrollStudent` would do. It locks and writes nothing. */
export async function placeStudent(
  registrar: Lookups,
  context: RegistrarContext,
  request: Request,
): Promise<Placement> {
  const student = await findStudent(registrar, context, request.student);
  return place(registrar, context, student, await findSections(registrar, context, request), request);
}

async function place(
  registrar: Lookups,
  context: RegistrarContext,
  student: Student,
  sections: Sections,
  request: Request,
): Promise<Placement> {
  const [{ offering, course }] = sections;
  const who = `student ${quote(student.student)}`;
  const taken = (await registrar.enrollments([student.student], context)).filter((one) => one.offering === offering);
  const current = taken.find((one) => sections.some(({ section }) => section === one.section));
  if (current)
    return {
      student: student.student,
      section: current.section,
      offering,
      outcome: request.drop ? 'dropped' : 'unchanged',
    };
  if (request.drop) {
    const [{ section }] = sections;
    const reason = `nothing to drop: ${who} is not in ${quote(sections.length === 1 ? section : offering)}.`;
    return { student: student.student, section, offering, outcome: 'skipped', reason };
  }
  if (student.inactive) throw new Refusal(`${who} is inactive: ${student.inactive}`);
  for (const { section } of taken) {
    if (sections[0].term && !shareATerm(sections[0], (await registrar.section(section, context)) ?? {})) continue;
    throw new Refusal(`${who} is already in another section of ${quote(offering)}: ${quote(section)}.`);
  }
  const missing = await registrar.missingPrerequisites(student.student, course ?? offering, context);
  if (missing.length > 0) {
    const courses = missing.map(quote).join(', ');
    throw new Refusal(
      `missing prerequisite: ${quote(course ?? offering)} requires ${courses}, which ${who} has not completed.`,
    );
  }
  const { section } = chooseSection(student, sections, request);
  return { student: student.student, section, offering, outcome: 'enrolled' };
}

async function findStudent(registrar: Lookups, context: RegistrarContext, id: string): Promise<Student> {
  const student = await registrar.student(id, context);
  if (student) return student;
  for (let zeros = 1; zeros <= MAX_LOST_ZEROS && /^[1-9]\d*$/.test(id); zeros++) {
    const padded = '0'.repeat(zeros) + id;
    if (!(await registrar.student(padded, context))) continue;
    throw new Refusal(
      `unknown student ${quote(id)}. There is a ${quote(padded)}: a spreadsheet may have dropped the zeros.`,
    );
  }
  throw new Refusal(`unknown student ${quote(id)}. Check the id, or load the student first.`);
}
