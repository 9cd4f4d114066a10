// What the values of a status, a role and a grade mean. Each function gives undefined for a value that it does not know.
import { headerKey as plain } from '../../spreadsheet/index.js';

/** `drop` ends an enrollment. `skip` only makes none, as for a place on a waiting list. */
export type Meaning = 'keep' | 'drop' | 'skip';
export type Vocabulary = (text: string) => Meaning | undefined;

const oneOf = (...words: string[]): RegExp => new RegExp(`^(${words.join('|')})$`);

// The two-letter codes are those that Banner is delivered with, and their most common variants.
const ACTIVE = oneOf(
  'active|current|continuing|new|returning|confirmed|accepted|approved|invited|creationpending|ok|yes|y|true',
  'add|added|enroll?|(re)?enroll?ed|(web)?register(ed)?(web)?|reinstated?|update|audit(ing|or)?|(full|part|half)time',
  'a|e|re|rw|au|ft|pt',
);
const DROPPED = oneOf(
  '(web|admin|administrative|course)?(drop(ped)?|withdr(aw|awn|ew|awal))(web|course|deleted?|passing|failing)?',
  'del|delete|deleted.*|tobedeleted|removed?|unenroll?(ed)?|deregistered|inactive|rejected|cancel|cancell?ed',
  'd|dd|dw|dc|w|wd|wc|ww|wf|wp',
);
const NOT_ENROLLED = oneOf(
  'wait(ing)?(list(ed)?)?|wl|completed?|concluded|suspended|graduated|alumni|expired|archived|disabled',
  'not(enroll?ed|registered)|noshow|no|n|false',
);
const OFFERED = oneOf('open|closed|full|wait(ing)?(list(ed)?)?|scheduled|published|available|o');

export const status: Vocabulary = (text) => {
  const word = plain(text);
  return ACTIVE.test(word) ? 'keep' : DROPPED.test(word) ? 'drop' : NOT_ENROLLED.test(word) ? 'skip' : undefined;
};

/** A closed section is one that is full, which its capacity says too. */
export const sectionStatus: Vocabulary = (text) => (OFFERED.test(plain(text)) ? 'keep' : status(text));

const STUDENT = oneOf('students?|studentenrollment|learner|pupil|(under)?graduate(student)?|s');
const OTHER_PERSON = oneOf(
  '(editing)?teacher|instructor|professor|lecturer|faculty|staff|employee|ta|teachingassistant|aide|proctor',
  '(teacher|ta|observer|designer)enrollment',
  'guardian|parent|relative|observer|designer|admin(istrator)?|manager|other',
);

export const role: Vocabulary = (text) =>
  STUDENT.test(plain(text)) ? 'keep' : OTHER_PERSON.test(plain(text)) ? 'skip' : undefined;

const PASSED = oneOf(
  '[abcd]|ab|bc|cd|p|s|cr|t[abcr]?|pass(ed)?|satisfactory|credit|completed?|merit|distinction|transfer(red)?|exempt',
);
const NOT_PASSED = oneOf(
  'f|fx|fa|fn|u|i|ip|inc|np|nc|nr|ng|au|w[dfpu]?|fail(ed)?|unsatisfactory|incomplete|inprogress|audit',
  'no(credit|pass)|not(passed|completed?|started)|withdr(awn|ew|awal)|dropped',
);

export const grade: Vocabulary = (text) =>
  PASSED.test(plain(text)) ? 'keep' : NOT_PASSED.test(plain(text)) ? 'skip' : undefined;

const YES = /^(1|y|yes|t|true|x|✓)$/i;
const NO = /^(0|n|no|f|false|-+|n\/a|none|null|0000-00-00.*)$/i;

/** For a column such as "Dropped" or "Drop Date", in which a date or a place in a line says yes. */
export function flag(ifYes: Meaning, ifNo: Meaning): Vocabulary {
  return (text) => (NO.test(text) ? ifNo : YES.test(text) || /\d/.test(text) ? ifYes : status(text));
}

/** Words that say the same under any header. */
export const ALARMING = /^(drop(ped)?|withdr(awn|ew)|wait[ -]?list(ed)?|cancell?ed|deleted|unenroll?ed)$/i;
