import type { Transaction } from 'sequelize';
import type { Sql } from '../../../core/index.js';

export interface Student {
  student: string;
  name?: string | null;
  email?: string | null;
  gender?: string | null;
  campus?: string | null;
  lastLogon?: Date | null;
  /** Why they are no longer enrolled or mailed. They can still be dropped. */
  inactive?: string | null;
}

export interface Section {
  section: string;
  offering: string;
  /** What prerequisites are looked up by. Default: the offering. */
  course?: string | null;
  /** Its number within the offering. */
  number?: string | null;
  /** A student can be in one section of an offering in each term. None is any term. */
  term?: string | null;
  /** None is no limit. */
  capacity?: number | null;
  /** How many students it has now. */
  enrolled: number;
  campus?: string | null;
  gender?: string | null;
  /** Why it takes no more students. */
  inactive?: string | null;
}

export interface Enrolled {
  student: string;
  section: string;
  offering: string;
}

export interface StudentPage {
  /** Only the students in a section of this offering. */
  offering?: string;
  /** The last student of the page before. */
  after?: string;
  limit: number;
}

/** What is written through these commits with the task's result. Outside a transaction, nothing is written. */
export interface RegistrarContext {
  readonly sql: Sql;
  readonly transaction?: Transaction;
}

/** A school's student system. It holds the data: the rules and the locking are Offpeak's. */
export interface Registrar {
  student(id: string, context: RegistrarContext): Promise<Student | undefined>;
  /** In a fixed order of their ids. Only the last page may be short. */
  students(page: StudentPage, context: RegistrarContext): Promise<Student[]>;
  section(id: string, context: RegistrarContext): Promise<Section | undefined>;
  /** None for an offering that is unknown. */
  sections(offering: string, context: RegistrarContext): Promise<Section[]>;
  /** Every section that any of these students is in. */
  enrollments(students: readonly string[], context: RegistrarContext): Promise<Enrolled[]>;
  /** The courses that `course` requires and the student has not completed. */
  missingPrerequisites(student: string, course: string, context: RegistrarContext): Promise<string[]>;
  /** Called after every rule has passed, while no other worker can enroll anyone in the section's offering. */
  enroll(student: string, section: string, context: RegistrarContext): Promise<void>;
  /** Called for a student who is in the section, under the same lock. Without it, an import with `drops` is refused. */
  unenroll?(student: string, section: string, context: RegistrarContext): Promise<void>;
}
