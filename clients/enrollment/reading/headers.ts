// The headers that each column goes by, best first. Those in one inner list are equally good.
import type { Column } from '../../spreadsheet/index.js';

export type FileKind = 'roster' | 'students' | 'sections' | 'prerequisites' | 'completions';

export const STUDENT_IDS = ['student id', 'student number', 'student no', 'student code', 'user id', 'sis user id'];
export const SECTION_IDS = ['section id', 'section code', 'section sis id', 'sis section id', 'classSourcedId'];
export const REFERENCE_NUMBERS = ['crn', 'course reference number', 'class nbr'];
export const COURSE_NUMBERS = [
  ...['course number', 'course no', 'course num', 'course nbr', 'crse numb', 'crse'],
  ...['catalog number', 'catalog nbr', 'catalog no', 'catalog'],
];
const COURSES = [['course id', 'course code', 'courseSourcedId'], 'course sis id', 'course', ...COURSE_NUMBERS];
export const OFFERINGS = [['offering id', 'offering code'], 'offering', 'course offering'];

const STUDENT: Column = {
  name: 'student',
  id: true,
  required: true,
  // A bare "Student" comes after the ids, because beside one it holds the name.
  aliases: [
    STUDENT_IDS,
    ['sis id', 'id number', 'learner id', 'pupil id', 'student nr', 'student num'],
    ...['banner id', 'emplid', 'student', 'students', 'username', 'id'],
  ],
};

const SECTION_NAMES = [SECTION_IDS, 'section', ['class id', 'class code'], 'class'];
const SECTION_NUMBERS = ['section number', 'section no'];

// "Section number" ranks lower here than for the section, so it is the number only beside another section column.
const NUMBER: Column = {
  name: 'number',
  aliases: ['number', 'class number', 'group number', 'sec no', 'section num', 'sec', 'sect', 'seq', SECTION_NUMBERS],
};

const COURSE: Column = { name: 'course', id: true, aliases: COURSES };
const SUBJECT: Column = {
  name: 'subject',
  aliases: ['subject code', 'subject', 'subj', 'course prefix', 'prefix', 'dept', 'department'],
};
const CAMPUS: Column = { name: 'campus', aliases: ['campus id', 'campus code', 'campus name'] };
const GENDER: Column = { name: 'gender', aliases: ['sex'] };
const STATUS: Column = { name: 'status', aliases: ['enrollment status', 'enrollment state', 'workflow state'] };

// Canvas lets a school name its own roles, and says in the base type what they are.
const ROLE: Column = {
  name: 'role',
  aliases: [
    ...['base role type', 'role', 'enrollment type', 'user role', 'course role', 'role name', 'roles'],
    ...['user type', 'member type', 'person type', 'declared user type'],
  ],
};

const TERM: Column = {
  name: 'term',
  aliases: [
    ...['term id', 'term code', 'term sis id', 'termSourcedIds', 'termSourcedId', 'sessionSourcedIds', 'strm'],
    ...['term name', 'term description', 'academic term', 'academic period', 'semester', 'quarter', 'trimester'],
  ],
};

const CAPACITY: Column = {
  name: 'capacity',
  aliases: [
    ...['seats', 'max students', 'max enrollment', 'maximum', 'limit', 'cap', 'enrollment cap', 'enrolment cap'],
    ...[
      'enrollment capacity',
      'enrollment limit',
      'maximum enrollment',
      'max enrolment',
      'enrl cap',
      'max enrl',
      'max enroll',
    ],
    ...[
      'section capacity',
      'class capacity',
      'class limit',
      'seat limit',
      'max seats',
      'total seats',
      'max size',
      'max',
    ],
  ],
};

export const COLUMNS: Record<FileKind, Column[]> = {
  roster: [
    STUDENT,
    { name: 'section', id: true, aliases: [...SECTION_NAMES, SECTION_NUMBERS] },
    { name: 'offering', id: true, aliases: [...OFFERINGS, ...COURSES] },
    ...[SUBJECT, NUMBER, TERM, CAMPUS, ROLE, STATUS],
  ],
  students: [
    STUDENT,
    { name: 'name', aliases: ['full name', 'student name', 'display name'] },
    { name: 'first_name', aliases: ['given name', 'given names', 'forename', 'student first name', 'first'] },
    { name: 'last_name', aliases: ['family name', 'surname', 'student last name', 'last'] },
    { name: 'email', aliases: ['email address', 'student email', 'mail', 'secondary email'] },
    { name: 'last_logon', aliases: ['last login', 'last access', 'last seen', 'last logon date', 'last login date'] },
    ...[GENDER, CAMPUS, ROLE, STATUS],
  ],
  sections: [
    { name: 'section', id: true, required: true, aliases: [...SECTION_NAMES, 'sis id', 'id', SECTION_NUMBERS] },
    { name: 'offering', id: true, aliases: OFFERINGS },
    ...[COURSE, SUBJECT, NUMBER, TERM, CAPACITY, CAMPUS, GENDER, STATUS],
  ],
  prerequisites: [
    { ...COURSE, required: true },
    { name: 'requires', id: true, required: true, aliases: ['prerequisite', 'prereq', 'required course', 'required'] },
    ...[SUBJECT, STATUS],
  ],
  completions: [
    STUDENT,
    { ...COURSE, required: true, aliases: [...COURSES, 'completed course', 'completed'] },
    {
      name: 'grade',
      aliases: [
        'final grade',
        'letter grade',
        'course grade',
        'official grade',
        'grade',
        'result',
        'outcome',
        'final mark',
        'mark',
        'final score',
        'score',
      ],
    },
    ...[SUBJECT, STATUS],
  ],
};
